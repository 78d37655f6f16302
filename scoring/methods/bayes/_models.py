"""From settings to a model, from evidence to rows, and the models that need no hierarchy."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betainc, betaincc, betainccinv, betaincinv, logit

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array, Summary, Tabulated

from ._cells import CONFLICT, Cells, Z, is_exact, point
from ._data import Evidence, Model, Posterior, Prior, Record, Row, Settings
from ._families import is_beta, normal_masses

HIGHEST = 0.99999
MOST_CONCENTRATION, MOST_SIGMA = 10_000, 10
_SIGMA_LIMITS = {"variability": (0.1, 4.0), "patterns": (0.0, 5.0)}

# By label, the task that it is about (if one) and its evidence.
Rows = dict[str, tuple[str, Row]]


def check(evidence: Evidence, settings: Settings) -> None:
    for record in evidence.records:
        if (
            not all(isinstance(n, int) for n in (record.failures, record.trials))
            or not 0 <= record.failures <= record.trials
        ):
            raise InvalidInput(
                f"{label(record.task, record.context, record.crew)}: failures and trials are "
                "whole numbers, with no more failures than trials."
            )
    seen = set()
    for each in evidence.judgments:
        name = label(each.task, each.context)
        if not 0 < each.estimate <= 1 or not 1 <= each.error_factor < math.inf:
            raise InvalidInput(
                f"{name}: an estimate is above 0 and at most 1, and its error factor 1 or more."
            )
        if (key := (each.at_plant, name * (not each.at_plant))) in seen:
            raise InvalidInput(
                f"{'The plant' if each.at_plant else name} has two estimates. Pool the experts "
                "first: two would count as independent."
            )
        seen.add(key)
        if each.error_factor == 1 and each.estimate < settings.lowest:
            raise InvalidInput(
                f"{name}: an exact estimate cannot lie below the lowest HEP allowed."
            )
    if not 0 < settings.bounds[0] < settings.bounds[1] <= 1:
        raise InvalidInput("The generic bounds must rise, from above 0 to at most 1.")
    if not 1e-12 <= settings.lowest <= 0.01:
        raise InvalidInput("The lowest HEP must lie from 10⁻¹² to 0.01.")


def label(*parts: str) -> str:
    """A part that holds a comma is quoted, so that no two rows share a label."""
    return ", ".join(f"“{part}”" if "," in part else part for part in parts if part)


def log_normal_through(low: float, high: float) -> tuple[float, float]:
    """The mean and sd of the logarithm, from a 5th and a 95th percentile."""
    return (math.log(low) + math.log(high)) / 2, (math.log(high) - math.log(low)) / 2 / Z


def constrained_shapes(bounds: tuple[float, float]) -> tuple[float, float]:
    mu, sigma = log_normal_through(*bounds)
    if (mean := math.exp(mu + sigma**2 / 2)) >= 1:
        raise InvalidInput(
            "The lognormal through these bounds has a mean above 1, so they give no constrained "
            "prior. Narrow them."
        )
    return 0.5, 0.5 * (1 - mean) / mean


def model_of(settings: Settings) -> Model:
    family = settings.family or ("beta_mean" if settings.model == "patterns" else "lognormal")
    support = settings.lowest, 1.0 if family == "lognormal" else HIGHEST
    low, high = (0.01, 10.0) if is_beta(family) else _SIGMA_LIMITS.get(settings.model, (0.01, 5.0))
    scale = Prior("uniform", low, high if settings.spread_limit is None else settings.spread_limit)
    most = MOST_CONCENTRATION if is_beta(family) else MOST_SIGMA
    if not max(low, 0.01) < scale.high <= most:
        raise InvalidInput(
            f"The limit of the spread must be above {max(low, 0.01):g}, and at most {most}."
        )
    if settings.informative_spread and not is_beta(family):
        narrow, wide = math.log(1.5) / Z, math.log(5) / Z
        scale = Prior("normal", 0.1, 4.0, ((narrow + wide) / 2, (wide - narrow) / 2 / Z))
    if family == "lognormal":
        location = _log_location(settings)
    else:
        location = Prior("uniform", *(support if is_beta(family) else logit(support).tolist()))
    return Model(
        family=family,
        support=support,
        location=location,
        scale=scale,
        normalise_likelihood=settings.normalise_likelihood,
    )


def _log_location(settings: Settings) -> Prior:
    kind = settings.location_prior or (
        "bounds" if settings.model.startswith("stage") else "diffuse"
    )
    limits = math.log(settings.lowest), 0.0
    if kind == "bounds":
        return Prior("normal", *limits, log_normal_through(*settings.bounds))
    if kind == "diffuse":
        return Prior("uniform", *limits)
    return Prior(
        "beta_on_exp",
        *limits,
        (0.5, 0.5) if kind == "jeffreys" else constrained_shapes(settings.bounds),
    )


def dimensions_of(evidence: Evidence, settings: Settings) -> tuple[str, ...]:
    tagged = dict.fromkeys(
        name for record in evidence.records if not record.at_plant for name, _ in record.tags
    )
    return tuple(tagged) if settings.dimensions is None else settings.dimensions


def rows_of(evidence: Evidence, settings: Settings) -> Rows:
    """The units that the model gives a HEP each. The plant's evidence is never among them."""
    records = [record for record in evidence.records if not record.at_plant and record.trials]
    if settings.model == "variability":
        return {
            f"{n}. {label(r.task, r.context, r.crew)}": ("", Row(r.failures, r.trials))
            for n, r in enumerate(records, 1)
        }
    if settings.model == "patterns":
        dimensions = dimensions_of(evidence, settings)
        return _pooled(records, lambda record: (_pattern(record, dimensions), ""))
    rows = _pooled(records, lambda record: (label(record.task, record.context), record.task))
    for each in (judgment for judgment in evidence.judgments if not judgment.at_plant):
        _, row = rows.get(name := label(each.task, each.context), ("", Row()))
        rows[name] = each.task, replace(row, estimate=each.estimate, error_factor=each.error_factor)
    return rows


