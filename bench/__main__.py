"""Runs the benches: NAME.py through its `run(quick)`, and NAME.js under Node against a fresh build."""

import argparse
import importlib
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parent
IN_PYODIDE = sys.platform == "emscripten"


def benches() -> list[Path]:
    """The files here that are benches, Python first. Pyodide cannot start Node."""
    python = [path for path in FOLDER.glob("*.py") if re.search(r"^def run\(", path.read_text("utf-8"), re.M)]
    return sorted(python) + ([] if IN_PYODIDE else sorted(FOLDER.glob("*.js")))


def run_python(path: Path, quick: bool) -> None:
    module = importlib.import_module(f"bench.{path.stem}")
    if IN_PYODIDE and getattr(module, "NATIVE_ONLY", False):
        print("\nSkipped: it needs native Python.")
    else:
        module.run(quick)


def run_javascript(path: Path, quick: bool, site: str) -> bool:
    if not os.listdir(site):
        build = [str(FOLDER.parent / "scripts" / "build"), "--out", site]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    command = ["node", str(path), *["--quick"] * quick]
    return subprocess.run(command, env={**os.environ, "CASTOFF_SITE": site}).returncode == 0


def main() -> int:
    paths = benches()
    known = sorted({path.stem for path in paths})
    parser = argparse.ArgumentParser(prog="scripts/bench", description="Measure castoff.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; default: all")
    parser.add_argument("--quick", action="store_true", help="smaller cases and fewer repeats")
    parser.add_argument("--pyodide", action="store_true", help="run the Python benches inside Pyodide")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no bench {min(unknown)} here; choose from {', '.join(known)}")

    where = "in Pyodide" if IN_PYODIDE else f"on {platform.system()} {platform.machine()}"
    print(f"Python {platform.python_version()} {where}")
    succeeded = True
    with tempfile.TemporaryDirectory() as site:
        for path in paths:
            if options.names and path.stem not in options.names:
                continue
            print(f"\n## {path.name}", flush=True)
            if path.suffix == ".py":
                run_python(path, options.quick)
            else:
                succeeded &= run_javascript(path, options.quick, site)
    return 0 if succeeded else 1


if __name__ == "__main__":
    sys.exit(main())
