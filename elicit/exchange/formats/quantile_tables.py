"""A study from tables of quantiles, with its variables described there or in a table beside."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from elicit.errors import Refused
from elicit.exchange.formats.quantile_headings import QuantileHeadings
from elicit.exchange.formats.quantile_layouts import (
    EXPECTED,
    NUMERIC_FACTS,
    Entry,
    Layout,
    Statement,
)
from elicit.exchange.formats.study_file import StudyBuilder, StudyFile, Wording
from elicit.text.choices import Choices
from elicit.text.display import listing, percent
from elicit.text.numbers import Exact, read_number
from elicit.text.reading import is_missing, name_key, split_names
from elicit.text.scales import read_scale
from elicit.text.sources import Source
from elicit.text.spellings import Spellings
from scoring.methods.classical import Item

SCALES = {"uni": "Uniform", "log": "Logarithmic", "hep": "Human error probability"}


def read_quantile_tables(sources: Sequence[Source], choices: Choices) -> StudyFile:
    layouts = [layout for source in sources for layout in _layouts(source)]
    answers = [layout for layout in layouts if layout.holds_answers] or layouts[:1]
    reader = _Reader(StudyBuilder(answers[0].table.source.name, choices), choices)
    statements = []
    for layout in sorted(layouts, key=lambda layout: layout not in answers):
        statements += layout.statements(is_one_of_many=layout not in answers or len(answers) > 1)
        reader.study.problems += layout.problems
        reader.study.notices += [*layout.table.notes(layout.numeric_cells), *layout.notices]
        if layout.unused and layout in answers:
            reader.study.notices.append(f"These columns were not used: {listing(layout.unused)}.")
    return reader.read(statements)


def _layouts(source: Source) -> list[Layout]:
    """A file's table of answers, or one for each expert, and any that describe variables."""
    layouts = [Layout(table) for table in source.tables(QuantileHeadings().is_header)]
    answers = [layout for layout in layouts if layout.holds_answers]
    if source.sheet or not all(layout.is_of_one_expert for layout in answers):
        chosen = source.choose([layout.table for layout in answers])
        answers = [layout for layout in answers if layout.table is chosen]
    others = [each for each in layouts if each.describes_variables and not each.holds_answers]
    if not layouts:
        raise Refused(f"{source.name}, row 1: found no header. The columns should be {EXPECTED}.")
    return [*answers, *others] or layouts[:1]


@dataclass
class _Variable:
    place: str
    facts: dict[str, Any] = field(default_factory=dict)
    stated_in: dict[str, Entry] = field(default_factory=dict)
    numbers: list[tuple[Entry, float]] = field(default_factory=list)
    headed: set[float] = field(default_factory=set)
    used: set[float] = field(default_factory=set)


