"""What a sheet on a repeated action holds, and the quantities that each input mode needs."""

from dataclasses import dataclass, field, replace
from typing import Literal

from elicit.evidence.worksheet import Content
from elicit.text.display import count
from scoring.methods import msf

Route = Literal["observed", "table", "no_total", "parameters"]


@dataclass(frozen=True)
class Mode:
    route: Route
    title: str
    explanation: str
    # Quantities that the wording of its questions fixes.
    fixed: dict[str, float] = field(default_factory=dict)


MODES = {
    "counts": Mode(
        "observed",
        "Complete data",
        "How often the job was done, and how often it left one, two or more units wrong.",
    ),
    "sequences": Mode(
        "observed",
        "Complete data, in order",
        "Which units were left wrong on each occasion. It also tests the model's form.",
    ),
    "no_total": Mode(
        "no_total",
        "Errors known, occasions unknown",
        "The error probability on one unit comes from a handbook or the experts.",
    ),
    "some": Mode(
        "table", "Only some counts known", "The experts supply the others, for the same period."
    ),
    "table": Mode(
        "table",
        "Judgment: a full table",
        "In 1000 jobs, how many leave one unit wrong? Two?",
        {"total": 1000},
    ),
    "relative": Mode(
        "no_total",
        "Judgment: a relative table",
        "For every 10 jobs that leave one unit wrong, how many leave two?",
        {"x1": 10},
    ),
    "conditional": Mode(
        "parameters",
        "Judgment: the first error, and the next",
        "Suits the classical model, and gives a distribution.",
    ),
    "direct": Mode(
        "parameters", "Judgment: p and k", "The dependence factor k is the hardest thing to judge."
    ),
}


@dataclass(frozen=True)
class Asked:
    """A quantity, with the question that obtains it."""

    name: str
    question: str
    is_optional: bool = False

    @property
    def is_probability(self) -> bool:
        return self.name[0] in "pkc"


@dataclass(frozen=True, kw_only=True)
class Job(Content):
    """A quantity is in `numbers`, or in `variables` as the subject of the variable that asks it."""

    units: int = 2
    need: int = 1
    outer: tuple[msf.Level, ...] = ()
    mode: str = "counts"
    numbers: dict[str, float] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    sequences: tuple[tuple[str, int], ...] = ()

    def design(self) -> "Job":
        return replace(self, source="", numbers={}, sequences=())

    @property
    def how(self) -> Mode:
        return MODES[self.mode]

    @property
    def logic(self) -> str:
        inner = f"{self.need} of {count(self.units, 'unit')} must work"
        outer = (
            f"{level.need} of {level.units} such groups, with k = {level.k:g} between them"
            for level in self.outer
        )
        return "; ".join([inner, *outer]) + "."

    @property
    def asked(self) -> list[Asked]:
        p = Asked("p", "How likely is this error when the action is done on one unit alone?")
        if self.mode == "direct":
            return [
                p,
                Asked(
                    "k",
                    "From 0 (independent) to 1 (certain to repeat), what share of the remaining "
                    "chance of success does each error take from the next unit?",
                ),
            ]
        if self.mode == "conditional":
            first = Asked(
                "c1",
                "The first unit has just been done wrongly, unnoticed. How likely is the same "
                "error on the second?",
            )
            second = Asked(
                "c2",
                "The first two units have been done wrongly, unnoticed. How likely is the same "
                "error on the third?",
                True,
            )
            return [p, first, *[second] * (self.units > 2)]
        if self.mode == "sequences":
            return []
        opening = {
            "table": "In 1000 such jobs, how many leave",
            "relative": "For every 10 jobs that leave one unit wrong, how many leave",
        }.get(self.mode, "How many of the jobs left")
        counts = [
            Asked(f"x{n}", f"{opening} exactly {count(n, 'unit')} wrong?")
            for n in range(1, self.units + 1)
        ]
        first = (
            p
            if self.how.route == "no_total"
            else Asked("total", "How often was the job done in all?")
        )
        return [each for each in (first, *counts) if each.name not in self.how.fixed]


@dataclass(frozen=True)
class RepeatedInput:
    actions: msf.Actions
    target: str
