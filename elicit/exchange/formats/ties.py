"""Tied quantiles, which the classical model cannot score: left out or set apart, as chosen."""

import math
from itertools import pairwise

from elicit.errors import Refused
from elicit.text.choices import Choices
from elicit.text.display import count
from elicit.text.numbers import read_number
from scoring.methods.classical import Item

WAYS = {"omit": "Leave those answers out", "separate": "Set the tied values slightly apart"}
USUAL_GAP, WIDEST_GAP = "1", 10


class Ties:
    def __init__(self, choices: Choices) -> None:
        self._choices, self._changes = choices, list[str]()

    def settle(self, expert: str, item: Item, tied: tuple[float, ...]) -> tuple[float, ...] | None:
        """What stands for a tied answer. Until the user chooses it is unchanged, and so refused."""
        way = self._way()
        if not way:
            return tied
        settled = separate(item, tied, self._gap() / 100) if way == "separate" else None
        shown = [", ".join(f"{q:.10g}" for q in each) for each in (tied, settled) if each]
        self._changes.append(f"{expert} on {item.id} ({' → '.join(shown)})")
        return settled

    def notices(self) -> list[str]:
        """The choice and every answer that it changed, for the record."""
        if not self._changes:
            return []
        done = "left out"
        if self._way() == "separate":
            done = f"set apart by {self._gap():g}% of the answer's width"
        answers = count(len(self._changes), "answer")
        return [f"As chosen, tied quantiles were {done} in {answers}: {'; '.join(self._changes)}."]

    def _way(self) -> str:
        return self._choices.ask(
            "ties",
            "Tied quantiles",
            WAYS,
            help="Equal quantiles cannot be scored. Your choice goes on the study's record.",
        )

    def _gap(self) -> float:
        typed = self._choices.ask(
            "gap",
            "Gap, in % of the answer's width",
            {},
            usual=USUAL_GAP,
            help="The median stays put. A narrower gap makes the expert look more informative.",
        )
        gap = read_number(typed, unit="%")
        if not 0 < gap <= WIDEST_GAP:
            raise Refused(
                f"The gap between tied quantiles must be above 0 and at most {WIDEST_GAP}%."
            )
        return gap


def is_tied(item: Item, quantiles: tuple[float, ...]) -> bool:
    """Whether ties are the answer's only fault of order or sign."""
    steps = list(pairwise(quantiles))
    in_order = all(a <= b for a, b in steps) and not (item.log and quantiles[0] <= 0)
    return in_order and any(a == b for a, b in steps)


def separate(item: Item, quantiles: tuple[float, ...], share: float) -> tuple[float, ...]:
    """Move ties outwards from the median, on the variable's scale; inwards only from a bound."""
    there, back = (math.log, math.exp) if item.log else (float, float)
    given = [there(q) for q in quantiles]
    # An answer of one value has no width, so the value itself gives the size.
    gap = share * (given[-1] - given[0] or (1 if item.log else abs(given[0]) or 1))
    middle = min(range(len(given)), key=lambda index: abs(item.levels[index] - 0.5))
    moved = list(given)
    upwards, downwards = range(1, len(given)), range(len(given) - 2, -1, -1)

    def push(indices: range, sign: int) -> None:
        for index in indices:
            if sign * (moved[index] - moved[index - sign]) <= 0:
                moved[index] = moved[index - sign] + sign * gap

    push(upwards[middle:], 1)
    push(downwards[len(given) - 1 - middle :], -1)
    if item.upper is not None and quantiles[-1] <= item.upper <= back(moved[-1]):
        moved[-1] = given[-1]
        push(downwards, -1)
    if item.lower is not None and quantiles[0] >= item.lower >= back(moved[0]):
        moved[0] = given[0]
        push(upwards, 1)
    return tuple(
        q if new == old else float(f"{back(new):.12g}")
        for q, old, new in zip(quantiles, given, moved, strict=True)
    )
