"""Workbooks made for the tests."""

import io
from pathlib import Path

from openpyxl import Workbook

# `untidy()`, as LibreOffice saves it in the two other formats.
SAVED = Path(__file__).with_name("saved")


def workbook(sheets, *, merged=(), percent=()):
    """`merged` and `percent` name cells of the last sheet."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for cell in percent:
        sheet[cell].number_format = "0%"
    book.save(out := io.BytesIO())
    return out.getvalue()


def untidy(expert="Expert "):
    """The sample study: a cover sheet, a title, a margin, numbers as text, and a remark."""
    return workbook(
        {
            "Read me": [["A synthetic study"]],
            "Answers": [
                ["Panel of 2026"],
                [],
                [None, expert, "ITEM", 0.95, 0.05, 0.5, "Scale", "True value", "Checked by"],
                [None, "01", "log reduction", 5, "1,5", 3, "UNI", "NA"],
                [None, "01", "Année 2", "1 200", 10, 60, "Log", 47, "x"],
                [None, "01", "uni 3", 0, -1000, -13.11, "uni", -1000],
                [],
                [None, "Ex 2", "log reduction", "NA", "NA", "NA", "uni"],
                [None, "ex  2", " Année 2", 90, 20, 47],
                [None, "Ex 2", "uni 3", 5, -2000, "−1500"],
                [],
                [None, "Typed from the paper forms"],
            ],
        },
        percent=["D3", "E3", "F3"],
    )
