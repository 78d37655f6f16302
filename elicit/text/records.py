"""A table with named columns, whose problems are reported by file, row and column."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from elicit.errors import Refused
from elicit.text.display import listing
from elicit.text.numbers import mark_of_table, read_number
from elicit.text.reading import MISSING, Row, decode, heading, is_guessed, name_key, read_table
from scoring.methods import InvalidInput

LARGEST_COUNT = 10**12


@dataclass(frozen=True)
class Record:
    place: str
    cells: dict[str, str]
    mark: str

    def text(self, column: str) -> str:
        if not self.cells[column]:
            raise Refused(f"{self.place}, column {column}: it is empty.")
        return self.cells[column]

    def number(self, column: str, *, probability: bool = False, unit: str = "") -> float:
        text = self.text(column)
        with self.blame(column):
            return read_number(text, probability=probability, unit=unit, mark=self.mark)

    def count(self, column: str) -> int:
        number = self.number(column)
        if not 0 <= number <= LARGEST_COUNT or number != int(number):
            raise Refused(
                f"{self.place}, column {column}: a count is a whole number, from 0 to 10¹²."
            )
        return int(number)

    def is_missing(self, column: str) -> bool:
        return self.cells[column].casefold() in MISSING

    @contextmanager
    def blame(self, column: str = "") -> Iterator[None]:
        try:
            yield
        except (Refused, InvalidInput) as problem:
            raise Refused(f"{self.place}{column and f', column {column}'}: {problem}") from None


def read_records(
    data: bytes,
    path: str,
    words: Sequence[str],
    numbers: Sequence[str],
    optional: Sequence[str] = (),
    *,
    synonyms: Mapping[str, str] | None = None,
    takes_others: bool = False,
) -> tuple[list[Record], list[str]]:
    """Also returns what had to be assumed. `optional` names the columns that may be absent.

    With `takes_others`, further columns are kept as words, under their own titles.
    """
    names = {heading(name): name for name in (*words, *numbers)}
    needed = [name for name in names.values() if name not in optional]
    names |= synonyms or {}
    notes: list[str] = []
    text = decode(data, path)
    if is_guessed(data):
        notes.append(f"{path} is not UTF-8, and was read as Windows-1252. Check the names.")
    try:
        table = read_table(text, lambda headings: len(names.keys() & set(headings)) >= 2)
    except Refused as refusal:
        raise Refused(f"{path}: {refusal}") from None
    if not table:
        raise Refused(f"{path}, row 1: found no header. The columns should be {', '.join(needed)}.")
    header, rows = table
    if takes_others:
        others = {heading(t): t for t in header.cells if t and heading(t) not in names}
        names, words = names | others, (*words, *others.values())
    found = [names.get(heading(title)) for title in header.cells]
    if odd := [
        name
        for name in dict.fromkeys(names.values())
        if found.count(name) > 1 or (name in needed and name not in found)
    ]:
        raise Refused(
            f"{path}, row {header.line}: expected one column {'each ' * (len(odd) > 1)}for "
            f"{listing(odd)}."
        )
    if not rows:
        raise Refused(f"{path} holds no rows under its header.")
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise Refused(f"{path}, row {row.line}: more cells than the header has.")
    if unknown := [
        f"“{title}”" for title, name in zip(header.cells, found, strict=True) if title and not name
    ]:
        notes.append(
            f"{path}: ignored {listing(unknown)}. The columns are "
            f"{', '.join(dict.fromkeys(names.values()))}."
        )
    index = {name: found.index(name) if name in found else None for name in names.values()}
    mark = mark_of_table(
        [row.cell(index[name]) for row in rows for name in numbers], header.delimiter
    )
    spellings: dict[tuple[bool, str], str] = {}

    def cell(row: Row, name: str) -> str:
        """A name keeps its first spelling, however it is cased or spaced later."""
        typed = row.cell(index[name])
        if name not in words:
            return typed
        first = spellings.setdefault((name == "expert", name_key(typed)), typed)
        if first != typed and typed not in respelled:
            respelled.add(typed)
            notes.append(f"{path}, row {row.line}: “{typed}” is taken to be “{first}”.")
        return first

    respelled: set[str] = set()
    records = [
        Record(f"{path}, row {row.line}", {name: cell(row, name) for name in index}, mark)
        for row in rows
    ]
    return records, notes
