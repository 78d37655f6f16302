"""Delphi's feedback statistics and stopping rules, for one question."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

__all__ = ["Rules", "Summary", "summarise"]

FEWEST_RESPONDENTS = 3
_ROUNDING = 1e-12

Stop = Literal["consensus", "stable", "round limit"]


@dataclass(frozen=True, kw_only=True)
class Rules:
    """`iqr_limit` is a difference or, on a log scale, a ratio. None turns consensus off."""

    iqr_limit: float | None = None
    changed_share_limit: float = 0.15
    most_rounds: int = 4


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Statistics are None with fewer than three respondents. `lost` answered the round before."""

    respondents: int
    lost: int
    quartiles: tuple[float, float, float] | None
    iqr: float | None
    share_changed: float | None
    stop: Stop | None


def summarise(
    rounds: Sequence[Mapping[str, float]], rules: Rules | None = None, *, log: bool = False
) -> list[Summary]:
    """One summary per round of answers by expert. Quartiles interpolate at (n − 1)p.

    From round two a question stops on the first that holds: consensus, stable, round limit.
    """
    summaries = []
    before: Mapping[str, float] = {}
    for number, answers in enumerate(rounds, 1):
        quartiles = iqr = changed = None
        if len(answers) >= FEWEST_RESPONDENTS:
            low, _, high = quartiles = _quartiles(list(answers.values()), log)
            iqr = high / low if log else high - low
        returning = answers.keys() & before.keys()
        if len(returning) >= FEWEST_RESPONDENTS:
            changed = sum(answers[name] != before[name] for name in returning) / len(returning)
        summaries.append(
            Summary(
                respondents=len(answers),
                lost=len(before.keys() - answers.keys()),
                quartiles=quartiles,
                iqr=iqr,
                share_changed=changed,
                stop=_stop(number, iqr, changed, rules or Rules()),
            )
        )
        before = answers
    return summaries


def _quartiles(values: list[float], log: bool) -> tuple[float, float, float]:
    found = np.quantile(np.log(values) if log else values, [0.25, 0.5, 0.75])
    low, middle, high = (np.exp(found) if log else found).tolist()
    return low, middle, high


def _stop(number: int, iqr: float | None, changed: float | None, rules: Rules) -> Stop | None:
    if number < 2:
        return None
    if _at_most(iqr, rules.iqr_limit):
        return "consensus"
    if _at_most(changed, rules.changed_share_limit):
        return "stable"
    return "round limit" if number >= rules.most_rounds else None


def _at_most(value: float | None, limit: float | None) -> bool:
    if value is None or limit is None:
        return False
    return value <= limit or math.isclose(value, limit, rel_tol=_ROUNDING)
