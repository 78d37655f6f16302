"""What the facilitator knows beforehand, and what a method answers to it."""

import math
from dataclasses import dataclass, field
from typing import Literal

from elicit.text.display import listing

# Exhibit 2-2 of NUREG/CR-2743 ranks its procedures on these.
CRITERIA = (
    "Judgment quality",
    "Collection effort",
    "Empirical support",
    "Acceptability",
    "Theory",
    "Processing",
)


@dataclass(frozen=True, kw_only=True)
class Situation:
    """`tasks` includes the anchors. The HEPs may span `decades`, and are wanted within `factor`."""

    experts: int
    tasks: int
    anchors: int
    seeds: int = 0
    minutes: int = 60
    can_meet: bool = True
    size: Literal["unknown", "small", "large"] = "unknown"
    circumstances: frozenset[str] = frozenset()
    decades: float = 2
    factor: float = 2


@dataclass(kw_only=True)
class Advice:
    """`usual_place` orders methods with equal reasons. `ranks` follows CRITERIA; 1 is best."""

    usual_place: int
    judgments: int
    minutes_each: float
    panel: str
    protocol: str = ""
    ranks: tuple[int | None, ...] = ()
    pros: list[str] = field(default_factory=list)
    cons: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Only missing anchors rule a method out.
    exclusion: str = ""
    # These two outweigh any number of other reasons: too few experts to give a result, and how
    # many times the time would have to double.
    lacks_experts: bool = False
    overrun: int = 0

    @property
    def minutes(self) -> int:
        return max(1, round(self.judgments * self.minutes_each))

    @property
    def strengths(self) -> str:
        best = [name.lower() for name, rank in zip(CRITERIA, self.ranks, strict=False) if rank == 1]
        return f"The report ranks it first on {listing(best)}." * bool(best)

    @property
    def order(self) -> tuple[int, ...]:
        balance = len(self.cons) - len(self.pros)
        return bool(self.exclusion), self.lacks_experts, self.overrun, balance, self.usual_place

    def needs_two_experts(self, situation: Situation, reason: str) -> None:
        if situation.experts < 2:
            self.lacks_experts = True
            self.cons.append(reason)

    def needs_anchors(self, situation: Situation, needed: int) -> None:
        if situation.anchors < needed:
            known = "a task" if needed == 1 else "two tasks"
            self.exclusion = (
                f"It needs {known} of known HEP. Estimate the missing ones directly, and use "
                "those as anchors."
            )

    def check_time(self, situation: Situation) -> None:
        if self.minutes > situation.minutes:
            self.overrun = int(math.log2(self.minutes / situation.minutes))
            self.cons.append(
                f"It would take longer than the {situation.minutes} minutes that you have."
            )
