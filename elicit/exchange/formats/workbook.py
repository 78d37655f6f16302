"""Tables as an XLSX workbook."""

import io
import math
import re
from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from elicit.text.tables import Cell, Line, Table

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_CELL = 32_767
_NARROWEST, _WIDEST = 12, 50
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Spreadsheets read `_x0041_` as the letter A, unless its first underscore is itself so written.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_BOLD = Font(name="Calibri", size=11, bold=True)


def write_workbook(tables: Iterable[Table]) -> bytes:
    """A sheet for each table, named by its title. Marked lines are bold."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        sheet = book.create_sheet(table.title[:31])
        sheet.freeze_panes = "B2" if len(table.columns) > 1 else "A2"
        header = Line([Cell(column.title) for column in table.columns], marked=True)
        widths: dict[int, int] = {}
        for down, line in enumerate([header, *table.lines], 1):
            for across, cell in enumerate(line.cells, 1):
                if cell.value not in (None, ""):
                    _put(sheet.cell(down, across), cell.value, bold=line.marked)
                # A cell alone on its line runs on into the empty ones.
                if isinstance(cell.value, str) and len(line.cells) > 1:
                    widths[across] = max(widths.get(across, _NARROWEST), len(cell.value) + 2)
        for across, width in widths.items():
            sheet.column_dimensions[get_column_letter(across)].width = min(width, _WIDEST)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _put(cell: SheetCell, value: float | str | None, *, bold: bool) -> None:
    if isinstance(value, int | float) and math.isfinite(value):
        # Given a float, the library would drop its seventeenth digit.
        cell.value, cell.data_type = repr(float(value)).removesuffix(".0"), "n"
        if 0 < abs(value) < 1:
            cell.number_format = "0.00E+00"
    else:
        cell.value = _ESCAPE.sub("_x005F_", _NOT_XML.sub(" ", str(value)))
        cell.data_type = "s"  # Users' text is never a formula.
    if bold:
        cell.font = _BOLD
