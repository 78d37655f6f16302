"""Answers to the five scaling procedures as tables: one layout for each kind of judgment."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.records import ORDINAL_ENDINGS, Record
from elicit.text.sources import Source
from scoring.methods.scaling import Choice, Estimate, Expert, Grade, Limits, Rating, Ratio, Weight
from scoring.methods.wording import titled

# What a row says: the field of Expert, what the answer is about, and the answer.
Said = tuple[str, Hashable, Any]
_PAIR = ("more_likely", "less_likely")


@dataclass(frozen=True)
class Answers:
    tasks: tuple[str, ...]
    experts: tuple[Expert, ...]
    notes: list[str]


@dataclass(frozen=True)
class Layout:
    words: tuple[str, ...]
    numbers: tuple[str, ...]
    read_row: Callable[[Record], Iterator[Said]]
    optional: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return ("expert", *self.words, *self.numbers)

    @property
    def headings(self) -> Columns:
        return Columns(
            ("expert", *self.words),
            (*self.numbers, *self.optional),
            self.optional,
            may_be_wide=self.words == ("task",),
        )

    def read(self, source: Source) -> Answers:
        """A row whose answer is empty is a missing answer."""
        records, notes = self.headings.read(source)
        said: dict[str, dict[str, dict[Hashable, Any]]] = defaultdict(lambda: defaultdict(dict))
        problems: list[str] = []
        for record in records:
            try:
                for kind, about, answer in self.read_row(record):
                    own = said[record.text("expert")][kind]
                    # A weight may be repeated on each of its factor's rows.
                    if about in own and (kind != "weights" or own[about] != answer):
                        raise Refused(
                            f"{record.place}: "
                            f"{titled('expert', record.text('expert'))} has answered this on "
                            "an earlier row."
                        )
                    own[about] = answer
            except Refused as refusal:
                problems += refusal.problems
        if problems or not said:
            raise Refused(*problems or [f"{source.name} holds no answers."])
        named = (
            record.cells[column] for record in records for column in self.words if column != "psf"
        )
        experts = (
            Expert(expert, **{kind: tuple(own.values()) for kind, own in kinds.items()})
            for expert, kinds in said.items()
        )
        return Answers(tuple(dict.fromkeys(filter(None, named))), tuple(experts), notes)


def _pair(record: Record) -> tuple[str, str]:
    more, less = map(record.text, _PAIR)
    if more == less:
        raise Refused(f"{record.place}: {more} is compared with itself.")
    return more, less


def _require(record: Record, column: str, is_possible: bool, needed: str) -> None:
    if not is_possible:
        raise Refused(f"{record.place}, column {column}: it must be {needed}.")


def _probability(record: Record, column: str) -> float:
    value = record.number(column, probability=True)
    _require(record, column, 0 < value < 1, "above 0 and below 1")
    return value


def _paired(record: Record) -> Iterator[Said]:
    if any(record.cells[column] for column in _PAIR):
        yield "choices", frozenset(pair := _pair(record)), Choice(*pair)


def _rating(record: Record) -> Iterator[Said]:
    if not record.is_missing("rating"):
        yield "grades", record.text("task"), Grade(record.text("task"), record.points("rating"))


def _ranking(record: Record) -> Iterator[Said]:
    if not record.is_missing("rank"):
        rank = record.number_before("rank", ORDINAL_ENDINGS)
        _require(record, "rank", rank >= 1, "1 or more")
        yield "grades", record.text("task"), Grade(record.text("task"), -rank)


def ranks_of(answers: Expert) -> dict[str, float]:
    """As a file of rankings gave them."""
    return {grade.task: -grade.value for grade in answers.grades}


def _direct(record: Record) -> Iterator[Said]:
    hep = None if record.is_missing("hep") else _probability(record, "hep")
    if hep:
        yield "estimates", record.text("task"), Estimate(record.text("task"), hep)
    if not (record.is_missing("lower") and record.is_missing("upper")):
        lower, upper = _probability(record, "lower"), _probability(record, "upper")
        if lower >= upper or not lower <= (hep or lower) <= upper:
            raise Refused(f"{record.place}: the limits must rise, and enclose the HEP.")
        yield "limits", record.text("task"), Limits(record.text("task"), lower, upper)


def _indirect(record: Record) -> Iterator[Said]:
    if not record.is_missing("ratio"):
        pair, ratio = _pair(record), record.number_before("ratio", ("x", "×", ":1", "times"))
        _require(record, "ratio", ratio > 0, "above 0")
        yield "ratios", frozenset(pair), Ratio(*pair, ratio)


def _utility(record: Record) -> Iterator[Said]:
    if not record.is_missing("weight"):
        weight = record.points("weight")
        _require(record, "weight", weight > 0, "above 0")
        yield "weights", record.text("psf"), Weight(record.text("psf"), weight)
    if not record.is_missing("rating"):
        about, rating = (record.text("task"), record.text("psf")), record.points("rating")
        _require(record, "rating", 0 <= rating <= 100, "from 0 to 100")
        yield "ratings", about, Rating(*about, rating)


LAYOUTS = {
    "paired": Layout(_PAIR, (), _paired),
    "rating": Layout(("task",), ("rating",), _rating),
    "ranking": Layout(("task",), ("rank",), _ranking),
    "direct": Layout(("task",), ("hep",), _direct, ("lower", "upper")),
    "indirect": Layout(_PAIR, ("ratio",), _indirect),
    "utility": Layout(("task", "psf"), ("rating", "weight"), _utility),
}
