"""How far a result moves under other priors, groupings and estimates, and the check for bias."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.signal import fftconvolve
from scipy.stats import binom

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array, Summary

from ._data import Bias, Compared, Evidence, Model, Row, Settings
from ._models import dimensions_of, model_of, rows_of
from ._quadrature import Quadrature, fit

MOST_FAILURES_TO_REPLICATE = 1000
_FAMILIES = {"beta_mean": "Beta", "lognormal": "Lognormal", "logit_normal": "Logit-normal"}

# The main result's summary under other evidence and settings.
Refit = Callable[[Evidence, Settings], Summary]


def other_priors(evidence: Evidence, settings: Settings, refit: Refit) -> Iterator[Compared]:
    if model_of(settings).family != "lognormal":
        note = "These priors are the lognormal's. Choose that family to try them."
        yield Compared(label="Not run", summary=None, note=note)
        return
    low, high = settings.bounds
    located = {
        "Diffuse": replace(settings, location_prior="diffuse"),
        **{
            name: replace(
                settings, location_prior="bounds", bounds=(min(low * by, 1), min(high * by, 1))
            )
            for name, by in (
                ("Bounds as entered", 1),
                ("Bounds ten times lower", 0.1),
                ("Bounds ten times higher", 10),
            )
        },
    }
    for informative in (False, True):
        for name, own in located.items():
            varied = replace(own, informative_spread=informative)
            found = _tried(name + ", informative spread" * informative, evidence, varied, refit)
            yield (
                replace(found, prior=fit([], model_of(varied)).summary())
                if found.summary
                else found
            )


def other_groupings(evidence: Evidence, settings: Settings, refit: Refit) -> Iterator[Compared]:
    dimensions = dimensions_of(evidence, settings) if settings.model == "patterns" else ()
    for dropped in dimensions * (len(dimensions) > 1):
        fewer = replace(settings, dimensions=tuple(each for each in dimensions if each != dropped))
        yield _tried(
            f"Without “{dropped}”: {len(rows_of(evidence, fewer))} groups", evidence, fewer, refit
        )
    for family in ("beta_mean", "lognormal", "logit_normal"):
        if family != model_of(settings).family:
            yield _tried(
                f"{_FAMILIES[family]} family",
                evidence,
                replace(settings, family=family, spread_limit=None),
                refit,
            )
    if settings.model == "patterns":
        rows = [row for _, row in rows_of(evidence, settings).values()]
        failures = sum(row.failures for row in rows)
        single = [
            Row(1, 1, repeat=failures),
            Row(0, 1, repeat=sum(row.trials for row in rows) - failures),
        ]
        by_mode = model_of(replace(settings, family="beta_mode", spread_limit=None))
        yield Compared(
            label="Ungrouped, with the source's prior",
            summary=fit(single, by_mode).summary(),
            note="Its prior differs too",
        )
        yield Compared(
            label="Ungrouped, with the same prior",
            summary=fit(single, model_of(settings)).summary(),
        )


def other_estimates(evidence: Evidence, settings: Settings, refit: Refit) -> Iterator[Compared]:
    judgments = evidence.judgments
    for by in (0.1, 0.5, 2, 10):
        scaled = tuple(replace(each, estimate=min(each.estimate * by, 1)) for each in judgments)
        yield _tried(f"Estimates × {by:g}", replace(evidence, judgments=scaled), settings, refit)
    for factor in (3, 5, 7):
        trusted = tuple(replace(each, error_factor=factor) for each in judgments)
        yield _tried(
            f"Error factors of {factor}", replace(evidence, judgments=trusted), settings, refit
        )


def _tried(label: str, evidence: Evidence, settings: Settings, refit: Refit) -> Compared:
    try:
        return Compared(label=label, summary=refit(evidence, settings))
    except InvalidInput as problem:
        return Compared(label=label, summary=None, note=str(problem))


def bias(
    rows: Sequence[Row], model: Model, progress: Callable[[float], None] = lambda share: None
) -> Bias:
    """Pr(replicated failures ≥ those observed), over the rows with both counts and an estimate."""
    both = [row for row in rows if row.estimate and row.trials]
    failures = sum(row.failures for row in both)
    found = Bias(failures=failures, trials=sum(row.trials for row in both))
    if not 0 < failures <= MOST_FAILURES_TO_REPLICATE:
        why = (
            "With no failure observed it is not informative."
            if not failures
            else f"It is not calculated for over {MOST_FAILURES_TO_REPLICATE} failures."
        )
        return replace(
            found, note=why if both else "It needs rows with both counts and an estimate."
        )
    fewer = np.arange(failures)
    own = _at_least([binom.pmf(fewer, row.trials, row.estimate or 0)[None, :] for row in both])
    try:
        quadrature = Quadrature(
            [
                Row(estimate=float(np.clip(row.estimate, *model.support)), error_factor=1)
                for row in rows
                if row.estimate
            ],
            model,
        )
    except InvalidInput as problem:
        return replace(found, p_task=float(own[0]), note=str(problem))
    chances = {
        n: binom.pmf(fewer, n, quadrature.cells.middles[:, None])
        for n in {row.trials for row in both}
    }
    logs, tails = [], []
    for block in quadrature.blocks():
        progress(0)
        by_trials = {n: block.masses @ each for n, each in chances.items()}
        logs.append(block.log_weights)
        tails.append(_at_least([by_trials[row.trials] for row in both]))
    weights = np.exp(np.concatenate(logs) - max(map(np.max, logs)))
    return replace(
        found,
        p_population=float(weights @ np.concatenate(tails) / math.fsum(weights)),
        p_task=float(own[0]),
    )


def _at_least(counts: Sequence[Array]) -> Array:
    """Each holds the chances of 0 up to K − 1 failures. Returns that of K or more in all."""
    total = counts[0]
    for each in counts[1:]:
        total = fftconvolve(total, each, axes=1)[:, : each.shape[1]]
    return np.asarray(np.clip(1 - total.sum(axis=1), 0, 1))
