"""elicitr's rounds: a sheet or a file for each. The best estimate comes after the maximum."""

import re
from collections.abc import Sequence

from elicit.errors import Refused
from elicit.exchange.formats.elicitr_blocks import (
    KINDS,
    Block,
    blocks_by_heading,
    blocks_by_position,
    names_parts,
    rough_number,
    tidied,
    value_titles,
)
from elicit.exchange.formats.interval_file import IntervalFile, IntervalRound
from elicit.exchange.formats.quantile_headings import QuantileHeadings
from elicit.exchange.formats.study_file import LONGEST_CODE, MOST_CELLS
from elicit.exchange.formats.writing import loss
from elicit.text.choices import Choices
from elicit.text.display import editable, listing
from elicit.text.numbers import read_number
from elicit.text.reading import Row, heading, is_missing
from elicit.text.sources import Grid, Source
from elicit.text.spellings import Spellings
from scoring.methods import InvalidInput
from scoring.methods.four_step import Answer, Item, Settings, standardise

MOST_ROUNDS = 20
_ROUND = re.compile(r"round[ _-]?(\d{1,3})", re.I)
_CATEGORICAL = {"option", "category", "confidence", "estimate"}
_LEVEL = f"{Settings().level:g}"
_CONFIDENCES = {
    _LEVEL: f"{_LEVEL}%, so that they are averaged as given",
    "90": "90%",
    "100": "100%",
    "omit": "None: leave them out",
}
_RANGES = {"share": "A probability, from 0 to 1", "any": "Any number"}

# By expert: the place of their row, and their numbers by part.
Given = dict[str, tuple[str, dict[str, float]]]


def tables_in(source: Source) -> list[Grid]:
    """Those headed as elicitr's are, or else sheets called Round 1, 2 of names and numbers."""
    if found := source.tables(lambda titles: names_parts(titles) or _is_categorical(titles)):
        return found
    is_in_rounds = any(_ROUND.fullmatch(sheet.title) for sheet in source.sheets())
    if not is_in_rounds or source.tables(QuantileHeadings().is_header):
        return []
    tables = source.tables(lambda titles: sum(map(bool, titles)) > 1)
    return [table for table in tables if _ROUND.fullmatch(table.sheet) and _is_numeric(table)]


def read_elicitr(sources: Sequence[Source], choices: Choices) -> IntervalFile:
    found = {source.name: tables_in(source) for source in sources}
    if odd := [name for name, tables in found.items() if not tables]:
        raise Refused(f"{listing(odd)}: found no round of elicitr. Give one study at a time.")
    tables = sorted((table for own in found.values() for table in own), key=_round_number)
    if categorical := [table.name for table in tables if _is_categorical(table.header.cells)]:
        raise Refused(
            f"{categorical[0]} is a categorical study of elicitr. Elicit has no method that "
            "shares a total among categories, so it reads continuous studies only."
        )
    if len(tables) > MOST_ROUNDS:
        raise Refused(f"{sources[0].name}: a study may have {MOST_ROUNDS} rounds.")
    return _Reader(tables, choices).read()


def _is_categorical(titles: Sequence[str]) -> bool:
    return set(map(heading, titles)) >= _CATEGORICAL


def _is_numeric(table: Grid) -> bool:
    cells = [c for row in tidied(table)[0].rows[:50] for c in row.cells[1:] if not is_missing(c)]
    return sum(rough_number(cell) is not None for cell in cells) > 0.9 * len(cells)


def _round_number(table: Grid) -> int:
    match = _ROUND.search(table.sheet) or _ROUND.search(table.source.name)
    return int(match[1]) if match else 0


