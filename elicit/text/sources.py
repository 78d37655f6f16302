"""The one table reader behind every upload, paste and `elicit score`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from elicit.errors import Refused
from elicit.text.display import listing
from elicit.text.numbers import groups_thousands, mark_of_table
from elicit.text.reading import (
    LARGEST_FILE,
    Row,
    decode,
    heading,
    is_guessed,
    is_missing,
    split_rows,
)
from elicit.text.workbooks import Sheet, is_workbook, read_workbook

PASTED = "The pasted text"
_DELIMITERS = "\t;,|"
_HEADER_WITHIN = 50

IsHeader = Callable[[Sequence[str]], bool]


@dataclass(frozen=True)
class Grid:
    """A table: its header as the user wants it understood, and the rows under it."""

    source: "Source"
    sheet: str
    delimiter: str
    written: Row
    header: Row
    rows: Sequence[Row]
    above: Row | None = None
    remarks: Sequence[Row] = ()

    @property
    def name(self) -> str:
        return self.source.name + f", sheet {self.sheet}" * bool(self.sheet)

    def place(self, line: int, column: int | None = None) -> str:
        where = f"{self.name}, row {line}"
        if column is None:
            return where
        return f"{where}, column {column_keys(self.written)[column][:60]}"

    def mark(self, numeric_cells: Sequence[str]) -> str:
        return self.source.mark or mark_of_table(numeric_cells, self.delimiter)

    def notes(self, numeric_cells: Sequence[str]) -> list[str]:
        """What had to be assumed in reading it."""
        notes = [
            f"{self.place(row.line)} is taken to be a remark, and was not used."
            for row in self.remarks[:5]
        ]
        mark = self.mark(numeric_cells)
        grouped = next((cell for cell in numeric_cells if groups_thousands(cell, mark)), None)
        if grouped and not self.source.mark:
            notes.append(
                f"Cells such as {grouped} are read as thousands, since others have “{mark}” as "
                "the decimal mark."
            )
        return notes


@dataclass(frozen=True)
class Source:
    """A file or pasted text, with what its owner has said about reading it."""

    name: str
    data: bytes = field(repr=False)
    encoding: str = ""
    sheet: str = ""
    mark: str = ""
    # New headings by the key of their column. An empty one leaves the column out.
    columns: Mapping[str, str] = field(default_factory=dict)
    largest: int = LARGEST_FILE

    @classmethod
    def pasted(cls, text: str) -> "Source":
        return cls(PASTED, text.encode())

    def __post_init__(self) -> None:
        if len(self.data) > self.largest:
            raise Refused(f"{self.name} is larger than {self.largest // 2**20} MB.")

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data)

    @property
    def notes(self) -> list[str]:
        if self.encoding or self.is_workbook or not is_guessed(self.data):
            return []
        return [f"{self.name} is not UTF-8, and was read as Windows-1252. Check accented letters."]

    def text(self) -> str:
        if self.is_workbook:
            raise Refused(f"{self.name} is a workbook or an archive, where text was expected.")
        return decode(self.data, self.name, self.encoding)

    def sheets(self) -> Sequence[Sheet]:
        """All of a workbook's; a text file has none."""
        return read_workbook(self.data, self.name) if self.is_workbook else ()

    def tables(self, is_header: IsHeader) -> list[Grid]:
        """One for each sheet that has such a header, under any titles. Text has one at most."""
        if not self.is_workbook:
            return list(filter(None, [self._in_text(is_header)]))
        sheets = [sheet for sheet in self.sheets() if not sheet.hidden or sheet.title == self.sheet]
        found = (self._grid(iter(sheet.rows), is_header, sheet=sheet.title) for sheet in sheets)
        return list(filter(None, found))

    def table(self, is_header: IsHeader) -> Grid | None:
        return self.choose(self.tables(is_header))

    def choose(self, tables: Sequence[Grid]) -> Grid | None:
        """The one on the chosen sheet, or else the only one."""
        titles = [sheet.title for sheet in self.sheets()]
        if self.sheet and titles:
            if self.sheet not in titles:
                raise Refused(f"{self.name} has no sheet {self.sheet}, only {listing(titles)}.")
            tables = [table for table in tables if table.sheet == self.sheet]
        if len(tables) > 1:
            found = listing([table.sheet for table in tables])
            raise Refused(f"{self.name} has such a table on the sheets {found}. Choose the sheet.")
        return tables[0] if tables else None

    def likely_table(self) -> Grid | None:
        """For headings that mean nothing to us yet: the first of the fullest rows is the header."""
        if self.is_workbook:
            sheets = [s for s in self.sheets() if self.sheet in ("", s.title)]
            tries = [(sheet.title, "", sheet.rows) for sheet in sheets]
        else:
            tries, text = [], self.text()
            for delimiter in _DELIMITERS:
                with suppress(Refused):
                    tries.append(("", delimiter, tuple(split_rows(text, delimiter))))
        tries = [each for each in tries if each[2]]
        if not tries:
            return None
        sheet, delimiter, rows = max(tries, key=lambda each: _usual_width(each[2]) * len(each[2]))
        width = _usual_width(rows)
        start = next(i for i, row in enumerate(rows) if _filled(row) >= width)
        return self._grid(iter(rows[start:]), lambda _: True, sheet=sheet, delimiter=delimiter)

    def _in_text(self, is_header: IsHeader) -> Grid | None:
        text, failure = self.text(), None
        for delimiter in _DELIMITERS + " " * bool(re.match(r'"[^"\n]*" "', text)):
            try:
                if grid := self._grid(_rows_of(text, delimiter), is_header, delimiter=delimiter):
                    return grid
            except Refused as refusal:
                failure = refusal
        if failure:
            raise Refused(f"{self.name}: {failure}")
        return None

    def _grid(
        self, rows: Iterator[Row], is_header: IsHeader, *, sheet: str = "", delimiter: str = ""
    ) -> Grid | None:
        above = None
        for row in islice(rows, _HEADER_WITHIN):
            if self._is_header(row, is_header):
                body = [each for each in rows if not _is_filler(each, row)]
                if (
                    body
                    and body[0].cell(0) in ("", row.cell(0))
                    and self._is_header(body[0], is_header)
                ):
                    above, row = row, body.pop(0)  # The lower of two header rows.
                header = self._retitled(row)
                remarks = _remarks(body, header)
                lines = {each.line for each in remarks}
                body = [each for each in body if each.line not in lines]
                return Grid(self, sheet, delimiter, row, header, body, above, remarks)
            above = row
        return None

    def _is_header(self, row: Row, is_header: IsHeader) -> bool:
        # A heading given by position would make a header of any row.
        return is_header(self._retitled(row, by_position=False).cells)

    def _retitled(self, row: Row, *, by_position: bool = True) -> Row:
        if not self.columns:
            return row
        wanted = {heading(key): title for key, title in self.columns.items()}
        titles = (
            wanted.get(heading(key), cell) if by_position or key == cell else cell
            for key, cell in zip(column_keys(row), row.cells, strict=True)
        )
        return replace(row, cells=tuple(titles))


