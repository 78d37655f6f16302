"""The long table: a row per expert and variable, and a column per quantile level."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from elicit.errors import Refused
from elicit.exchange.formats.study_file import Quantiles, StudyBuilder, StudyFile, Wording
from elicit.text.display import listing, percent
from elicit.text.numbers import (
    as_fraction,
    groups_thousands,
    mark_of_table,
    read_number,
)
from elicit.text.reading import MISSING, Row, heading, read_table, split_names
from elicit.text.scales import read_scale
from scoring.methods.classical import Item

_NAMES = {
    "expert": ("expert", "expertid"),
    "variable": ("variable", "item", "itemid"),
    "scale": ("scale",),
    "realization": ("realization", "realisation"),
    "lower": ("lowerbound",),
    "upper": ("upperbound",),
    "overshoot_below": ("overshootbelow",),
    "overshoot_above": ("overshootabove",),
    "question": ("question",),
    "unit": ("unit",),
    "group": ("group", "groups"),
}
_LEVEL = re.compile(r"q([0-9]+(?:[.,][0-9]+)?)%?")
_NUMERIC_FACTS = ("realization", "lower", "upper", "overshoot_below", "overshoot_above")
_EXPECTED = "expert, variable, scale, realization, q5, q50, q95"


@dataclass(frozen=True)
class _Entry:
    place: str
    expert: str
    variable: str
    quantiles: dict[float, float | None]


def read_long_table(name: str, text: str) -> StudyFile:
    try:
        table = read_table(text, _is_header)
    except Refused as refusal:
        raise Refused(f"{name}: {refusal}") from None
    if not table:
        raise Refused(f"{name}, row 1: found no header. The columns should be {_EXPECTED}.")
    return _Reader(name, *table).read()


def _is_header(headings: list[str]) -> bool:
    known = {name for names in _NAMES.values() for name in names}
    return sum(name in known or bool(_LEVEL.fullmatch(name)) for name in headings) >= 2


class _Reader:
    def __init__(self, name: str, header: Row, rows: list[Row]) -> None:
        self.name, self.header, self.rows = name, header, rows
        self.study = StudyBuilder(name)
        self.columns: dict[str, int] = {}
        self.levels: dict[float, int] = {}
        self._map_columns()
        numeric = [*self.levels.values(), *map(self.columns.get, _NUMERIC_FACTS)]
        cells = [row.cell(index) for row in rows for index in numeric]
        self.mark = mark_of_table(cells, header.delimiter)
        if grouped := [cell for cell in cells if groups_thousands(cell, self.mark)]:
            self.study.notices.append(
                f"Cells such as {grouped[0]} are read as thousands, since others have "
                f"“{self.mark}” as the decimal mark."
            )
        # Per variable: each fact stated about it, with the row that stated it first.
        self.facts: dict[str, dict[str, tuple[Any, int]]] = {}

    def read(self) -> StudyFile:
        rows = [row for row in self.rows if self._read_words(row)]
        entries = [self._read_numbers(row) for row in rows]
        if self.study.problems:
            raise Refused(*self.study.problems)
        self._add_items(entries)
        if marked := [
            row.line
            for row in rows
            if {"-999.5", "-999.6"} & {c.replace(",", ".") for c in row.cells}
        ]:
            self.study.notices.append(
                f"Row {marked[0]} holds EXCALIBUR's mark for a missing value, which a table "
                "takes as a number. Leave the cell empty if it is missing."
            )
        for entry in entries:
            item = self.study.items.get(entry.variable)
            quantiles: Quantiles = tuple(entry.quantiles[p] for p in item.levels) if item else ()
            self.study.add_answer(entry.place, entry.expert, entry.variable, quantiles)
        return self.study.finish()

    def _map_columns(self) -> None:
        place = f"{self.name}, row {self.header.line}"
        ignored = []
        for index, title in enumerate(self.header.cells):
            role = next((role for role, names in _NAMES.items() if heading(title) in names), None)
            if match := _LEVEL.fullmatch(heading(re.sub(r"(?<=\d)_(?=\d)", ".", title))):
                if re.fullmatch("0[0-9]{2,}", match[1]):
                    raise Refused(f"{place}: “{title}” is unclear. Give a percentage, as in q2.5.")
                level = as_fraction(float(match[1].replace(",", ".")))
                repeated = self.levels.setdefault(level, index) != index
            elif role:
                repeated = self.columns.setdefault(role, index) != index
            else:
                repeated = False
                ignored += [title] if title else []
            if repeated:
                raise Refused(f"{place}: the column “{title}” repeats an earlier one.")
        lacking = [role for role in ("expert", "variable", "scale") if role not in self.columns]
        lacking += [] if len(self.levels) > 1 else ["at least two quantiles"]
        if lacking:
            raise Refused(f"{place}: no column for {listing(lacking)}. Expected {_EXPECTED}.")
        levels = sorted(self.levels)
        if not all(a < b for a, b in pairwise((0, *levels, 1))) or levels[-1] < 0.01:
            raise Refused(f"{place}: levels are percentages between 0 and 100, as in q5, q50, q95.")
        if ignored:
            self.study.notices.append(f"These columns were not used: {listing(ignored)}.")

    def _text(self, row: Row, role: str) -> str:
        return row.cell(self.columns.get(role))

    def _problem(self, row: Row, index: int | None, cause: str) -> None:
        column = f", column {self.header.cell(index)}" if index is not None else ""
        self.study.problems.append(f"{self.name}, row {row.line}{column}: {cause}")

    def _read_words(self, row: Row) -> bool:
        """Note what the row says in words; False if it cannot be used."""
        if len(row.cells) > len(self.header.cells):
            cause = "more cells than the header has. Is there a comma in an unquoted cell?"
            self._problem(row, None, cause)
            return False
        for role in ("expert", "variable"):
            if not self._text(row, role):
                self._problem(row, self.columns[role], f"the {role} is missing.")
                return False
        self.facts.setdefault(self._text(row, "variable"), {})
        try:
            if scale := self._text(row, "scale"):
                self._state(row, "scale", read_scale(scale))
        except Refused as refusal:
            self._problem(row, self.columns["scale"], str(refusal))
        for role in ("question", "unit"):
            self._state(row, role, self._text(row, role) or None)
        expert = self._text(row, "expert")
        named = (*self.study.groups.get(expert, ()), self._text(row, "group"))
        self.study.groups[expert] = tuple(split_names(",".join(named)))
        return True

    def _read_numbers(self, row: Row) -> _Entry:
        for role in _NUMERIC_FACTS:
            self._state(row, role, self._number(row, self.columns.get(role)))
        return _Entry(
            f"{self.name}, row {row.line}",
            self._text(row, "expert"),
            self._text(row, "variable"),
            {level: self._number(row, index) for level, index in self.levels.items()},
        )

    def _number(self, row: Row, index: int | None) -> float | None:
        if row.cell(index).casefold() in MISSING:
            return None
        variable = self._text(row, "variable")
        try:
            return read_number(
                row.cell(index),
                probability=self._fact(variable, "scale") == "task",
                unit=self._fact(variable, "unit") or "",
                mark=self.mark,
            )
        except Refused as refusal:
            self._problem(row, index, str(refusal))
            return None

    def _state(self, row: Row, role: str, value: object) -> None:
        """A variable's facts may be given once or on each row, but must not differ."""
        if value is None:
            return
        variable = self._text(row, "variable")
        first, line = self.facts[variable].setdefault(role, (value, row.line))
        if first != value:
            self._problem(row, self.columns[role], f"{variable} has another value in row {line}.")

    def _fact(self, variable: str, role: str) -> Any:
        return self.facts[variable].get(role, (None,))[0]

    def _add_items(self, entries: list[_Entry]) -> None:
        every = tuple(sorted(self.levels))
        used: dict[str, set[float]] = {variable: set() for variable in self.facts}
        places: dict[str, str] = {}
        for entry in entries:
            places.setdefault(entry.variable, entry.place)
            used[entry.variable] |= {p for p, q in entry.quantiles.items() if q is not None}
        seeds = {variable for variable in used if "realization" in self.facts[variable]}
        seed_levels = set().union(*(used[variable] for variable in seeds))
        for variable, facts in self.facts.items():
            place = places[variable]
            if "scale" not in facts:
                self.study.problems.append(f"{place}: {variable} needs a scale: uni, log or hep.")
                continue
            own = seed_levels if variable in seeds else used[variable]
            levels = tuple(sorted(own)) if len(own) > 1 else every
            if levels != every:
                shown = listing([percent(level) for level in levels], most=len(levels))
                self.study.notices.append(f"{variable} is read with the levels {shown} only.")
            task = self._fact(variable, "scale") == "task"
            lower, upper = self._fact(variable, "lower"), self._fact(variable, "upper")
            if (lower or 0) < 0 and self._fact(variable, "scale") != "uniform":
                self.study.problems.append(
                    f"{place}: {variable} is on a log scale, which has no bound below 0."
                )
            if task and self._fact(variable, "unit") == "%":
                self.study.problems.append(
                    f"{place}: {variable} is a probability, so its unit cannot be %."
                )
            item = Item(
                variable,
                levels=levels,
                log=self._fact(variable, "scale") != "uniform",
                realization=self._fact(variable, "realization"),
                lower=lower,
                overshoot_below=self._fact(variable, "overshoot_below"),
                overshoot_above=self._fact(variable, "overshoot_above"),
                upper=min(1.0, 1.0 if upper is None else upper) if task else upper,
            )
            question, unit = (self._fact(variable, role) or "" for role in ("question", "unit"))
            self.study.add_item(place, item, Wording(question, unit, task))
