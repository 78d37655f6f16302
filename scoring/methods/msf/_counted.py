"""Estimates from a table of counts, with intervals and tests where the counts were observed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from scipy.stats import chi2

from ._data import Actions, Conditional, Estimate, Estimator, Notice, Result, Test
from ._fitting import Observations, Region, best_p, minimum, moments
from ._model import conditionals, count_probabilities, runs, system_failure

ESTIMATORS: tuple[Estimator, ...] = ("moments", "likelihood", "chi_square")
SMALL_CELL = 5


def estimate_of(actions: Actions, estimator: str, p: float, k: float | None) -> Estimate:
    """Where every unit is needed, or every action fails, the answer is the same for any k."""
    matters = k is None and actions.need < actions.units and p < 1
    failure = (
        None
        if matters or not p
        else float(system_failure(actions.units, actions.need, p, k or 0, actions.outer))
    )
    return Estimate(estimator=estimator, p=p, k=k, system_failure=failure)


def fitted(actions: Actions, data: Observations, estimator: Estimator) -> Estimate:
    if data.units == 1 or data.error_rate in (0, 1):
        return estimate_of(actions, estimator, data.error_rate, None)
    if estimator == "moments":
        p, k = map(float, moments(data.counts))
    else:
        p, k = minimum(data.deviance if estimator == "likelihood" else data.chi_square)
    found = estimate_of(actions, estimator, p, k if data.identifies_k else None)
    if estimator != "moments" or found.k is None:
        return found
    return replace(found, status="clamped_at_0" if k == 0 else "clamped_at_1" if k == 1 else "root")


def beside_expected(data: Observations, estimate: Estimate) -> Result:
    expected, independent = (
        tuple(data.total * chance for chance in count_probabilities(data.units, p, k))
        for p, k in ((estimate.p, estimate.k or 0), (data.error_rate, 0))
    )
    return Result(
        estimate=estimate,
        counts=data.counts,
        expected=expected,
        independent=independent,
        warnings=tuple(_warnings(data, estimate)),
    )


def observed(actions: Actions, data: Observations, estimator: Estimator) -> Result:
    estimates = {name: fitted(actions, data, name) for name in ESTIMATORS}
    result = beside_expected(data, estimates[estimator])

    def failure(p: float, k: float) -> float:
        return float(system_failure(actions.units, actions.need, p, k, actions.outer))

    if not data.error_rate:
        bound = 1 - 0.05 ** (1 / (data.units * data.total))
        return replace(result, p_interval=(0, bound), failure_interval=(0, failure(bound, 1)))
    region, tests = Region(data), tuple(_tests(data))
    others = [each for name, each in estimates.items() if name != estimator]
    warnings = [*result.warnings]
    if tests and min(result.expected) < SMALL_CELL:
        warnings.append(
            Notice(
                "small_cells",
                f"Some expected counts are under {SMALL_CELL}, so the tests' p-values are only "
                "nominal.",
            )
        )
    if any(test.name == "Lack of fit" and test.p is not None and test.p < 0.05 for test in tests):
        warnings.append(
            Notice(
                "poor_fit",
                "The model fits these counts poorly. Compare the observed counts with the "
                "expected.",
            )
        )
    low, high = failure_interval = region.range_of(failure)
    if (own := result.estimate.system_failure) and not low * (1 - 1e-6) <= own <= high * (1 + 1e-6):
        warnings.append(
            Notice(
                "outside",
                "The confidence limits come from the likelihood, and this estimator falls "
                "outside them: the model does not suit these counts.",
            )
        )
    counted = _after_runs(data)
    if len(counted) > 1 and (first := counted[0].given or 0) < 1:
        others.append(
            estimate_of(
                actions, "direct", first, max(((counted[1].given or 0) - first) / (1 - first), 0)
            )
        )
    return replace(
        result,
        others=tuple(others),
        p_interval=region.range_of(lambda p, k: p),
        k_interval=region.k_interval if data.units > 1 else None,
        failure_interval=failure_interval,
        tests=tests,
        conditionals=counted,
        warnings=tuple(warnings),
    )


def with_model(
    given: tuple[Conditional, ...], units: int, estimate: Estimate
) -> tuple[Conditional, ...]:
    by_run = {each.run: each for each in given}
    return tuple(
        replace(
            by_run.get(run, Conditional(run=run, model=None)),
            model=None if run and estimate.k is None else float(chance),
        )
        for run, (chance, _) in enumerate(conditionals(units, estimate.p, estimate.k or 0))
    )


def _after_runs(data: Observations) -> tuple[Conditional, ...]:
    trials: Counter[int] = Counter()
    errors: Counter[int] = Counter()
    for sequence, count in data.sequences:
        for run, is_error in runs(sequence):
            trials[run] += count
            errors[run] += count * is_error
    return tuple(
        Conditional(run=run, model=None, given=errors[run] / n, trials=n)
        for run, n in sorted(trials.items())
        if n
    )


def _tests(data: Observations) -> Iterator[Test]:
    if data.units == 1 or data.error_rate == 1:
        return
    classes = 2**data.units if data.sequences else data.units + 1
    independent, free = (
        data.chi_square(best_p(data.chi_square, 0), 0),
        data.chi_square(*minimum(data.chi_square)),
    )
    for name, value, freedom in (
        ("Lack of fit", free, classes - 3),
        ("Lack of fit without dependence", independent, classes - 2),
        ("Gain from dependence", max(independent - free, 0), 1),
    ):
        yield Test(
            name=name,
            chi_square=value,
            freedom=freedom,
            p=float(chi2.sf(value, freedom)) if freedom else None,
        )


def _warnings(data: Observations, estimate: Estimate) -> Iterator[Notice]:
    counts = data.counts
    if not data.error_rate:
        yield Notice(
            "no_errors",
            "No error occurred, so p is estimated at 0 and k is unidentified. That does not make "
            "failure impossible; where the counts were observed, use the 95% upper bound.",
        )
    elif estimate.k is None:
        why = (
            "there is one unit"
            if data.units == 1
            else "every action went wrong"
            if data.error_rate == 1
            else "no action followed an error"
        )
        yield Notice("unidentified", f"k is unidentified, since {why}.")
    elif not any(counts[2:]):
        yield Notice(
            "singles_only",
            "Errors only ever came singly, so k is estimated at 0. That does not show "
            "independence: with so few errors, a larger k could give the same counts.",
        )
    elif not any(counts[1:-1]):
        yield Notice(
            "all_or_nothing",
            "The units failed all together or not at all. The model cannot fit that even at k = "
            "1, and understates the failure: compare the observed counts with the expected.",
        )
    elif estimate.status.startswith("clamped"):
        yield Notice(
            "clamped",
            f"No k from 0 to 1 matches the counts' spread, so the nearer end, {estimate.k:g}, is "
            "taken.",
        )
    if data.units == 2 and not data.sequences:
        yield Notice("two_units", "Counts on two units cannot test the model's form.")
