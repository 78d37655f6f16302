"""A table in Word's own markup. The library's cells are too slow for thousands of answers."""

from itertools import pairwise
from typing import Any
from xml.sax.saxutils import escape

from elicit.report.document import Entry, Grid, Row
from elicit.report.word_styles import TEXT_WIDTH, TINT, element

# In twentieths of a point, at the tables' type size.
_EM, _PADDING, _GAP = 180, 180, 140
_BOLD, _NOTE = 1.1, 8 / 9
# Arial's widths in ems, rounded up.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHKNOPQRSUVXYZw&", 0.76),
    **dict.fromkeys("MWm%@", 0.95),
    **dict.fromkeys("fijlrtI.,:;·-()/' \u00a0", 0.32),
}
_OTHER_WIDTH = 0.57
_LONGEST_WORD, _LONGEST_LINE = 13 * _EM, 35 * _EM


def table_element(grid: Grid) -> Any:
    widths = _widths(grid)
    rows = [_row(grid.head, widths, is_head=True, keeps_with_next=True)]
    for place, row in enumerate(grid.rows, 1):
        keeps = place < len(grid.rows) and (grid.is_short or place in (1, len(grid.rows) - 1))
        rows.append(_row(row, widths, is_head=False, keeps_with_next=keeps))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return element(
        "tbl",
        inside=f'<w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(widths)}" '
        'w:type="dxa"/><w:tblInd w:w="0" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        '<w:tblLook w:val="0020" w:firstRow="1"/>'
        f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}",
    )


def _widths(grid: Grid) -> list[int]:
    """Each column gets room for its longest word, and the rest goes to those that would wrap."""
    least, wanted = [], []
    gaps = _gaps(grid.head)
    for place, head in enumerate(grid.head.entries):
        lines = [
            (line, scale)
            for row in grid.rows
            for text, scale in (
                (row.entries[place].text, _BOLD if row.marked else 1),
                (row.entries[place].note, _NOTE),
            )
            for line in text.split("\n")
        ]
        words = (
            _length(word) * scale
            for line, scale in {(head.text, _BOLD), *lines}
            for word in line.split(" ")
        )
        word = min(max(words), _LONGEST_WORD)
        # A heading can take two lines.
        whole = [_length(head.text) / 2, *(_length(line) * scale for line, scale in lines)]
        padding = _PADDING + _GAP * gaps[place]
        least.append(word + padding)
        wanted.append(min(max(word, *whole), _LONGEST_LINE) + padding)
    room, shortfall = TEXT_WIDTH.twips, sum(wanted) - sum(least)
    given = min(max(room - sum(least), 0) / shortfall, 1) if shortfall else 0
    widths = [low + given * (high - low) for low, high in zip(least, wanted, strict=True)]
    return [round(width * room / sum(widths)) for width in widths]


def _length(text: str) -> float:
    return _EM * sum(_WIDTHS.get(character, _OTHER_WIDTH) for character in text)


def _gaps(row: Row) -> list[bool]:
    """Text that follows a number would otherwise run into it."""
    return [False, *(a.numeric and not b.numeric for a, b in pairwise(row.entries))]


def _row(row: Row, widths: list[int], *, is_head: bool, keeps_with_next: bool) -> str:
    shading = f'<w:shd w:val="clear" w:color="auto" w:fill="{TINT}"/>' * row.marked
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shading}</w:tcPr>'
        f"{_paragraphs(entry, is_head or row.marked, keeps_with_next, has_gap)}</w:tc>"
        for entry, width, has_gap in zip(row.entries, widths, _gaps(row), strict=True)
    )
    # Word cuts off a row that may not split and is taller than the page.
    is_small = all(len(each.text + each.note) < 600 for each in row.entries)
    kind = "<w:cantSplit/>" * is_small + "<w:tblHeader/>" * is_head
    return f"<w:tr><w:trPr>{kind}</w:trPr>{cells}</w:tr>"


def _paragraphs(entry: Entry, is_bold: bool, keeps_with_next: bool, has_gap: bool) -> str:
    indent = f'<w:ind w:left="{_GAP}"/>' * has_gap

    def paragraph(style: str, text: str, layout: str, font: str) -> str:
        lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in text.split("\n"))
        return (
            f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keeps_with_next}{indent}'
            f"{layout}</w:pPr><w:r>{font}{'<w:br/>'.join(lines)}</w:r></w:p>"
        )

    style = "TableNumber" if entry.numeric else "TableText"
    main = paragraph(style, entry.text, "", "<w:rPr><w:b/></w:rPr>" * is_bold)
    note = paragraph("TableNote", entry.note, '<w:jc w:val="right"/>' * entry.numeric, "")
    return main + note * bool(entry.note)
