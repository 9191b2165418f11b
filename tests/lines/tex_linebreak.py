"""Runs npm's tex-linebreak under Node."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

_HERE = Path(__file__).resolve().parent


def available() -> bool:
    return bool(shutil.which("node")) and (_HERE.parents[1] / "node_modules" / "tex-linebreak").is_dir()


def run(documents: list[Any], repeats: int = 1) -> Any:
    request = json.dumps({"documents": documents, "repeats": repeats})
    command = ["node", str(_HERE / "tex-linebreak.js")]
    return json.loads(
        subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, check=True).stdout
    )
