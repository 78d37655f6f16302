"""Long and wide tables of quantiles, each brought to a statement per expert and variable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePath

from elicit.errors import Refused
from elicit.exchange.formats.quantile_headings import (
    as_fraction_given,
    level_of,
    meanings_of,
    role_of,
)
from elicit.text.display import listing, percent
from elicit.text.numbers import MOST_LEVELS
from elicit.text.reading import Row, is_missing, is_summary, name_key, summary_note
from elicit.text.sources import Grid

NUMERIC_FACTS = ("realization", "lower", "upper", "overshoot_below", "overshoot_above")
FACTS = ("scale", "question", "unit", *NUMERIC_FACTS)
EXPECTED = "expert, variable, scale, realization, q5, q50, q95"


@dataclass(frozen=True)
class Entry:
    """A cell's text, and where it stands."""

    text: str
    layout: "Layout"
    line: int
    column: int

    @property
    def place(self) -> str:
        return self.layout.table.place(self.line, self.column)


@dataclass
class Statement:
    """What is said of a variable; with an expert, also their answer."""

    place: str
    variable: str
    facts: dict[str, Entry]
    expert: str = ""
    groups: str = ""
    quantiles: dict[float, Entry] = field(default_factory=dict)


class Layout:
    """Tells a table's layout by its headings. Problems in its rows collect in `problems`."""

    def __init__(self, table: Grid) -> None:
        self.table, self.problems = table, list[str]()
        self.roles: dict[str, int] = {}
        self.blocks: dict[str, dict[float, int]] = defaultdict(dict)
        self.unused: list[str] = []
        self.repeated: list[str] = []
        self.notices: list[str] = []
        meanings = meanings_of(table)
        has_plain_levels = sum(m.level is not None and not m.owner for m in meanings) > 1
        for index, (title, meaning) in enumerate(zip(table.header.cells, meanings, strict=True)):
            if meaning.level is not None and not (meaning.owner and has_plain_levels):
                first = self.blocks[meaning.owner].setdefault(meaning.level, index)
            elif meaning.role and not (meaning.role in ("level", "value") and has_plain_levels):
                first = self.roles.setdefault(meaning.role, index)
            else:
                first = index
                self.unused += [title] if title else []
            self.repeated += [title] * (first != index)
        if "variable" not in self.roles and "question" in self.roles:
            self.roles["variable"] = self.roles["question"]
        numeric = [self.roles.get(role) for role in (*NUMERIC_FACTS, "value")]
        numeric += [index for block in self.blocks.values() for index in block.values()]
        self.numeric_cells = [row.cell(index) for row in table.rows for index in numeric]
        self.mark = table.mark(self.numeric_cells)

    @property
    def is_wide(self) -> bool:
        return any(self.blocks)

    @property
    def is_stacked(self) -> bool:
        """A row for each single quantile."""
        return not self.blocks and {"level", "value"} <= self.roles.keys()

    @property
    def holds_answers(self) -> bool:
        return bool(self.blocks) or self.is_stacked

    @property
    def describes_variables(self) -> bool:
        roles = self.roles.keys()
        return bool("variable" in roles and "expert" not in roles and roles & set(FACTS))

    @property
    def is_of_one_expert(self) -> bool:
        return self.holds_answers and not self.is_wide and "expert" not in self.roles

    def statements(self, *, is_one_of_many: bool = False) -> list[Statement]:
        """Among several, a table with no column for the expert is named after theirs."""
        self._check_header(is_one_of_many)
        rows = list(filter(self._fits, self.table.rows))
        if not self.holds_answers:
            return [self._statement(row, self._text(row, "variable")) for row in rows]
        if self.is_stacked:
            return self._stacked(rows)
        return [statement for row in rows for statement in self._blocks(row)]

    def _check_header(self, is_one_of_many: bool) -> None:
        place = self.table.place(self.table.header.line)
        problems = [f"{place}: the column “{t}” repeats an earlier one." for t in self.repeated]
        lacking = [role for role in ("expert", "variable") if role not in self.roles]
        if remarks := [o for o in self.blocks if o.startswith(("(", "[")) and not lacking]:
            problems.append(
                f"{place}: “{remarks[0]}” in the quantiles' headings may change what their numbers "
                "mean. Head them q5, q50, q95, and give the unit in a column or in each cell."
            )
        elif self.is_wide and not lacking:
            problems.append(
                f"{place}: the quantile columns name variables or experts, and so do the rows. "
                "Head them q5, q50, q95, or leave out the column for variables or experts."
            )
        elif self.is_wide:
            lacking = ["expert or variable"] * (len(lacking) == 2)
        elif is_one_of_many:
            lacking = [role for role in lacking if role != "expert"]
        if not self.is_stacked and (self.blocks or not is_one_of_many):
            lacking += ["at least two quantiles"] * (len(self._levels()) < 2)
        if lacking:
            problems.append(f"{place}: no column for {listing(lacking)}. Expected {EXPECTED}.")
        problems += [
            f"{place}: “{self.table.header.cell(block[-1])}” is unclear. Give a percentage, as in "
            "q2.5."
            for block in self.blocks.values()
            if -1 in block
        ]
        if problems:
            raise Refused(*problems)
        _check_levels(place, self._levels())

    def _levels(self) -> list[float]:
        return sorted({level for block in self.blocks.values() for level in block})

    def _fits(self, row: Row) -> bool:
        if is_summary(expert := self._text(row, "expert")):
            self.notices.append(summary_note(self.table.place(row.line), expert))
            return False
        if len(row.cells) > len(self.table.header.cells):
            self.problems.append(
                f"{self.table.place(row.line)}: more cells than the header has. Is there a comma "
                "in an unquoted cell?"
            )
            return False
        for role in ("expert", "variable"):
            if role in self.roles and not self._text(row, role):
                place = self.table.place(row.line, self.roles[role])
                self.problems.append(f"{place}: the {role} is missing.")
                return False
        return True

    def _blocks(self, row: Row) -> Iterator[Statement]:
        for owner, block in self.blocks.items():
            statement = self._statement(row, self._text(row, "variable") or owner)
            entries = {level: self._entry(row, index) for level, index in block.items()}
            expert = self._expert(row) if "expert" in self.roles or not owner else owner
            if is_summary(expert):
                self.notices.append(summary_note(self.table.name, expert))
                continue
            if (fact := role_of(expert)) in FACTS:
                yield from self._facts_in_place_of_answers(statement, fact, entries)
                continue
            statement.expert, statement.quantiles = expert, entries
            yield statement

    def _facts_in_place_of_answers(
        self, statement: Statement, fact: str, entries: dict[float, Entry]
    ) -> Iterator[Statement]:
        """Such as a row of realizations among the experts' rows."""
        for entry in entries.values():
            if entry.text:
                yield Statement(statement.place, statement.variable, {fact: entry})

    def _stacked(self, rows: Sequence[Row]) -> list[Statement]:
        levels = {row.line: level_of(self._text(row, "level")) for row in rows}
        if max(filter(None, levels.values()), default=1) < 0.01:
            levels = {line: level and as_fraction_given(level) for line, level in levels.items()}
        answers: dict[tuple[str, str], Statement] = {}
        facts = []
        for row in rows:
            variable, expert = self._text(row, "variable"), self._expert(row)
            facts.append(self._statement(row, variable))
            answer = answers.setdefault(
                (name_key(expert), name_key(variable)),
                Statement(facts[-1].place, variable, {}, expert, facts[-1].groups),
            )
            place, level = self.table.place(row.line, self.roles["level"]), levels[row.line]
            if level is None or not 0 < level < 1:
                self.problems.append(f"{place}: give a level such as 5, 50 or 95.")
            elif level in answer.quantiles:
                self.problems.append(f"{place}: {expert} gives {percent(level)} a second time.")
            else:
                answer.quantiles[level] = self._entry(row, self.roles["value"])
        _check_levels(self.table.name, sorted({p for a in answers.values() for p in a.quantiles}))
        return [*facts, *answers.values()]

    def _statement(self, row: Row, variable: str) -> Statement:
        facts = {
            role: self._entry(row, self.roles[role])
            for role in FACTS
            if not is_missing(self._text(row, role))
        }
        groups = self._text(row, "group")
        return Statement(
            self.table.place(row.line), variable, facts, groups=groups * (not is_missing(groups))
        )

    def _expert(self, row: Row) -> str:
        return self._text(row, "expert") or self.table.sheet or PurePath(self.table.name).stem

    def _entry(self, row: Row, index: int) -> Entry:
        return Entry(row.cell(index), self, row.line, index)

    def _text(self, row: Row, role: str) -> str:
        return str(row.cell(self.roles.get(role)))


def _check_levels(place: str, levels: Sequence[float]) -> None:
    if len(levels) > MOST_LEVELS or not all(a < b for a, b in pairwise((0, *levels, 1))):
        raise Refused(
            f"{place}: levels are up to {MOST_LEVELS} percentages between 0 and 100, as in q5, "
            "q50, q95."
        )
