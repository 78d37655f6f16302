"""The model forwards: from p and k to the chances of errors. Both may be arrays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from scipy.stats import binom

from ._data import Compared, Level

MOST_UNITS = 12
THERP_LEVELS = {"zero": 0, "low": 1 / 20, "moderate": 1 / 7, "high": 1 / 2, "complete": 1}

# A float or an array of them.
Chance = Any


def conditionals(units: int, p: Chance, k: Chance) -> list[tuple[Chance, Chance]]:
    """The chances of an error and of a success after a run of j errors: c(j) and 1 − c(j).

    Each is built by sums and products of positive terms, so neither cancels for tiny p.
    """
    found = [(p, 1 - p)]
    for _ in range(units - 1):
        error, success = found[-1]
        found.append((error + k * success, success * (1 - k)))
    return found


def count_probabilities(units: int, p: Chance, k: Chance) -> list[Chance]:
    """The chances of 0 to `units` errors."""
    after = conditionals(units, p, k)
    return _counts(units, after[0], after)


def system_failure(
    units: int, need: int, p: Chance, k: Chance, outer: Sequence[Level] = ()
) -> Chance:
    """The chance that fewer than `need` units work. It serves each outer level as its p."""
    failure = _tail(count_probabilities(units, p, k), need)
    return (
        system_failure(outer[0].units, outer[0].need, failure, outer[0].k, outer[1:])
        if outer
        else failure
    )


def sequence_probability(sequence: str, p: Chance, k: Chance) -> Chance:
    after, chance = conditionals(len(sequence), p, k), 1.0
    for run, is_error in runs(sequence):
        chance = chance * after[run][not is_error]
    return chance


def runs(sequence: str) -> Iterator[tuple[int, bool]]:
    """For each action: the errors just before it, and whether it is one."""
    run = 0
    for mark in sequence:
        yield run, mark == "1"
        run = run + 1 if mark == "1" else 0


def therp(units: int, need: int, p: float, level: float, *, resets: bool) -> float:
    """After a success THERP returns to p, as the report has it, or by its own rule to p(1 − d)."""
    after_error, after_success = p + level * (1 - p), p * (1 if resets else 1 - level)
    after = [(after_success, 1 - after_success), *[(after_error, (1 - p) * (1 - level))] * units]
    return float(_tail(_counts(units, (p, 1 - p), after), need))


def beta_factor(units: int, need: int, p: float, beta: float) -> float:
    return float(beta * p + (1 - beta * p) * binom.sf(units - need, units, (1 - beta) * p))


def comparisons(units: int, need: int, p: float, k: float) -> Iterator[Compared]:
    yield Compared("This model", system_failure(units, need, p, k))
    yield Compared("Independence", system_failure(units, need, p, 0))
    yield Compared("Complete dependence", p)
    yield Compared("Beta factor, with β = k", beta_factor(units, need, p, k))
    # With one unit needed every action must fail, so what follows a success does not matter.
    for resets in (True, False)[: 1 + (need > 1)]:
        rule = (", back to p after a success" if resets else ", lower after a success") * (need > 1)
        for name, level in THERP_LEVELS.items():
            yield Compared(
                f"THERP, {name} dependence{rule}", therp(units, need, p, level, resets=resets)
            )


def _counts(
    units: int, first: tuple[Chance, Chance], after: Sequence[tuple[Chance, Chance]]
) -> list[Chance]:
    states: dict[tuple[int, int], Chance] = {(1, 1): first[0], (0, 0): first[1]}
    for _ in range(units - 1):
        following: dict[tuple[int, int], Chance] = defaultdict(float)
        for (errors, run), weight in states.items():
            following[errors + 1, run + 1] += weight * after[run][0]
            following[errors, 0] += weight * after[run][1]
        states = following
    return [
        sum(weight for (errors, _), weight in states.items() if errors == n)
        for n in range(units + 1)
    ]


def _tail(chances: Sequence[Chance], need: int) -> Chance:
    return sum(chances[len(chances) - need :])
