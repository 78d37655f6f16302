"""Fit the chosen model, set it beside the simpler ones, and run the checks that were asked for."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import scipy

from scoring.methods import InvalidInput
from scoring.methods.distributions import Summary

from ._data import Evidence, Posterior, Result, Row, Settings
from ._models import (
    beta_posterior,
    check,
    counts_only,
    lognormal_masses,
    lumped,
    model_of,
    plant_of,
    rows_of,
    updated,
)
from ._notices import of_estimates, of_fit, unused
from ._quadrature import Fit, Progress, fit
from ._requirement import check_assumptions, requirements
from ._sensitivity import bias, other_estimates, other_groupings, other_priors

MOST_ROWS, MOST_ROW_CURVES = 5000, 60
_LIBRARIES = f"numpy {np.__version__}, scipy {scipy.__version__}"


def check_request(evidence: Evidence, settings: Settings) -> None:
    """Raise `scoring.methods.InvalidInput` for what can be told without calculating."""
    check(evidence, settings)
    model_of(settings)
    if "requirement" in settings.checks:
        check_assumptions(settings)
    if len({row for _, row in rows_of(evidence, settings).values()}) > MOST_ROWS:
        raise InvalidInput(f"The model takes up to {MOST_ROWS} distinct rows.")
    if settings.model == "lumped" and not counts_only(
        [row for _, row in rows_of(evidence, settings).values()]
    ):
        raise InvalidInput("The lumped model needs trials, other than the plant's own.")
    if settings.model == "stage2" and plant_of(evidence) == Row():
        raise InvalidInput(
            "Stage II needs the plant's own counts or estimate. Mark them as the plant's."
        )


def analyse(
    evidence: Evidence, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    settings = settings or Settings()
    check_request(evidence, settings)
    named, plant = rows_of(evidence, settings), plant_of(evidence)
    rows = [row for _, row in named.values()]
    if settings.model == "lumped":
        hep = lumped("Lumped", rows, settings)
        return Result(
            hep=hep,
            comparison=(lumped("Prior", [], settings), hep),
            warnings=tuple(unused(evidence, settings)),
            libraries=_LIBRARIES,
        )

    def alive(share: float) -> None:
        progress(0.0)

    model = model_of(settings)
    fits = [fit(rows, model, resolution, by_row=True, progress=alive) for resolution in (1, 2)]
    hep, finer = (_main(each, rows, plant, settings) for each in fits)
    own = [(fits[0].summary(row), fits[1].summary(row)) for row in rows]
    change = max(_change(*pair) for pair in [(hep.summary, finer.summary), *own])
    result = Result(
        hep=hep,
        comparison=(*_simpler(fits[0], rows, plant, settings, alive), hep),
        rows=tuple(
            Posterior(
                label=name,
                summary=summary,
                curve=fits[0].curve(row) if len(rows) <= MOST_ROW_CURVES else None,
                row=row,
                task=task,
            )
            for (name, (task, row)), (summary, _) in zip(named.items(), own, strict=True)
        ),
        model=model,
        change=change,
        warnings=(
            *of_fit(rows, hep.summary, change, settings),
            *of_estimates(evidence, settings),
            *unused(evidence, settings),
        ),
        libraries=_LIBRARIES,
    )
    return _checked(result, evidence, settings, progress)


def _checked(result: Result, evidence: Evidence, settings: Settings, progress: Progress) -> Result:
    def refit(evidence: Evidence, settings: Settings) -> Summary:
        check(evidence, settings)
        rows = [row for _, row in rows_of(evidence, settings).values()]
        found = fit(rows, model_of(settings), progress=lambda share: progress(0.0))
        return _main(found, rows, plant_of(evidence), settings).summary

    model, checks = model_of(settings), settings.checks
    rows = [each.row for each in result.rows if each.row]
    has_estimates = settings.model.startswith("stage") and bool(evidence.judgments)
    return replace(
        result,
        priors=tuple(other_priors(evidence, settings, refit)) if "priors" in checks else (),
        grouping=tuple(other_groupings(evidence, settings, refit)) if "grouping" in checks else (),
        experts=tuple(other_estimates(evidence, settings, refit))
        if "experts" in checks and has_estimates
        else (),
        bias=bias(rows, model, progress) if "bias" in checks else None,
        requirements=requirements(model, settings, progress) if "requirement" in checks else (),
    )


def _main(found: Fit, rows: Sequence[Row], plant: Row, settings: Settings) -> Posterior:
    if settings.model == "stage2":
        return _stage_two("Stage II", found, plant, settings)
    label = "Data with judgment" if any(row.estimate for row in rows) else "Data only"
    return _predictive(label if rows else "Prior only", found)


def _predictive(label: str, found: Fit) -> Posterior:
    return Posterior(label=label, summary=found.summary(), curve=found.curve())


def _stage_two(label: str, found: Fit, plant: Row, settings: Settings) -> Posterior:
    if settings.hand_off == "mixture" and settings.normalise_likelihood:
        # Stage I's nodes leave out the wide spreads that a plant unlike the others brings back.
        joint = found.with_row(plant)
        return Posterior(label=label, summary=joint.summary(plant), curve=joint.curve(plant))
    prior, first = found.predictive, found.summary()
    if settings.hand_off == "lognormal_p05_p95":
        prior = lognormal_masses(found.cells, first.p05, first.p95)
    return updated(label, found.cells, prior, plant)


def _simpler(
    main: Fit, rows: Sequence[Row], plant: Row, settings: Settings, alive: Progress
) -> Iterator[Posterior]:
    model, counts = model_of(settings), counts_only(rows)
    has_estimates = any(row.estimate for row in rows)
    data_only = fit(counts, model, progress=alive) if has_estimates else main
    if rows:
        yield _predictive("Prior", fit([], model))
    if settings.model != "stage2":
        with suppress(InvalidInput):  # A comparison that cannot be made stops nothing.
            yield from [lumped("Lumped", counts, settings)] * bool(counts)
        yield from [_predictive("Data only", data_only)] * (has_estimates and bool(counts))
        return
    bare = Row(plant.failures, plant.trials)
    yield _predictive("Stage I" if rows else "Prior", main)
    yield beta_posterior("Plant alone, Jeffreys prior", (0.5, 0.5), bare)
    yield updated(
        "Plant alone, generic prior",
        main.cells,
        lognormal_masses(main.cells, *settings.bounds),
        bare,
    )
    if (has_estimates or plant.estimate) and bare.trials:
        yield _stage_two("Data only", data_only, bare, settings)


def _change(coarse: Summary, fine: Summary) -> float:
    return max(
        math.fabs(getattr(coarse, name) / getattr(fine, name) - 1)
        for name in (*vars(fine), "error_factor")
    )
