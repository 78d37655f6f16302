"""A table of a model's runs: a row for each run, and a column for each query and target."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from elicit.errors import Refused
from elicit.text.display import listing
from elicit.text.numbers import read_number
from elicit.text.reading import Row, heading, is_missing, is_summary, name_key, summary_note
from elicit.text.sources import Grid, Source, column_keys
from elicit.text.tables import Cell, Column, Line, Table

LARGEST_RUNS_FILE = 50 * 2**20
MOST_VARIABLES, MOST_VALUES = 50, 4_000_000
TARGET, WEIGHT = "(target)", "Fitted weight"
_NOT_TARGETS = ("", "run", "id", "index", "row", "sample", "#", "unnamed:0", heading(WEIGHT))
_MOST_PROBLEMS, _ROWS_FOR_MARK, _HEAD = 5, 300, 2**16
# Any letter but that of an exponent.
_WORD = re.compile(r"[^\W\deE]")
_STARTS_AS_NUMBER = re.compile(r"\W*\d")
# What `float` reads just as `read_number` would, some twenty times faster.
_PLAIN = r"[+-]?(?:[0-9]{1,20}(?:%s[0-9]*)?)(?:[eE](?:-[0-9]{1,3}|\+?0?[0-7]?[0-9]))?"


@dataclass(frozen=True)
class ModelRuns:
    """`values` has a row for each of `names`. A query goes by its code."""

    names: list[str]
    queries: list[str]
    values: NDArray[np.float64]
    notes: list[str]


@dataclass(frozen=True)
class RunColumns:
    """A column headed by a query's code is that query, and other numbers are targets."""

    codes: Sequence[str]
    # Whether a header must name a query. That tells it from a title above it.
    is_strict: bool = True

    def suited_to(self, source: Source) -> "RunColumns":
        """A file with headings of its own is still shown, so that they can be given a meaning."""
        head = source if source.is_workbook else replace(source, data=_head(source))
        try:
            return replace(self, is_strict=bool(head.tables(self.is_header)))
        except Refused:
            return self

    @property
    def offered(self) -> dict[str, str]:
        return {**{code: f"query {code}" for code in self.codes}, TARGET: "target"}

    def code_of(self, title: str) -> str:
        alike = (code for code in self.codes if heading(code) == heading(title))
        return title if title in self.codes else next(alike, "")

    def is_header(self, titles: Sequence[str]) -> bool:
        if self.is_strict:
            return sum(map(bool, titles)) > 1 and any(map(self.code_of, titles))
        return sum(bool(_WORD.search(title)) for title in titles) > 1

    def meanings(self, table: Grid) -> list[str]:
        return [self.offered.get(role, "") for role in self._roles(table)]

    def read(self, table: Grid | None, name: str) -> ModelRuns:
        if not table:
            raise Refused(
                f"{name}, row 1: found no header. Head a column for each query by its code, such "
                f"as {self.codes[0]}, and one for each target by its name."
            )
        summaries = {row.line: row.cell(0) for row in table.rows if is_summary(row.cell(0))}
        table = table.without(summaries)
        roles, keys = self._roles(table), column_keys(table.written)
        used = {n: keys[n] if role == TARGET else role for n, role in enumerate(roles) if role}
        queries = [role for role in roles if role not in ("", TARGET)]
        self._check_shape(table, list(used.values()), queries)
        telling = [row.cell(n) for n in used for row in table.rows[: _ROWS_FOR_MARK - 1]]
        numbers = _Numbers(table, table.mark(telling))
        values = numbers.columns(list(used))
        notes = [*table.source.notes, *table.notes([*telling, *numbers.grouped])]
        notes += [summary_note(table.place(line), word) for line, word in summaries.items()]
        if unused := [key for key, role in zip(keys, roles, strict=True) if not role]:
            notes.append(f"{table.name}: did not use the column {listing(unused)}.")
        return ModelRuns(list(used.values()), queries, values, notes)

    def _roles(self, table: Grid) -> list[str]:
        def is_target(index: int, title: str) -> bool:
            cells = [row.cell(index) for row in table.rows[:_ROWS_FOR_MARK]]
            is_text = any(cells) and not any(map(_STARTS_AS_NUMBER.match, cells))
            return title == TARGET or not (is_text or heading(title) in _NOT_TARGETS)

        return [
            self.code_of(title) or TARGET * is_target(index, title)
            for index, title in enumerate(table.header.cells)
        ]

    def _check_shape(self, table: Grid, names: list[str], queries: list[str]) -> None:
        header, folded = table.place(table.header.line), [name_key(name) for name in names]
        titles = [heading(title) for title in table.header.cells if title not in ("", TARGET)]
        if not queries:
            raise Refused(
                f"{header}: no column is a query. Say which is which, or head them by their "
                f"codes: {listing(self.codes)}."
            )
        if len(queries) == len(names):
            raise Refused(f"{header}: no column is a target. Add the model's inputs.")
        twice = [n for n in names if folded.count(name_key(n)) > 1 or titles.count(heading(n)) > 1]
        if twice:
            raise Refused(f"{header}: more than one column is {twice[0]}. Leave one out.")
        if not table.rows:
            raise Refused(f"{table.name} holds no rows under its header.")
        if len(names) > MOST_VARIABLES or len(names) * len(table.rows) > MOST_VALUES:
            raise Refused(
                f"{table.name}: use at most {MOST_VARIABLES} columns and {MOST_VALUES:,} values."
            )
        if long := [row.line for row in table.rows if len(row.cells) > len(table.header.cells)]:
            places = map(table.place, long[:_MOST_PROBLEMS])
            raise Refused(*(f"{place}: more cells than the header has." for place in places))


