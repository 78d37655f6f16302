"""Check the input, estimate by its route, and set the answer beside other models."""

from dataclasses import replace

from scoring.methods import InvalidInput

from ._counted import observed, with_model
from ._data import Actions, Level, Result, Settings
from ._fitting import Observations, Progress
from ._judged import judged
from ._model import MOST_UNITS, comparisons, system_failure

MOST_OCCASIONS = 10**12


def analyse(
    actions: Actions, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    settings = settings or Settings()
    for level in (Level(actions.units, actions.need, 0), *actions.outer):
        if not 1 <= level.units <= MOST_UNITS:
            raise InvalidInput(f"There must be 1 to {MOST_UNITS} units.")
        if not 1 <= level.need <= level.units:
            raise InvalidInput(f"The number of units needed must lie from 1 to {level.units}.")
        if not 0 <= level.k <= 1:
            raise InvalidInput("k must lie from 0 to 1.")
    if actions.route == "observed":
        result = observed(actions, _observations(actions), settings.estimator)
    else:
        result = judged(actions, settings, progress)
    units, p, k = actions.units, result.estimate.p, result.estimate.k
    result = replace(result, conditionals=with_model(result.conditionals, units, result.estimate))
    if k is None or not p:
        return result
    by_need = tuple(float(system_failure(units, need, p, k)) for need in range(1, units + 1))
    return replace(
        result, by_need=by_need, comparisons=tuple(comparisons(units, actions.need, p, k))
    )


def _observations(actions: Actions) -> Observations:
    units, counts = actions.units, actions.counts
    if odd := [
        each for each, _ in actions.sequences if len(each) != units or set(each) - {"0", "1"}
    ]:
        raise InvalidInput(
            f"The sequence {odd[0]} must hold a 0 or a 1 for each of the {units} units."
        )
    if len(dict(actions.sequences)) < len(actions.sequences):
        raise InvalidInput("A sequence is listed twice.")
    if actions.sequences:
        counts = tuple(
            sum(n for each, n in actions.sequences if each.count("1") == errors)
            for errors in range(units + 1)
        )
    if len(counts) != units + 1:
        raise InvalidInput(f"Give the occasions with each number of errors from 0 to {units}.")
    if any(n < 0 or n != int(n) for n in (*counts, *dict(actions.sequences).values())):
        raise InvalidInput("Observed counts are whole numbers, and not negative.")
    if not 0 < sum(counts) <= MOST_OCCASIONS:
        raise InvalidInput("There must be at least one occasion, and no more than 10¹².")
    return Observations(tuple(map(float, counts)), actions.sequences)
