"""The random-expert test, after Cooke, Marti and Mazzuchi (2021): are the differences between
experts more than luck? Each seed's answers are dealt out again among those who gave one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._accuracy import uniformity
from ._columns import Columns
from ._kernel import BATCH, Tick, effective_seeds
from ._scores import Floats, Ints, calibration

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_NAMES = [
    (score, statistic)
    for score in ("calibration", "combined")
    for statistic in ("best", "mean", "spread")
]


@dataclass(frozen=True, kw_only=True)
class Located:
    """One statistic of the real panel's scores, among the shuffled panels'. The spread is the
    standard deviation. `p` is the share, the real panel counted in, that reach it."""

    score: str
    statistic: str
    real: float
    shuffled: tuple[float, ...]
    p: float


def shuffled(seeds: Columns, count: int, chance: np.random.Generator, tick: Tick) -> Floats:
    """The six statistics of each shuffled panel."""
    step, found = max(BATCH // seeds.bins.size, 1), []
    for start in range(0, count, step):
        tick()
        found.append(_statistics(seeds, deals(seeds, min(step, count - start), chance)))
    return np.vstack(found)


def deals(seeds: Columns, count: int, chance: np.random.Generator) -> Ints:
    """By panel, seed and expert: whose answer they get."""
    dealt = np.tile(np.arange(seeds.answered.shape[1]), (count, len(seeds.items), 1))
    for column, answered in enumerate(seeds.answered):
        dealt[:, column, answered] = chance.permuted(dealt[:, column, answered], axis=1)
    return dealt


def located(seeds: Columns, panels: Sequence[Sequence[float]]) -> tuple[Located, ...]:
    [reals] = _statistics(seeds, np.arange(seeds.answered.shape[1])[None, None])
    return tuple(
        Located(
            score=score,
            statistic=statistic,
            real=float(real),
            shuffled=tuple(np.quantile(own, LEVELS).tolist()),
            p=float((1 + (own >= real * (1 - 1e-9)).sum()) / (1 + len(own))),
        )
        for (score, statistic), real, own in zip(_NAMES, reals, np.array(panels).T, strict=True)
    )


def _statistics(seeds: Columns, dealt: Ints) -> Floats:
    settings, answered = seeds.settings, seeds.answered.sum(axis=0) * 1.0
    taken = np.arange(len(seeds.items))[:, None], dealt[..., answered > 0]
    if settings.accuracy == "chi_square":
        accuracy = calibration(
            seeds.bins[taken].sum(axis=1), seeds.masses, effective_seeds(answered) * settings.power
        )
    else:
        places = np.where(seeds.answered, seeds.below, np.nan)[taken]
        accuracy = uniformity(settings.accuracy, places.swapaxes(1, 2))
    combined = accuracy * seeds.information[taken].sum(axis=1) / answered[answered > 0]
    return np.column_stack(
        [f(scores, axis=1) for scores in (accuracy, combined) for f in (np.max, np.mean, np.std)]
    )
