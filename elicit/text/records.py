"""A table with named columns, whose problems are reported by file, row and column."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from elicit.errors import Refused
from elicit.text.display import listing
from elicit.text.numbers import read_number
from elicit.text.reading import Row, heading, is_missing, name_key
from elicit.text.sources import Grid, Source
from scoring.methods import InvalidInput

LARGEST_COUNT = 10**12


class Headings(Protocol):
    """What a preview needs to show how columns are read, and to let the user say otherwise."""

    @property
    def offered(self) -> Mapping[str, str]:
        """The headings that a column can be given, with their labels."""

    def is_header(self, titles: Sequence[str]) -> bool: ...

    def meanings(self, table: Grid) -> list[str]:
        """A label for each column; empty for one that is not used."""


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
        return is_missing(self.cells[column])

    @contextmanager
    def blame(self, column: str = "") -> Iterator[None]:
        try:
            yield
        except (Refused, InvalidInput) as problem:
            raise Refused(f"{self.place}{column and f', column {column}'}: {problem}") from None


@dataclass(frozen=True)
class Columns:
    """`optional` names those that may be absent. `takes_others` keeps further ones, as words."""

    words: Sequence[str]
    numbers: Sequence[str]
    optional: Sequence[str] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)
    takes_others: bool = False

    @property
    def offered(self) -> dict[str, str]:
        return {name: name.replace("_", " ") for name in (*self.words, *self.numbers)}

    def name_of(self, title: str) -> str:
        names = {heading(name): name for name in self.offered} | dict(self.synonyms)
        return names.get(heading(title), "")

    def is_header(self, titles: Sequence[str]) -> bool:
        return len(set(map(self.name_of, titles)) - {""}) >= 2

    def meanings(self, table: Grid) -> list[str]:
        return [
            self.offered.get(self.name_of(title), title * self.takes_others)
            for title in table.header.cells
        ]

    def read(self, source: Source) -> tuple[list[Record], list[str]]:
        """Also returns what had to be assumed."""
        needed = [name for name in self.offered if name not in self.optional]
        table = source.table(self.is_header)
        if not table:
            raise Refused(
                f"{source.name}, row 1: found no header. The columns should be {', '.join(needed)}."
            )
        found = [self.name_of(title) or title * self.takes_others for title in table.header.cells]
        _check_shape(table, found, needed)
        index = {
            name: found.index(name) if name in found else None
            for name in filter(None, (*self.offered, *found))
        }
        numeric = [row.cell(index[name]) for row in table.rows for name in self.numbers]
        notes = [*source.notes, *table.notes(numeric)]
        if unknown := [
            f"“{title}”"
            for title, name in zip(table.header.cells, found, strict=True)
            if title and not name
        ]:
            notes.append(
                f"{table.name}: ignored {listing(unknown)}. The columns are {', '.join(index)}."
            )
        spellings, mark = Spellings(notes), table.mark(numeric)

        def cell(row: Row, name: str) -> str:
            typed = row.cell(index[name])
            if name in self.numbers:
                return typed
            return spellings.first(table.place(row.line), typed, kind=name * (name == "expert"))

        records = [
            Record(table.place(row.line), {name: cell(row, name) for name in index}, mark)
            for row in table.rows
        ]
        return records, notes


class Spellings:
    """A name keeps its first spelling, however it is cased or spaced later; a note says so."""

    def __init__(self, notes: list[str]) -> None:
        self._notes, self._told = notes, set[str]()
        self._first: dict[tuple[str, str], str] = {}

    def first(self, place: str, typed: str, *, kind: str) -> str:
        first = self._first.setdefault((kind, name_key(typed)), str(typed))
        if first != typed and typed not in self._told:
            self._told.add(typed)
            self._notes.append(f"{place}: “{typed}” is taken to be “{first}”.")
        return first


def _check_shape(table: Grid, found: Sequence[str], needed: Sequence[str]) -> None:
    if odd := [
        name
        for name in dict.fromkeys(filter(None, (*needed, *found)))
        if [*map(heading, found)].count(heading(name)) != 1
    ]:
        raise Refused(
            f"{table.place(table.header.line)}: expected one column {'each ' * (len(odd) > 1)}for "
            f"{listing(odd)}."
        )
    if not table.rows:
        raise Refused(f"{table.name} holds no rows under its header.")
    if long := [row for row in table.rows if len(row.cells) > len(found)]:
        raise Refused(*(f"{table.place(r.line)}: more cells than the header has." for r in long))
