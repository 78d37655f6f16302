"""What some tests need from the machine, and what happens when it is absent."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT.parent / "shared" / "reference"

reference_data = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the reference data in ../shared is absent"
)


def absent(what):
    """Skip on a laptop; fail in CI, where a skipped test would hide a broken set-up."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{what} is required under CI=true")
    pytest.skip(f"{what} is absent")


def program(*names, also_in=()):
    path = os.pathsep.join([os.environ.get("PATH", ""), *map(str, also_in)])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    return absent(names[0])