def plant_of(evidence: Evidence) -> Row:
    own = [record for record in evidence.records if record.at_plant]
    row = Row(sum(r.failures for r in own), sum(r.trials for r in own))
    for each in (judgment for judgment in evidence.judgments if judgment.at_plant):
        row = replace(row, estimate=each.estimate, error_factor=each.error_factor)
    return row


def counts_only(rows: Sequence[Row]) -> list[Row]:
    return [Row(row.failures, row.trials, repeat=row.repeat) for row in rows if row.trials]


def _pattern(record: Record, dimensions: Sequence[str]) -> str:
    tags, name = dict(record.tags), label(record.task, record.context, record.crew)
    if not dimensions:
        raise InvalidInput(
            "Crew patterns need the crews' behaviour tagged on at least one dimension."
        )
    if untagged := [each for each in dimensions if not tags.get(each)]:
        raise InvalidInput(
            f"{name} has no tag for “{untagged[0]}”. Tag every performance, successes too, or "
            "drop that dimension."
        )
    return " · ".join(tags[each] for each in dimensions)


def _pooled(records: Sequence[Record], key: Callable[[Record], tuple[str, str]]) -> Rows:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return {
        name: (task, Row(sum(r.failures for r in own), sum(r.trials for r in own)))
        for (name, task), own in groups.items()
    }


def beta_posterior(
    name: str, shapes: tuple[float, float], row: Row, support: tuple[float, float] = (0, 1)
) -> Posterior:
    a, b = shapes[0] + row.failures, shapes[1] + row.trials - row.failures
    # From the upper tail, if the support holds nothing else.
    mass, inverse = (
        (betaincc, betainccinv) if betainc(a, b, support[0]) > 0.5 else (betainc, betaincinv)
    )
    (start, end), shifted = mass(a, b, support), np.diff(mass(a + 1, b, support))[0]
    if not abs(end - start) > 1e-290:
        raise InvalidInput(CONFLICT)
    levels = np.unique(
        [
            *np.geomspace(1e-9, 0.01, 60),
            *np.linspace(0.01, 0.99, 981),
            *(1 - np.geomspace(1e-9, 0.01, 60)),
        ]
    )
    values = np.maximum(inverse(a, b, start + levels * (end - start)), 1e-300)
    low, middle, high = inverse(a, b, start + np.array([0.05, 0.5, 0.95]) * (end - start)).tolist()
    summary = Summary(
        mean=float(a / (a + b) * shifted / (end - start)), p05=low, p50=middle, p95=high
    )
    return Posterior(label=name, summary=summary, curve=Tabulated.thinned(values, levels))


def lumped(name: str, rows: Sequence[Row], settings: Settings) -> Posterior:
    total = Row(sum(r.failures * r.repeat for r in rows), sum(r.trials * r.repeat for r in rows))
    if settings.lumped_prior == "uniform":
        return beta_posterior(name, (1, 1), total, (settings.lowest, HIGHEST))
    return beta_posterior(
        name,
        (0.5, 0.5) if settings.lumped_prior == "jeffreys" else constrained_shapes(settings.bounds),
        total,
    )


def lognormal_masses(cells: Cells, low: float, high: float) -> Array:
    mu, sigma = log_normal_through(low, high)
    return np.asarray(normal_masses(cells.logs, np.array([mu]), sigma)[0])


def updated(name: str, cells: Cells, prior: Array, plant: Row) -> Posterior:
    """Stage II: the prior's masses times the plant's likelihood."""
    if plant.estimate and is_exact(plant):
        return Posterior(
            label=name, summary=point(plant.estimate), curve=Tabulated.point(plant.estimate)
        )
    masses = prior * cells.likelihood(plant)
    return Posterior(label=name, summary=cells.summary(masses), curve=cells.curve(masses))
