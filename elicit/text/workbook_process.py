"""Run as a script: a workbook on standard input, and its cells as JSON on standard output.

A few bytes can declare a sheet that takes the library gigabytes, or aborts it. So it gets a process
of its own, with limited memory. A number goes out as [value, shown as percent].
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 2 * 2**30
MOST_CELLS = 5_000_000
TOO_LARGE = 3

Position = tuple[str, int, int]


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    data = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [
        (book.get_sheet_by_name(each.name), each.visible != SheetVisibleEnum.Visible)
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
    ends = [sheet.end or (0, 0) for sheet, _ in sheets]
    if sum((down + 1) * (across + 1) for down, across in ends) > MOST_CELLS:
        sys.exit(TOO_LARGE)
    percentages = _percentages(data)
    sys.stdout.write(json.dumps([[s.name, hidden, _rows(s, percentages)] for s, hidden in sheets]))


def _rows(sheet: CalamineSheet, percentages: set[Position]) -> list[list[Any]]:
    rows: list[list[Any]] = [
        [
            [cell, (sheet.name, down, across) in percentages]
            if type(cell) in (int, float)
            else str(cell)
            for across, cell in enumerate(row)
        ]
        for down, row in enumerate(sheet.to_python(skip_empty_area=False))
    ]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A cell merged downwards holds for each row. One merged across may be a mere title.
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top : bottom + 1]:
                row[left] = rows[top][left]
    return rows


def _percentages(data: bytes) -> set[Position]:
    """The cells shown as percentages, which the library does not tell. XLS hides them."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            content = archive.read("content.xml")
            return set(_in_ods(content)) if b'"percentage"' in content else set()
        if re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', archive.read("xl/styles.xml")):
            return set(_in_xlsx(data))
    return set()


def _in_xlsx(data: bytes) -> Iterator[Position]:
    from openpyxl import load_workbook

    sheet: Any
    for sheet in load_workbook(io.BytesIO(data), read_only=True).worksheets:
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            for cell in row:
                # A quoted or escaped sign is mere text, and scales nothing.
                if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
                    yield sheet.title, cell.row - 1, cell.column - 1


def _in_ods(content: bytes) -> Iterator[Position]:
    from xml.etree.ElementTree import fromstring

    table, office = (
        f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office")
    )
    for sheet in fromstring(content).iter(f"{table}table"):
        name, down = sheet.get(f"{table}name", ""), 0
        for row in sheet.iter(f"{table}table-row"):
            rows = range(down, down + int(row.get(f"{table}number-rows-repeated", 1)))
            down, across = rows.stop, 0
            for cell in row:
                columns = range(
                    across, across + int(cell.get(f"{table}number-columns-repeated", 1))
                )
                across = columns.stop
                if cell.get(f"{office}value-type") == "percentage":
                    yield from ((name, r, c) for r in rows for c in columns)


if __name__ == "__main__":
    main()