class _Reader:
    def __init__(self, study: StudyBuilder, choices: Choices) -> None:
        self.study, self.choices = study, choices
        self.variables: dict[str, _Variable] = {}

    def read(self, statements: Sequence[Statement]) -> StudyFile:
        self._unify_spellings(statements)
        for each in statements:
            self._read_words(each)
        self._ask_for_scales()
        quantiles = [self._read_numbers(each) for each in statements]
        self._add_items()
        for each, own in zip(statements, quantiles, strict=True):
            if each.expert and own is not None and (item := self.study.items.get(each.variable)):
                self.study.add_answer(
                    each.place, each.expert, item.id, (*map(own.get, item.levels),)
                )
        return self.study.finish()

    def _unify_spellings(self, statements: Sequence[Statement]) -> None:
        """Case and spacing do not count, unless the table itself tells two names apart by them."""
        pairs = {(each.expert, each.variable) for each in statements if each.expert}
        if len({(name_key(expert), name_key(variable)) for expert, variable in pairs}) < len(pairs):
            return
        spellings = Spellings(self.study.notices)
        for each in statements:
            each.variable = spellings.first(each.place, each.variable, kind="variable")
            each.expert = spellings.first(each.place, each.expert, kind="expert")

    def _read_words(self, statement: Statement) -> None:
        variable = self.variables.setdefault(statement.variable, _Variable(statement.place))
        for role, entry in statement.facts.items():
            if role not in NUMERIC_FACTS:
                try:
                    word = read_scale(entry.text) if role == "scale" else str(entry.text)
                    self._state(statement.variable, role, word, entry)
                except Refused as refusal:
                    self.study.problems.append(f"{entry.place}: {refusal}")
                    variable.facts.setdefault(role, "uniform")
        if statement.expert:
            named = (*self.study.groups.get(statement.expert, ()), statement.groups)
            self.study.groups[statement.expert] = tuple(split_names(",".join(named)))

    def _ask_for_scales(self) -> None:
        lacking = {name: each for name, each in self.variables.items() if "scale" not in each.facts}
        if not lacking:
            return
        scale = self.choices.ask(
            "scale",
            f"The scale of {listing(list(lacking), 3)}",
            SCALES,
            help="Logarithmic suits values that span orders of magnitude.",
        )
        if scale:
            self.study.notices.append(f"As chosen, {listing(list(lacking))}: scale {scale}.")
        else:
            self.study.problems.append(
                f"{next(iter(lacking.values())).place}: no scale is given for "
                f"{listing(list(lacking))}. Choose one, or add a column with uni, log or hep."
            )
        for each in lacking.values():
            each.facts["scale"] = read_scale(scale)

    def _read_numbers(self, statement: Statement) -> dict[float, float] | None:
        """The quantiles that are given; None if one cannot be read."""
        variable = self.variables[statement.variable]
        for role, entry in statement.facts.items():
            if role in NUMERIC_FACTS and (value := self._number(variable, entry, role)) is not None:
                self._state(statement.variable, role, value, entry)
        given = {p: entry for p, entry in statement.quantiles.items() if not is_missing(entry.text)}
        variable.headed |= statement.quantiles.keys()
        variable.used |= given.keys()
        read = {p: q for p, e in given.items() if (q := self._number(variable, e)) is not None}
        return read if len(read) == len(given) else None

    def _number(self, variable: _Variable, entry: Entry, role: str = "") -> float | None:
        is_overshoot = role.startswith("overshoot")
        unit = "" if is_overshoot else variable.facts.get("unit", "")
        is_share = variable.facts["scale"] == "task" or (entry.text.endswith("%") and unit != "%")
        if role in ("lower", "upper") and entry.text.casefold().lstrip("+-") in ("inf", "∞"):
            return None
        try:
            value = read_number(entry.text, probability=is_share, unit=unit, mark=entry.layout.mark)
        except Refused as refusal:
            if not is_missing(entry.text):
                self.study.problems.append(f"{entry.place}: {refusal}")
            return None
        variable.numbers += [(entry, value)] * (not is_overshoot)
        return value

    def _state(self, name: str, role: str, value: object, entry: Entry) -> None:
        """A variable's facts may be given once or on each row, but must not differ."""
        variable = self.variables[name]
        first = variable.stated_in.setdefault(role, entry)
        if variable.facts.setdefault(role, value) != value and first is not entry:
            where = f"row {first.line}" if first.layout is entry.layout else first.place
            self.study.problems.append(f"{entry.place}: {name} has another value in {where}.")

    def _add_items(self) -> None:
        seeds = [each for each in self.variables.values() if "realization" in each.facts]
        seed_levels = set[float]().union(*(seed.used for seed in seeds))
        every = set[float]().union(*(each.headed for each in self.variables.values()))
        notices: dict[str, list[str]] = defaultdict(list)
        for name, variable in self.variables.items():
            own = seed_levels if "realization" in variable.facts else variable.used
            levels = tuple(sorted(own if len(own) > 1 else every))
            if not variable.headed:
                notices["left out, for having no answers"].append(name)
                continue
            if set(levels) != every:
                shown = listing([percent(level) for level in levels], most=len(levels))
                notices[f"read with the levels {shown} only"].append(name)
            for remark in _remarks(variable):
                notices[remark].append(name)
            if problem := _problem(name, variable):
                self.study.problems.append(problem)
            else:
                self._add_item(name, variable, levels)
        self.study.notices += [
            f"{listing(names)} {'is' if len(names) == 1 else 'are'} {remark}."
            for remark, names in notices.items()
        ]

    def _add_item(self, name: str, variable: _Variable, levels: tuple[float, ...]) -> None:
        facts = variable.facts
        task, bounds = facts["scale"] == "task", {r: facts.get(r) for r in NUMERIC_FACTS}
        if task:
            bounds["upper"] = min(1.0, facts.get("upper", 1.0))
        self.study.add_item(
            variable.place,
            Item(name, levels=levels, log=facts["scale"] != "uniform", **bounds),
            Wording(facts.get("question", ""), facts.get("unit", ""), task),
        )


def _problem(name: str, variable: _Variable) -> str | None:
    scale, unit = variable.facts["scale"], variable.facts.get("unit")
    if variable.facts.get("lower", 0) < 0 and scale != "uniform":
        return f"{variable.place}: {name} is on a log scale, which has no bound below 0."
    if scale == "task" and unit == "%":
        return f"{variable.place}: {name} is a probability, so its unit cannot be %."
    shares = [entry for entry, _ in variable.numbers if entry.text.endswith("%")]
    large = [e for e, value in variable.numbers if abs(value) > 1 and not e.text.endswith("%")]
    if shares and large and unit != "%" and scale != "task":
        return (
            f"{shares[0].place}: “{shares[0].text}” is a percentage, but {name} also has the plain "
            f"number {large[0].text}. Give it the unit %, or write all its numbers alike."
        )
    return None


def _remarks(variable: _Variable) -> list[str]:
    entries = [entry for entry, _ in variable.numbers]
    in_percent = any(entry.text.endswith("%") for entry in entries)
    remarks = []
    if variable.facts.get("unit") != "%":
        if in_percent and variable.facts["scale"] != "task":
            remarks.append("read with 5% as 0.05, since the unit is not %")
    elif (
        entries
        and not in_percent
        and all(isinstance(e.text, Exact) and abs(value) <= 1 for e, value in variable.numbers)
    ):
        remarks.append(
            "in % but never above 1. If the cells are formatted as percentages in an XLS file, "
            "save it as XLSX: they would be read 100 times too small"
        )
    if any(value in (-999.5, -999.6) for _, value in variable.numbers):
        remarks.append(
            "given EXCALIBUR's mark for a missing value, which a table takes as a number. Leave "
            "such a cell empty"
        )
    return remarks
