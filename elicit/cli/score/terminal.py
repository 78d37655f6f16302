"""Notes and tables, for every method's command."""

import sys
from collections.abc import Sequence


def note(text: str) -> None:
    print(f"elicit: {text}", file=sys.stderr)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str | float | None]]) -> None:
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *numbers in lines:
        cells = (cell.rjust(width) for cell, width in zip(numbers, widths[1:], strict=True))
        print("  ".join([name.ljust(widths[0]), *cells]).rstrip())


def _cell(value: str | float | None) -> str:
    if value is None:
        return "-"
    return value if isinstance(value, str) else f"{value:.4g}"
