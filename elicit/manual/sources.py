"""What docs/ holds. Everything goes by its file's name, so that a move changes no address."""

from functools import cache
from pathlib import Path

from django.urls import reverse

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the manual inside the package; a checkout, beside it.
FOLDER = (_PACKAGE if (_PACKAGE / "docs").is_dir() else _PACKAGE.parent) / "docs"
CONTENTS = FOLDER / "README.md"


@cache
def page_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.rglob("*.md")) if path != CONTENTS}


@cache
def file_paths() -> dict[str, Path]:
    """Examples and pictures."""
    found = sorted(FOLDER.rglob("[!.]*.*"))
    return {path.name: path for path in found if path.is_file() and path.suffix != ".md"}


def address(path: Path) -> str:
    if path == CONTENTS:
        return reverse("manual")
    if path.suffix == ".md":
        return reverse("manual_page", args=[path.stem])
    return reverse("manual_file", args=[path.name])
