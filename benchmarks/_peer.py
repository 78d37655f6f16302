"""ANDURYL is GPL. It is installed into a virtual environment of its own, and only run."""

import json
import subprocess
import venv
from pathlib import Path
from typing import Any

PEER = Path(__file__).resolve().parent.parent / "build" / "anduryl"
PEER_NEEDS = ("anduryl==1.2.2", "numpy==1.26.4", "pydantic>=1.10,<2", "PyQt5")


def run_peer(script: str, *arguments: object) -> Any:
    """The JSON on the last line that the script prints."""
    python, stamp = str(PEER / "bin" / "python"), PEER / "installed"
    if not stamp.exists():
        venv.create(PEER, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *PEER_NEEDS], check=True)
        stamp.touch()
    command = [python, "-W", "ignore", "-c", script, *map(str, arguments)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(printed.splitlines()[-1])
