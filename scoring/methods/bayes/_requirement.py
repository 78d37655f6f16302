"""How much data a model needs: its results on data sets drawn from an assumed truth."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.stats import binom, norm

from scoring.methods import InvalidInput
from scoring.methods.distributions import Summary

from ._cells import Z
from ._data import Model, Requirement, Row, Settings, Size
from ._quadrature import fit

DATA_SETS = 100
SIZES, SINGLE_TRIAL_SIZES = (10, 20, 40, 80, 160, 320), (50, 100, 200, 400, 800)
GOAL = 5
ESTIMATES_ERROR_FACTOR = 5
# The scatter between data sets dwarfs what half the resolution costs.
_RESOLUTION = 0.5
_NEGLIGIBLE = 1e-6

Progress = Callable[[float], None]


def check_assumptions(settings: Settings) -> None:
    if not (
        0 < settings.true_median < 1
        and 1 <= settings.true_error_factor <= 100
        and 1 <= settings.trials_per_row <= 10**6
    ):
        raise InvalidInput(
            "The assumed median lies between 0 and 1, its error factor from 1 to 100, and the "
            "trials from 1 to a million."
        )


def requirements(model: Model, settings: Settings, progress: Progress) -> tuple[Requirement, ...]:
    """Sizes double until the goal is reached."""
    kinds, found = [False, True][: 1 + settings.model.startswith("stage")], []
    for number, with_estimates in enumerate(kinds):
        is_exact = settings.trials_per_row == 1 and not with_estimates
        counts, sizes = SINGLE_TRIAL_SIZES if is_exact else SIZES, []
        for place, count in enumerate(counts):
            sets = list(
                single_trials(count, settings)
                if is_exact
                else _simulated(count, settings, with_estimates)
            )
            summaries = []
            for done, (rows, _) in enumerate(sets):
                progress((number + (place + done / len(sets)) / len(counts)) / len(kinds))
                summaries.append(fit(rows, model, _RESOLUTION).summary())
            sizes.append(size_of(count, summaries, [weight for _, weight in sets]))
            if place and sizes[-1].error_factor[0] <= GOAL:
                break
        found.append(
            Requirement(with_estimates=with_estimates, sizes=tuple(sizes), needed=_needed(sizes))
        )
    return tuple(found)


def single_trials(count: int, settings: Settings) -> Iterator[tuple[list[Row], float]]:
    """Every likely number of failures, with its chance."""
    mean, sigma = settings.true_median, math.log(settings.true_error_factor) / Z
    if sigma:  # A HEP that would pass 1 is 1, as in the simulated data sets.
        top = -math.log(mean) / sigma
        mean = float(mean * math.exp(sigma**2 / 2) * norm.cdf(top - sigma) + norm.sf(top))
    for failures, chance in enumerate(binom.pmf(np.arange(count + 1), count, mean)):
        if chance >= _NEGLIGIBLE:
            yield [Row(1, 1, repeat=failures), Row(0, 1, repeat=count - failures)], float(chance)


def _simulated(
    count: int, settings: Settings, with_estimates: bool
) -> Iterator[tuple[list[Row], float]]:
    chance, trials = np.random.default_rng([settings.seed, count]), settings.trials_per_row
    for _ in range(DATA_SETS):
        heps = np.minimum(
            chance.lognormal(
                math.log(settings.true_median), math.log(settings.true_error_factor) / Z, count
            ),
            1,
        )
        estimates = np.minimum(
            heps * chance.lognormal(0, math.log(ESTIMATES_ERROR_FACTOR) / Z, count), 1
        )
        drawn = zip(chance.binomial(trials, heps).tolist(), estimates.tolist(), strict=True)
        yield (
            [
                Row(k, trials, e, ESTIMATES_ERROR_FACTOR) if with_estimates else Row(k, trials)
                for k, e in drawn
            ],
            1.0,
        )


def size_of(count: int, summaries: Sequence[Summary], weights: Sequence[float]) -> Size:
    def spread(name: str) -> tuple[float, ...]:
        values = [getattr(each, name) for each in summaries]
        ranges = np.quantile(
            values, [0.05, 0.25, 0.75, 0.95], weights=weights, method="inverted_cdf"
        )
        return float(np.average(values, weights=weights)), *ranges.tolist()

    return Size(
        rows=count, mean=spread("mean"), median=spread("p50"), error_factor=spread("error_factor")
    )


def _needed(sizes: Sequence[Size]) -> int | None:
    """Interpolated in logarithms."""
    if sizes[0].error_factor[0] <= GOAL:
        return sizes[0].rows
    for before, after in pairwise(sizes):
        if after.error_factor[0] <= GOAL:
            share = math.log(before.error_factor[0] / GOAL) / math.log(
                before.error_factor[0] / after.error_factor[0]
            )
            return round(before.rows * math.pow(after.rows / before.rows, share))
    return None
