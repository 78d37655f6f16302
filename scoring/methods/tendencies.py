"""An expert's tendencies in confidence and location, from where the true values fell."""

from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import bdtr, bdtrc

__all__ = ["Tendencies", "tendencies"]

THRESHOLD = 0.10


@dataclass(frozen=True, kw_only=True)
class Tendencies:
    """One-sided binomial p-values. A small one is evidence of the tendency."""

    overconfident: float
    underconfident: float
    overestimates: float
    underestimates: float

    @property
    def labels(self) -> list[str]:
        return [name for name, p in vars(self).items() if p < THRESHOLD]


def tendencies(counts: Sequence[int], levels: Sequence[float] = (0.05, 0.5, 0.95)) -> Tendencies:
    """`counts` holds the true values per bin, from below the lowest quantile upwards.

    Confidence tests those outside the outer quantiles. Location tests those below the median
    or, where none was asked, below the level nearest to it.
    """
    seeds = sum(counts)
    outside, expected = counts[0] + counts[-1], levels[0] + 1 - levels[-1]
    middle = min(range(len(levels)), key=lambda index: round(abs(levels[index] - 0.5), 12))
    below = sum(counts[: middle + 1])
    return Tendencies(
        overconfident=float(bdtrc(outside - 1, seeds, expected)),
        underconfident=float(bdtr(outside, seeds, expected)),
        overestimates=float(bdtrc(below - 1, seeds, levels[middle])),
        underestimates=float(bdtr(below, seeds, levels[middle])),
    )
