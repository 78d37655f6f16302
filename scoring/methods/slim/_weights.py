"""Weights that sum to 1, from swings, trade-offs, lotteries or several experts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from scoring.methods import InvalidInput

from ._ratings import NOISE

ADDITIVE_SUM = (0.8, 1.2)


@dataclass(frozen=True)
class TradeOff:
    """Factors by position. The weaker's weight is `tie` times the stronger's."""

    stronger: int
    weaker: int
    tie: float


def check_weight(weight: float, factor: str) -> None:
    if not 0 <= weight < math.inf:
        raise InvalidInput(f"The weight of {factor} must be a number, 0 or more.")


def normalise(points: Sequence[float]) -> tuple[float, ...]:
    """Swing points or lottery chances as shares of their sum."""
    for number, each in enumerate(points, 1):
        check_weight(each, f"PSF {number}")
    if not any(points):
        raise InvalidInput("Every weight is 0. Give at least one PSF a weight above 0.")
    largest = max(points)  # Scaled first, so that the sum cannot overflow.
    total = math.fsum(each / largest for each in points)
    return tuple(each / largest / total for each in points)


def trade_off_weights(count: int, trade_offs: Sequence[TradeOff]) -> tuple[float, ...]:
    """Weights from the `count` − 1 comparisons that connect all the factors."""
    for each in trade_offs:
        if each.stronger == each.weaker or not {each.stronger, each.weaker} <= set(range(count)):
            raise InvalidInput(f"A trade-off must compare two of the {count} PSFs.")
        if not 0 < each.tie <= 1:
            raise InvalidInput(
                f"The tie between PSFs {each.stronger + 1} and {each.weaker + 1} must be "
                "above 0 and at most 1."
            )
    if len(trade_offs) != count - 1:
        raise InvalidInput(f"{count} PSFs need {count - 1} trade-offs, not {len(trade_offs)}.")
    logs = {0: 0.0}
    for _ in trade_offs:  # Every pass reaches at least one more factor, if any can be reached.
        for each in trade_offs:
            if each.stronger in logs:
                logs.setdefault(each.weaker, logs[each.stronger] + math.log(each.tie))
            elif each.weaker in logs:
                logs[each.stronger] = logs[each.weaker] - math.log(each.tie)
    if unreached := set(range(count)) - logs.keys():
        raise InvalidInput(f"No chain of trade-offs connects PSF {min(unreached) + 1} to PSF 1.")
    largest = max(logs.values())
    return normalise([math.exp(logs[factor] - largest) for factor in range(count)])


def is_additive(chances: Sequence[float]) -> bool:
    """Whether lottery chances sum to about 1, as they do when the factors' effects add."""
    for number, chance in enumerate(chances, 1):
        if not 0 <= chance <= 1:
            raise InvalidInput(f"The chance for PSF {number} must be from 0 to 1.")
    low, high = ADDITIVE_SUM
    return low - NOISE <= math.fsum(chances) <= high + NOISE


def pool_weights(per_expert: Sequence[Sequence[float]]) -> tuple[float, ...]:
    """The normalised geometric mean. One expert's 0 makes a factor's weight 0."""
    if not per_expert:
        raise InvalidInput("Nobody has given weights yet.")
    if len({len(weights) for weights in per_expert}) > 1:
        raise InvalidInput("Every expert must weight the same PSFs.")
    by_factor = zip(*map(normalise, per_expert), strict=True)
    means = [geometric_mean(weights) if all(weights) else 0.0 for weights in by_factor]
    if not any(means):
        raise InvalidInput(
            "Every PSF has a weight of 0 from somebody, so the weights cannot be pooled. "
            "Agree them in discussion."
        )
    return normalise(means)
