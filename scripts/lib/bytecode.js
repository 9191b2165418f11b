/**
 * The standard library and our wheel as bytecode. Bytecode belongs to the Python that made it, so
 * pyodide-build's compiler runs inside the very Pyodide that the site ships.
 */

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { cached, filesUnder, inRoot } from "./files.js";
import { startPyodide } from "./pyodide.js";

const TOOLS = ["node_modules/pyodide/package.json", "requirements-pyodide.txt", "scripts/lib/bytecode.js"];
const STDLIB = "python_stdlib.zip";

/** The path of the compiled standard library. It also holds castoff's one dependency, and our start-up hook. */
export async function compiledStdlib() {
  const folder = await cached("stdlib", [...TOOLS, "scripts/lib/sitecustomize.py"], async (draft) => {
    console.error("Compiling the standard library (only the first time)");
    fs.copyFileSync(inRoot("node_modules/pyodide", STDLIB), path.join(draft, STDLIB));
    const pyodide = await startPyodide({ "/archives": draft, "/scripts": inRoot("scripts/lib") });
    pyodide.runPython(`
import zipfile
with zipfile.ZipFile("/archives/${STDLIB}", "a") as archive:
    archive.write("/packages/typing_extensions.py", "typing_extensions.py")
    archive.write("/scripts/sitecustomize.py", "sitecustomize.py")
`);
    compile(pyodide, STDLIB);
  });
  return path.join(folder, STDLIB);
}

/** The paths of the pure wheel, and of the same wheel compiled for our Pyodide. */
export async function wheels() {
  const sources = filesUnder(inRoot("pkg")).map((name) => `pkg/${name}`);
  const inputs = [...TOOLS, "pyproject.toml", "README.md", "LICENSE", ...sources];
  const folder = await cached("wheel", inputs, async (draft) => {
    const command = ["-m", "hatchling", "build", "--target", "wheel", "--directory", draft];
    execFileSync(inRoot(".venv/bin/python"), command, { cwd: inRoot(), stdio: "pipe" });
    const pyodide = await startPyodide({ "/archives": draft }, await compiledStdlib());
    compile(pyodide, fs.readdirSync(draft)[0]);
  });
  const [compiled, pure] = filesUnder(folder).map((name) => path.join(folder, name)); // cp314 sorts before py3
  return { pure, compiled };
}

/**
 * @param {import("pyodide").PyodideAPI} pyodide
 * @param {string} name an archive in /archives
 */
function compile(pyodide, name) {
  pyodide.runPython(`
from pathlib import Path
from pyodide_build._py_compile import _py_compile_archive
archive = Path("/archives/${name}")
_py_compile_archive(archive, keep=archive.suffix == ".whl", verbose=False)
`);
}
