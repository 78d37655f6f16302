"""What a result rests on, or leaves out, in words."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.stats import binom, norm

from scoring.methods.distributions import Summary

from ._cells import Z
from ._data import Evidence, Notice, Row, Settings
from ._families import is_beta
from ._models import model_of, plant_of, rows_of

TOLERATED_CHANGE = 0.005
# Shared among the rows, so that many sound rows raise no alarm.
IMPROBABLE = 0.01


def of_fit(
    rows: Sequence[Row], hep: Summary, change: float, settings: Settings
) -> Iterator[Notice]:
    failures, trials = sum(row.failures for row in rows), sum(row.trials for row in rows)
    if not rows:
        yield Notice(
            "no_rows",
            "There is no generic evidence, so the population's distribution is its prior alone.",
        )
    elif len(rows) <= 2:
        yield Notice(
            "few_rows", "With one or two rows, the spread between them mostly reflects the prior."
        )
    if rows and all(row.trials == 1 and not row.estimate for row in rows):
        yield Notice(
            "single_trials",
            "Every row is a single trial. That tells the population's mean and nothing of its "
            "spread, so the error factor comes from the prior.",
        )
    if hep.p05 < 10 * settings.lowest:
        yield Notice(
            "lower_limit",
            f"Probability gathers near the lowest HEP allowed, {_plain(settings.lowest)}. The 5th "
            "percentile and the error factor depend on that limit; try a lower one.",
        )
    if (
        is_beta(model_of(settings).family)
        and settings.spread_limit is None
        and failures < 0.1 * trials
    ):
        yield Notice(
            "rare_for_beta",
            "The beta's usual limit of concentration suits HEPs above about 0.1, and pushes "
            "rarer ones up. Raise it, or use the lognormal.",
        )
    if not settings.normalise_likelihood:
        yield Notice(
            "not_normalised",
            "The likelihood is not normalised, as in the source's Chapter 2. That narrows the "
            "spread without evidence for it.",
        )
    if change > TOLERATED_CHANGE:
        yield Notice(
            "not_converged",
            f"At double resolution a figure changes by {change:.1%}, so its last digits are not "
            "to be trusted.",
        )


def unused(evidence: Evidence, settings: Settings) -> Iterator[Notice]:
    if settings.model != "stage2" and plant_of(evidence) != Row():
        yield Notice("unused", "The plant's own evidence is left out. Stage II adds it.")
    if not settings.model.startswith("stage") and evidence.judgments:
        yield Notice("unused", "This model uses the counts alone. Stage I adds the estimates.")
    if settings.model == "lumped":
        yield Notice(
            "lumped",
            "This is the average over all tasks and crews, and shrinks to a point as data "
            "accumulate. For one task or plant it is overconfident.",
        )
    if settings.model != "lumped" and model_of(settings).family != "lognormal":
        yield Notice(
            "unused",
            "The generic percentiles set only a lognormal's prior, so this family does not use "
            "them.",
        )
    if settings.informative_spread and settings.spread_limit is not None:
        yield Notice(
            "unused", "The informative spread has its own limits, in place of the one given."
        )


def of_estimates(evidence: Evidence, settings: Settings) -> Iterator[Notice]:
    if not settings.model.startswith("stage"):
        return
    rows = {name: row for name, (_, row) in rows_of(evidence, settings).items()}
    rows |= {"the plant": plant_of(evidence)} if settings.model == "stage2" else {}
    judged = {name: row for name, row in rows.items() if row.estimate}
    if low := [name for name, row in judged.items() if (row.estimate or 0) < settings.lowest]:
        yield Notice(
            "below_support",
            f"The estimate for {low[0]} lies below the lowest HEP allowed, which holds the result "
            "up. Lower that limit.",
        )
    if at_odds := [name for name, row in judged.items() if _tail(row) < IMPROBABLE / len(judged)]:
        yield Notice(
            "at_odds",
            f"The counts contradict the estimate for {'; '.join(at_odds[:5])}. The result is a "
            "compromise that "
            "neither supports. Check both, or give the estimate a larger error factor.",
        )


def _tail(row: Row) -> float:
    """The chance of counts as extreme as these, on their side, by the estimate alone."""
    deviates = np.linspace(-8, 8, 801)
    heps = np.minimum(
        (row.estimate or 0) * np.exp(deviates * math.log(row.error_factor or 1) / Z), 1
    )
    sides = binom.cdf(row.failures, row.trials, heps), binom.sf(row.failures - 1, row.trials, heps)
    return float(np.average(np.array(sides), axis=1, weights=norm.pdf(deviates)).min())


def _plain(value: float) -> str:
    return np.format_float_positional(value)
