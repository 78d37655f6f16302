"""Tables as an XLSX workbook."""

import io
from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from elicit.text.tables import Table

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NARROWEST, _WIDEST = 12, 50


def write_workbook(tables: Iterable[Table]) -> bytes:
    """A sheet for each table, named by its title."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        sheet = book.create_sheet(table.title[:31])
        sheet.freeze_panes = "B2"
        for across, column in enumerate(table.columns, 1):
            values = [column.title, *(line.cells[across - 1].value for line in table.lines)]
            for down, value in enumerate(values, 1):
                cell = sheet.cell(down, across)
                if isinstance(value, str) and value:
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                    cell.data_type = "s"  # Users' text is never a formula.
                elif isinstance(value, int | float):
                    cell.value = value
                    cell.number_format = "0.00E+00" if 0 < abs(value) < 1 else "General"
            sheet.cell(1, across).font = Font(bold=True)
            longest = max(len(value) for value in values if isinstance(value, str))
            width = min(max(longest + 2, _NARROWEST), _WIDEST)
            sheet.column_dimensions[get_column_letter(across)].width = width
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