class _Numbers:
    def __init__(self, table: Grid, mark: str) -> None:
        self.table, self.mark = table, mark
        self.is_plain = re.compile(_PLAIN % {".": r"\.", ",": ","}.get(mark, "(?!)")).fullmatch
        self.grouped: list[str] = []

    def columns(self, indices: Sequence[int]) -> NDArray[np.float64]:
        """Row by row, so that the cells of a long file are never all in memory."""
        values = np.zeros((len(indices), len(self.table.rows)))
        problems: dict[int, list[str]] = {index: [] for index in indices}
        for n, row in enumerate(self.table.rows):
            values[:, n] = [self._at(row, index, own) for index, own in problems.items()]
        if found := [problem for own in problems.values() for problem in own]:
            raise Refused(*found)
        return values

    def _at(self, row: Row, index: int, problems: list[str]) -> float:
        if len(problems) > _MOST_PROBLEMS:
            return 0
        cell = row.cell(index)
        try:
            return float(cell.replace(",", ".")) if self.is_plain(cell) else self._of(cell)
        except Refused as refusal:
            is_last = len(problems) == _MOST_PROBLEMS
            cause = "and so on. Mend this column, or leave it out." if is_last else refusal
            problems.append(f"{self.table.place(row.line, index)}: {cause}")
            return 0

    def _of(self, cell: str) -> float:
        if is_missing(cell):
            raise Refused("it has no value. Remove the runs that failed.")
        if len(self.grouped) < _ROWS_FOR_MARK:
            self.grouped.append(cell)
        return read_number(cell, mark=self.mark)


def _head(source: Source) -> bytes:
    """Whole lines from the start, which is all that finding a header takes."""
    if len(source.data) <= _HEAD or b"\0" in source.data[:_HEAD]:
        return source.data[:_HEAD]
    return source.data[:_HEAD].rpartition(b"\n")[0] or source.data[:_HEAD]


class _Lines(Sequence[Line]):
    """Made as they are written, since a million cells would fill the memory."""

    def __init__(self, values: NDArray[np.float64]) -> None:
        self._rows = values.T

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Line]:
        return (Line([Cell(value) for value in row.tolist()]) for row in self._rows)

    def __getitem__(self, place: int | slice) -> Line | Sequence[Line]:  # type: ignore[override]
        if isinstance(place, slice):
            return _Lines(self._rows[place].T)
        return Line([Cell(value) for value in self._rows[place].tolist()])


def runs_table(
    names: Sequence[str], values: NDArray[np.float64], weights: ArrayLike | None = None
) -> Table:
    if weights is None:
        return Table("Runs", [Column(name) for name in names], _Lines(values))
    columns = [Column(name) for name in (*names, WEIGHT)]
    return Table("Weighted runs", columns, _Lines(np.vstack([values, weights])))
