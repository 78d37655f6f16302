"""Find a table's named columns, long or wide, and read its rows as records."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from elicit.errors import Refused
from elicit.text.display import listing
from elicit.text.headings import may_mean, may_rescale, says_percent, split_remark
from elicit.text.numbers import Exact
from elicit.text.reading import (
    MOST_ROWS,
    heading,
    is_missing_word,
    is_summary,
    summary_note,
)
from elicit.text.records import Record
from elicit.text.sources import Grid, Source, column_keys
from elicit.text.spellings import Spellings
from elicit.text.wide import answer_columns
from elicit.text.workbooks import COMPOUND_FILE

# A row's place, and its cells by the names of their columns.
Line = tuple[str, dict[str, str]]


class Headings(Protocol):
    """What a preview needs to show how columns are read, and to let the user say otherwise."""

    @property
    def offered(self) -> Mapping[str, str]:
        """The headings that a column can be given, with their labels."""

    def is_header(self, titles: Sequence[str]) -> bool: ...

    def meanings(self, table: Grid) -> list[str]:
        """A label for each column; empty for one that is not used."""


@dataclass(frozen=True)
class Columns:
    """`optional` names those that may be absent. `takes_others` keeps further ones, as words.

    With `may_be_wide`, either of the two words may head the columns of the first number.
    """

    words: Sequence[str]
    numbers: Sequence[str]
    optional: Sequence[str] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)
    takes_others: bool = False
    may_be_wide: bool = False

    @property
    def offered(self) -> dict[str, str]:
        return {name: name.replace("_", " ") for name in (*self.words, *self.numbers)}

    def name_of(self, title: str) -> str:
        names = {heading(name): name for name in self.offered} | dict(self.synonyms)
        return names.get(heading(title), "")

    def is_header(self, titles: Sequence[str]) -> bool:
        return len(set(self._names(titles)) - {""}) >= 2

    def meanings(self, table: Grid) -> list[str]:
        titles = table.header.cells
        if wide := self._wide(table):
            key, name, columns = wide
            labels = {key: name} | {n: f"{self.numbers[0]} of {of}" for n, of in columns.items()}
            return [labels.get(index, "") for index in range(len(titles))]
        return [
            self.offered.get(name, title * self.takes_others)
            for title, name in zip(titles, self._names(titles), strict=True)
        ]

    def read(self, source: Source) -> tuple[list[Record], list[str]]:
        """Also returns what had to be assumed."""
        table, notes = self._table(source), list(source.notes)
        wide = self._wide(table)
        lines = self._wide_lines(table, *wide, notes) if wide else self._long_lines(table, notes)
        if long := [row for row in table.rows if len(row.cells) > len(table.header.cells)]:
            raise Refused(
                *(f"{table.place(r.line)}: more cells than the header has." for r in long)
            )
        lines = self._without_summaries(lines, notes)
        if not lines:
            raise Refused(f"{table.name} holds no rows under its header.")
        numeric = [cells[name] for _, cells in lines for name in self.numbers]
        notes += table.notes(numeric)
        spellings, mark = Spellings(notes), table.mark(numeric)
        in_percent = self._in_percent(table, is_wide=bool(wide))
        for name in in_percent if source.data.startswith(COMPOUND_FILE) else ():
            stored = [cells[name] for _, cells in lines if isinstance(cells[name], Exact)]
            if stored and max(map(float, stored)) <= 1:
                raise Refused(
                    f"{table.name}: {name} is headed as a percentage and is never above 1. XLS "
                    "does not tell whether its cells are formatted so. Save the file as XLSX."
                )
        notes += [f"{table.name}: {name} is read in %." for name in sorted(in_percent)]
        with_percent = frozenset(
            name for name in self.numbers if any(cells[name].endswith("%") for _, cells in lines)
        )
        for place, cells in lines:
            for name, typed in cells.items():
                if name == "expert" and typed == "NA":  # Someone's initials, or R's missing value.
                    notes.append(f"{table.name}: “NA” is taken to be an expert's name.")
                elif name not in self.numbers:
                    word = "" if is_missing_word(typed) else typed
                    cells[name] = spellings.first(place, word, kind=name * (name == "expert"))
        records = [Record(*line, mark, in_percent, with_percent) for line in lines]
        return records, list(dict.fromkeys(notes))

    @property
    def _needed(self) -> list[str]:
        return [name for name in self.offered if name not in self.optional]

    def _names(self, titles: Sequence[str]) -> list[str]:
        """Own names first. A heading that only may mean one takes a name that is still free."""
        names = list(map(self.name_of, titles))
        free = [name for name in self.offered if name not in names]

        def guess(title: str) -> str:
            remark = split_remark(title)[1]
            is_plain = says_percent(remark) or not may_rescale(remark)
            return next(
                (n for n in free if may_mean(title, n) and (is_plain or n in self.words)), ""
            )

        return [name or guess(title) for name, title in zip(names, titles, strict=True)]

    def _table(self, source: Source) -> Grid:
        def is_whole(titles: Sequence[str]) -> bool:
            return set(self._needed) <= set(self._names(titles))

        found = source.tables(is_whole)
        if not found and self.may_be_wide:
            wide = source.tables(lambda titles: self._key_of_wide(titles) is not None)
            found = [table for table in wide if self._wide(table)]
        if table := source.choose(found) or source.table(self.is_header):
            return table
        raise Refused(
            f"{source.name}, row 1: found no header. The columns should be "
            f"{', '.join(self._needed)}."
        )

    def _key_of_wide(self, titles: Sequence[str]) -> int | None:
        """The column that names the rows, if no other heading belongs to a long table."""
        names = self._names(titles)
        known = [n for n, name in enumerate(names) if name and name != self.numbers[0]]
        is_long = sum(may_mean(title, self.numbers[0]) for title in titles) == 1
        if is_long or len(known) != 1 or names[known[0]] not in self.words:
            return None
        return known[0] if len(titles) > 2 else None

    def _wide(self, table: Grid) -> tuple[int, str, dict[int, str]] | None:
        key = self._key_of_wide(table.header.cells) if self.may_be_wide else None
        if key is None or not (columns := answer_columns(table, key)):
            return None
        return key, self._names(table.header.cells)[key], columns

    def _wide_lines(
        self, table: Grid, key: int, name: str, columns: dict[int, str], notes: list[str]
    ) -> list[Line]:
        [other] = (word for word in self.words if word != name)
        titles, keys = table.header.cells, column_keys(table.written)
        if len(columns) * len(table.rows) > MOST_ROWS:
            raise Refused(f"{table.name}: a wide table may hold {MOST_ROWS:,} answers.")
        if odd := [titles[n] for n in columns if _is_rescaled(titles[n], columns[n])]:
            raise Refused(
                f"{table.place(table.header.line)}: “{odd[0]}” may change what its numbers mean. "
                f"Head the column with its {other} alone, and write the numbers in full."
            )
        notes.append(f"{table.name}: read as {other}s: {listing([*columns.values()], 30)}.")
        if unused := [
            f"“{t}”" for n, t in enumerate(titles) if t and n != key and n not in columns
        ]:
            notes.append(f"{table.name}: ignored {listing(unused)}.")
        notes += [
            summary_note(table.place(row.line), row.cell(key))
            for row in table.rows
            if is_summary(row.cell(key))
        ]
        blank = dict.fromkeys(self.offered, "")
        return [
            (
                f"{table.place(row.line)}, under {keys[n][:60]}",
                blank | {name: row.cell(key), other: of, self.numbers[0]: row.cell(n)},
            )
            for row in table.rows
            if not is_summary(row.cell(key))
            for n, of in columns.items()
        ]

    def _long_lines(self, table: Grid, notes: list[str]) -> list[Line]:
        titles = table.header.cells
        names = self._names(titles)
        found = [name or t * self.takes_others for name, t in zip(names, titles, strict=True)]
        unknown = [f"“{t}”" for t, name in zip(titles, found, strict=True) if t and not name]
        times = Counter(map(heading, found))
        expected = dict.fromkeys(filter(None, (*self._needed, *found)))
        if odd := [name for name in expected if times[heading(name)] != 1]:
            written = listing([f"“{title}”" for title in titles if title], 12)
            raise Refused(
                f"{table.place(table.header.line)}: expected one column {'each ' * (len(odd) > 1)}"
                f"for {listing(odd)}. The headings are {written}."
            )
        index: dict[str, int | None] = dict.fromkeys(self.offered)
        index |= {name: n for n, name in enumerate(found) if name}
        notes += [
            f"{table.name}: “{title}” is read as {name}."
            for title, name in zip(titles, names, strict=True)
            if name and not self.name_of(title)
        ]
        if unknown:
            notes.append(
                f"{table.name}: ignored {listing(unknown)}. The columns are {', '.join(index)}."
            )
        return [
            (table.place(row.line), {name: row.cell(n) for name, n in index.items()})
            for row in table.rows
        ]

    def _in_percent(self, table: Grid, *, is_wide: bool) -> frozenset[str]:
        titles = () if is_wide else table.header.cells
        return frozenset(
            name
            for name, title in zip(self._names(titles), titles, strict=True)
            if name in self.numbers and says_percent(split_remark(title)[1])
        )

    def _without_summaries(self, lines: list[Line], notes: list[str]) -> list[Line]:
        """`Mean` is no expert, nor a number. As a task it is left for the caller to judge."""
        columns = [name for name in self.offered if name == "expert" or not self.words][:1]
        kept = []
        for line in lines:
            if word := next(filter(is_summary, map(line[1].__getitem__, columns)), ""):
                notes.append(summary_note(line[0], word))
            else:
                kept.append(line)
        return kept


def _is_rescaled(title: str, subject: str) -> bool:
    """As `T1 (%)` and `HEP (%) [T1]` are. In the second, the last brackets hold the subject."""
    before, remark = split_remark(title)
    return may_rescale(split_remark(before)[1] if remark == subject else remark)