class _Reader:
    def __init__(self, tables: list[Grid], choices: Choices) -> None:
        self.tables, self.choices = list[Grid](), choices
        self.problems, self.notices = list[str](), list[str]()
        self.spellings = Spellings(self.notices)
        for table, unused in map(tidied, tables):
            self.tables.append(table)
            self.notices += loss(f"In {table.name}, these columns were not used", unused)

    def read(self) -> IntervalFile:
        layouts, rows = self._layouts(), [self._rows(table) for table in self.tables]
        experts = tuple(dict.fromkeys(name for own in rows for name in own))
        if not experts:
            raise Refused(*self.problems or [f"{self.tables[0].name} holds no answers."])
        if len(experts) * len(layouts[0]) > MOST_CELLS:
            raise Refused(f"{self.tables[0].name} has more answers than can be scored.")
        marks = [self._mark(table) for table in self.tables]
        rounds: list[IntervalRound] = [{name: {} for name in own} for own in rows]
        items = []
        for code, block in layouts[0].items():
            given = [
                self._numbers(table, own, layout[code], mark)
                for table, own, layout, mark in zip(self.tables, rows, layouts, marks, strict=True)
            ]
            items.append(self._add(block, given, rounds))
        if self.problems:
            raise Refused(*self.problems)
        if len(rows) > 1:
            order = listing([table.sheet or table.name for table in self.tables], MOST_ROUNDS)
            self.notices.append(f"The rounds are taken in the order {order}.")
            self.notices += loss(
                "Not in every round, so their last answers stand",
                (name for name in experts if not all(name in own for own in rows)),
            )
        self.notices.append("The file gives no units or scales: all variables are uniform.")
        return IntervalFile(
            name=self.tables[0].source.name,
            items=tuple(items),
            questions={code: block.question for code, block in layouts[0].items()},
            experts=experts,
            rounds=tuple(rounds),
            notices=tuple(self.notices),
        )

    def _layouts(self) -> list[dict[str, Block]]:
        """For each round, by variable."""
        first = self.tables[0]
        named = blocks_by_heading(first)
        blocks = named or blocks_by_position(first, self.choices)
        if not blocks or any(len(block.code) > LONGEST_CODE for block in blocks):
            raise Refused(
                f"{first.place(first.header.line)}: after the name, give columns such as "
                f"var1_best, with variables' ids of at most {LONGEST_CODE} characters."
            )
        if not named:
            told = (f"{b.code}: {KINDS[' '.join(b.columns)].lower()}" for b in blocks)
            self.notices.append(f"The columns are read by position. {'; '.join(told)}.")
        layouts = []
        for table in self.tables:
            own = (named and blocks_by_heading(table)) or blocks
            parts = [{b.code: set(b.columns) for b in each} for each in (own, blocks)]
            if parts[0] != parts[1] or len(value_titles(table)) != len(value_titles(first)):
                raise Refused(
                    f"{table.place(table.header.line)}: its columns differ from those of "
                    f"{first.name}. Every round asks the same."
                )
            layouts.append({block.code: block for block in own})
        return layouts

    def _rows(self, table: Grid) -> dict[str, Row]:
        """Each expert's last."""
        rows, repeated = dict[str, Row](), []
        for row in table.rows:
            place = table.place(row.line)
            if is_missing(row.cell(0)):
                self.problems.append(f"{place}: the name is missing.")
            elif len(row.cells) > len(table.header.cells):
                self.problems.append(f"{place}: more cells than the header has.")
            else:
                name = self.spellings.first(place, row.cell(0), kind="expert")
                repeated += [name] * (name in rows)
                rows[name] = row
        if not table.rows:
            self.notices.append(f"{table.name} holds no answers.")
        self.notices += loss(f"In {table.name}, the last of several rows counts for", repeated)
        return rows

    def _mark(self, table: Grid) -> str:
        cells = [cell for row in table.rows for cell in row.cells[1:]]
        self.notices += table.notes(cells)
        return table.mark(cells)

    def _numbers(self, table: Grid, rows: dict[str, Row], block: Block, mark: str) -> Given:
        found, columns = {}, block.columns
        for name, row in rows.items():
            place, numbers = f"{table.place(row.line)}, {block.code}", {}
            if missing := [part for part, n in columns.items() if is_missing(row.cell(n))]:
                if len(missing) < len(columns):
                    self.problems.append(
                        f"{place}: it lacks {listing(missing)}. Fill the block, or leave it empty."
                    )
                continue
            for part, n in columns.items():
                cell, unit = row.cell(n), "%" * (part == "conf")
                try:
                    is_share = cell.endswith("%") and not unit
                    numbers[part] = read_number(cell, probability=is_share, unit=unit, mark=mark)
                except Refused as refusal:
                    self.problems.append(f"{table.place(row.line, n)}: {refusal}")
            if len(numbers) == len(columns):
                found[name] = place, numbers
        return found

    def _add(self, block: Block, given: list[Given], rounds: list[IntervalRound]) -> Item:
        code = block.code
        if "min" not in block.columns:
            self._note_best_guesses(code, given)
            return Item(code)
        confidence = "" if "conf" in block.columns else self._ask_confidence(code)
        if confidence == "omit":
            return Item(code)
        item = self._item(code, given)
        for number, (own, round) in enumerate(zip(given, rounds, strict=True), 1):
            for name, (place, parts) in own.items():
                answer = Answer(
                    lowest=parts["min"],
                    highest=parts["max"],
                    best=parts["best"],
                    confidence=float(confidence or parts["conf"]),
                )
                if answer.lowest == answer.best == answer.highest and self._omits_points():
                    self.notices.append(
                        f"As chosen, the answer of {name} on {code} in round {number} is left "
                        f"out: its interval is the one value {editable(answer.best)}."
                    )
                    continue
                try:
                    standardise(answer, item, Settings().level)
                    round[name][code] = answer
                except InvalidInput as problem:
                    self.problems.append(f"{place}: {problem}")
        return item

    def _note_best_guesses(self, code: str, given: list[Given]) -> None:
        told = (
            f"Round {number}: "
            + ", ".join(f"{name} {editable(parts['best'])}" for name, (_, parts) in own.items())
            for number, own in enumerate(given, 1)
            if own
        )
        lead = (
            f"{code} has best guesses alone, which no method here pools. The variable is made, "
            "and its answers are kept in this note only"
        )
        self.notices.append(". ".join([lead, *told]) + ".")

    def _ask_confidence(self, code: str) -> str:
        chosen = self.choices.ask(
            f"confidence:{code}",
            f"Confidence in the intervals of {code}",
            _CONFIDENCES,
            usual=_LEVEL,
            help="The file gives none, and a four-step answer needs one.",
        )
        taken = (
            "Its answers are left out"
            if chosen == "omit"
            else f"It is taken as {_CONFIDENCES[chosen]}"
        )
        self.notices.append(f"The experts stated no confidence on {code}. {taken}.")
        return chosen

    def _item(self, code: str, given: list[Given]) -> Item:
        """elicitr is told which variables are probabilities; its files do not say."""
        ends = [parts[end] for own in given for _, parts in own.values() for end in ("min", "max")]
        if not ends or not all(0 <= end <= 1 for end in ends):
            return Item(code)
        if self.choices.ask(f"range:{code}", f"{code} is", _RANGES, usual="share") != "share":
            return Item(code)
        self.notices.append(f"{code} is taken as a probability: its intervals stop at 0 and 1.")
        return Item(code, lower=0.0, upper=1.0)

    def _omits_points(self) -> bool:
        options = {"omit": "Leave those answers out"}
        return bool(self.choices.ask("ties", "Intervals with no width", options))
