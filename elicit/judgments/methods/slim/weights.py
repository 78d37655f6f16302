"""The swings that are weighed, the weights as they are stored, and what to warn of in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from elicit.judgments.methods.slim.factors import Factor
from elicit.studies.definition import Definition
from elicit.text.display import listing
from scoring.methods import slim


@dataclass(frozen=True)
class Swing:
    """`near` and `far` are the distances from the ideal point that count as best and worst."""

    subject: str
    factor: Factor
    ideal: int
    near: int
    far: int

    @property
    def best(self) -> str:
        return self.rating_at(1)

    @property
    def worst(self) -> str:
        return self.rating_at(0)

    def rating_at(self, utility: float) -> str:
        """`3 or 7`, where the scale reaches that far on both sides of the ideal."""
        distance = self.far - utility * (self.far - self.near)
        ratings = sorted({self.ideal - distance, self.ideal + distance})
        return " or ".join(f"{rating:.2g}" for rating in ratings if 1 <= rating <= 9)

    def utility_of(self, rating: float) -> float:
        return (self.far - abs(rating - self.ideal)) / (self.far - self.near)


@dataclass(frozen=True, kw_only=True)
class Weighing(Definition):
    swings: tuple[Swing, ...]
    mode: slim.Mode
    # Weights stay valid whichever way they were reached.
    technique: str = field(compare=False)


@dataclass(frozen=True)
class Weights:
    """By the factor's subject, with the numbers that led to them by field. A pool has the
    members' own answers instead."""

    shares: dict[str, float]
    technique: str
    numbers: dict[str, float] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    pooled_from: "tuple[Weights, ...]" = ()

    def warnings(self, swings: Sequence[Swing]) -> list[str]:
        if self.technique == "lottery":
            return non_additive([self.numbers])
        vetoed = [
            f"“{swing.factor.name}”"
            for swing in swings
            if not self.shares[swing.subject]
            and any(each.shares[swing.subject] for each in self.pooled_from)
        ]
        veto = (
            f"A member's 0 takes all the weight from {listing(vetoed)} in the geometric mean, "
            "though others gave it some."
        )
        lotteries = [each.numbers for each in self.pooled_from if each.technique == "lottery"]
        return [veto] * bool(vetoed) + non_additive(
            lotteries, "In the members' private answers, the"
        )


def non_additive(lotteries: Sequence[Mapping[str, float]], opening: str = "The") -> list[str]:
    """A warning, if any of these sets of percentages calls for one."""
    sums = [
        f"{sum(each.values()):g}%"
        for each in lotteries
        if not slim.is_additive([chance / 100 for chance in each.values()])
    ]
    warning = (
        f"{opening} lotteries' chances add up to {listing(sums)}, outside 80 to 120%. "
        "The factors may not simply add up, as the index assumes."
    )
    return [warning] * bool(sums)