def column_keys(header: Row) -> list[str]:
    """What each column is called: its heading, or its letter where that is blank or repeated."""
    seen, keys = {""}, []
    for index, title in enumerate(header.cells):
        keys.append(title if heading(title) not in seen else f"{_letter(index)} {title}".strip())
        seen.add(heading(title))
    return keys


def _rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """R's `write.table` numbers the rows, in quotation marks, and gives that column no heading."""
    rows = split_rows(text, delimiter)
    if not re.match(rf'".*\n"\d+"{re.escape(delimiter)}', text):
        return rows
    header, *body = [*rows] or [Row(1, ())]
    if all(len(row.cells) == len(header.cells) + 1 and row.cells[0].isdecimal() for row in body):
        header = replace(header, cells=("", *header.cells))
    return iter([header, *body])


def _is_filler(row: Row, header: Row) -> bool:
    """The header again, a ruled line, or nothing but `NA`."""
    if len(row.cells) > 1 and all(is_missing(cell) or not cell.strip("-=:") for cell in row.cells):
        return True
    return len(row.cells) == len(header.cells) and all(
        cell.casefold() == title.casefold()
        for cell, title in zip(row.cells, header.cells, strict=True)
    )


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _usual_width(rows: Iterable[Row]) -> int:
    widths = sorted(map(_filled, islice(rows, _HEADER_WITHIN)))
    return widths[len(widths) // 2]


def _remarks(rows: Sequence[Row], header: Row) -> Sequence[Row]:
    """Lone phrases in a table of several columns: after a `#`, or set off under the table."""
    if _filled(header) < 2:
        return ()
    start = len(rows)
    while start > 1 and _filled(rows[start - 1]) == 1:
        start -= 1
    for index in range(start, len(rows)):
        phrase = rows[index].cells[-1].casefold()
        is_set_off = rows[index].line > rows[index - 1].line + 1 and " " in phrase
        if is_set_off or phrase.startswith(("#", "*", "source:", "note:", "notes:")):
            break
    else:
        index = len(rows)
    within = (row for row in rows[:index] if len(row.cells) == 1 and row.cells[0].startswith("# "))
    return [*within, *rows[index:]]
