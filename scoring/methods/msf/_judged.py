"""Estimates from quantities that were judged, in part or whole, with their uncertainty."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array, Summary, Tabulated

from ._counted import beside_expected, estimate_of, fitted
from ._data import Actions, Conditional, Notice, Result, Settings
from ._fitting import Observations, Progress, k_with_p_held, moments
from ._model import Chance, system_failure

# A table is fitted anew for each draw, which takes far longer than a conversion.
DRAWS, TABLE_DRAWS = 100_000, 10_000
_BATCH = 2000
_STEPS = 22

Values = Mapping[str, Chance]


def judged(actions: Actions, settings: Settings, progress: Progress) -> Result:
    given = {each.name: each.value for each in actions.quantities}
    medians = {
        name: float(value.quantile(0.5)) if isinstance(value, Tabulated) else value
        for name, value in given.items()
    }
    _check(actions, medians)
    result = _at(actions, medians, settings)
    if not any(isinstance(value, Tabulated) for value in given.values()):
        notice = Notice(
            "no_uncertainty",
            "Judged numbers carry no sampling error, so this has no bounds. Ask the experts for "
            "distributions to get them.",
        )
        return replace(result, warnings=(*result.warnings, notice))
    count = DRAWS if actions.route == "parameters" else TABLE_DRAWS
    chance = np.random.default_rng(settings.seed)
    drawn = {
        name: value.quantile(chance.random(count))
        if isinstance(value, Tabulated)
        else np.full(count, value)
        for name, value in sorted(given.items())
    }
    possible = _is_possible(actions, drawn)
    drawn = {name: values[possible] for name, values in drawn.items()}
    failures = []
    for start in range(0, int(possible.sum()), _BATCH):
        progress(start / count)
        p, k = _converted(
            actions,
            {name: values[start : start + _BATCH] for name, values in drawn.items()},
            settings,
        )
        failures.append(system_failure(actions.units, actions.need, p, k, actions.outer))
    ordered = np.maximum(np.sort(np.concatenate(failures)), 1e-300)
    if ordered[len(ordered) // 20] == ordered[0] == 1e-300:
        return replace(
            result,
            warnings=(
                *result.warnings,
                Notice(
                    "zero",
                    "Many draws give a failure of 0, so it has no distribution on a log scale.",
                ),
            ),
        )
    low, middle, high = np.quantile(ordered, [0.05, 0.5, 0.95]).tolist()
    return replace(
        result,
        summary=Summary(mean=float(ordered.mean()), p05=low, p50=middle, p95=high),
        curve=Tabulated.thinned(ordered, np.linspace(0, 1, len(ordered)))
        if ordered[0] < ordered[-1]
        else Tabulated.point(low),
        draws=len(ordered),
        warnings=(*result.warnings, *_of_draws(drawn, 1 - float(possible.mean()))),
    )


def _at(actions: Actions, values: Values, settings: Settings) -> Result:
    if actions.route == "parameters":
        p, k = map(float, _converted(actions, values, settings))
        stated = tuple(
            Conditional(run=run, model=None, given=values[name])
            for run, name in enumerate(("p", "c1", "c2"))
            if name in values
        )
        lower = [
            Notice(
                "negative_dependence",
                "An error is judged less likely after another, which the model cannot hold, so k "
                "is 0.",
            )
        ]
        return Result(
            estimate=estimate_of(actions, "given", p, k),
            conditionals=stated,
            warnings=tuple(lower * (values.get("c1", p) < p)),
        )
    data = Observations(tuple(map(float, _table(actions, values))))
    if _holds_p(actions, settings):
        k = float(k_with_p_held(data.counts[1:], values["p"]))
        return beside_expected(
            data,
            estimate_of(
                actions, "likelihood, p held", values["p"], k if data.identifies_k else None
            ),
        )
    return beside_expected(data, fitted(actions, data, settings.estimator))


def _converted(actions: Actions, values: Values, settings: Settings) -> tuple[Array, Array]:
    """p and k for each draw. Tables are fitted by moments, unless p is held."""
    if actions.route == "parameters":
        p = values["p"]
        return p, values["k"] if "k" in values else np.maximum(values["c1"] - p, 0) / np.maximum(
            1 - p, 1e-300
        )
    counts = _table(actions, values)
    if _holds_p(actions, settings):
        return values["p"], k_with_p_held(counts[1:], values["p"], _STEPS)
    return moments(counts, _STEPS)


def _holds_p(actions: Actions, settings: Settings) -> bool:
    return actions.route == "no_total" and settings.estimator == "likelihood"


def _errors(actions: Actions, values: Values) -> list[Chance]:
    return [values[f"x{n}"] for n in range(1, actions.units + 1)]


def _table(actions: Actions, values: Values) -> list[Chance]:
    """With no total, N = S/(1 − (1 − p)ⁿ), unrounded."""
    errors = _errors(actions, values)
    if actions.route == "table":
        return [values["total"] - sum(errors), *errors]
    return [sum(errors) / np.expm1(-actions.units * np.log1p(-values["p"])), *errors]


def _is_possible(actions: Actions, values: Values) -> Chance:
    possible = np.all(
        [(v >= 0) & (v <= 1 if name[0] in "pkc" else np.isfinite(v)) for name, v in values.items()],
        axis=0,
    )
    if actions.route == "table":
        return possible & (sum(_errors(actions, values)) <= values["total"])
    return possible & (values["p"] < 1) if actions.route == "no_total" else possible


def _check(actions: Actions, values: Values) -> None:
    counts = [f"x{n}" for n in range(1, actions.units + 1)]
    needed = {"table": ["total", *counts], "no_total": ["p", *counts]}.get(
        actions.route, ["p", "k" if "k" in values else "c1"]
    )
    if lacking := [name for name in needed if name not in values]:
        raise InvalidInput(f"There is no value for {', '.join(lacking)}.")
    for name, value in values.items():
        if name[0] in "pkc" and not 0 <= value <= 1:
            raise InvalidInput(f"{name} must lie from 0 to 1.")
        if not 0 <= value < np.inf:
            raise InvalidInput("A count cannot be negative.")
    if actions.route == "table" and not 0 < values["total"] >= sum(_errors(actions, values)):
        raise InvalidInput(
            "The occasions with errors cannot outnumber all the occasions, and there must be some."
        )
    if actions.route == "no_total" and not (
        0 < values["p"] < 1 and sum(_errors(actions, values)) > 0
    ):
        raise InvalidInput(
            "Deriving the number of occasions needs a p above 0 and below 1, and at least one "
            "error."
        )


def _of_draws(drawn: Values, impossible: float) -> Iterator[Notice]:
    yield Notice(
        "independent_draws",
        "The judged quantities are drawn independently of each other. The failure at their "
        "medians is not the mean failure.",
    )
    if impossible:
        yield Notice(
            "impossible_draws",
            f"{impossible:.1%} of the draws were impossible, such as more errors than occasions, "
            "and are left out.",
        )
    if "c1" in drawn and "k" not in drawn and (share := float(np.mean(drawn["c1"] < drawn["p"]))):
        yield Notice(
            "zero_k",
            f"In {share:.1%} of the draws an error was less likely after another, and k was set "
            "to 0.",
        )
