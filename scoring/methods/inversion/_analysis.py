"""From runs to weights, what they say of the targets, and what a reader should be warned of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.inversion._fitting import MOST_SWEEPS, TOLERANCE, Fit, Problem, Progress
from scoring.methods.inversion._runs import Array, Cell, Query, Runs, empty_cells, remedy

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
FEWEST_EFFECTIVE, FEWEST_IN_CELL = 100, 10
_MOST_NAMED = 5

Algorithm = Literal["ipf", "parfum"]
Matrix = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True)
class Settings:
    """PARFUM takes over where IPF fails. Starting with it shows how much the algorithm matters."""

    start_with: Algorithm = "ipf"


@dataclass(frozen=True)
class Target:
    """Its quantiles are at `LEVELS`."""

    name: str
    mean: float
    quantiles: tuple[float, ...]
    unweighted: tuple[float, ...]


@dataclass(frozen=True)
class Result:
    """`cells` goes by query, from the lowest cell up. A constant target has no correlations."""

    algorithm: Algorithm
    sweeps: int
    is_fitted: bool
    is_infeasible: bool
    cells: tuple[tuple[Cell, ...], ...]
    effective_size: float
    targets: tuple[Target, ...]
    correlations: Matrix
    rank_correlations: Matrix
    warnings: tuple[str, ...]
    weights: tuple[float, ...] = field(repr=False)

    @property
    def largest_miss(self) -> float:
        return max(abs(cell.achieved - cell.required) for own in self.cells for cell in own)


def analyse(
    runs: Runs, settings: Settings | None = None, progress: Progress = lambda share: None
) -> Result:
    """Weigh the runs. Raises `InvalidInput` if a cell holds none of them."""
    if empty := empty_cells(runs):
        more = len(empty) - _MOST_NAMED
        raise InvalidInput(
            " ".join([*empty[:_MOST_NAMED], *[f"Empty cells besides these: {more}."] * (more > 0)])
        )
    places = [query.cells_of(runs.column(query.name)) for query in runs.queries]
    problem = Problem(places, [query.masses for query in runs.queries])
    algorithm, fit, is_infeasible = _solve(problem, settings or Settings(), progress)
    weights = fit.weights
    cells = tuple(
        tuple(map(Cell, *(each.tolist() for each in figures)))
        for query, place in zip(runs.queries, places, strict=True)
        for figures in [(np.bincount(place), query.masses, np.bincount(place, weights))]
    )
    size = float(1 / np.square(weights).sum())
    columns = [runs.column(name) for name in runs.targets]
    misfit = [] if fit.is_fitted else [_misfit(runs.queries, cells, is_infeasible=is_infeasible)]
    return Result(
        algorithm=algorithm,
        sweeps=fit.sweeps,
        is_fitted=fit.is_fitted,
        is_infeasible=is_infeasible,
        cells=cells,
        effective_size=size,
        targets=tuple(_target(name, runs.column(name), weights) for name in runs.targets),
        correlations=_correlations(columns, weights),
        rank_correlations=_correlations([_ranks(each, weights) for each in columns], weights),
        warnings=(*misfit, *_scarcity(runs.queries, cells, size)),
        weights=tuple(weights.tolist()),
    )


def _solve(problem: Problem, settings: Settings, progress: Progress) -> tuple[Algorithm, Fit, bool]:
    """Also whether the problem is infeasible, which only IPF can prove."""
    if settings.start_with == "parfum":
        fit = problem.parfum(lambda share: progress(share / 2))
        proof = fit if fit.is_fitted else problem.ipf(lambda share: progress((1 + share) / 2))
        return "parfum", fit, proof.is_infeasible
    fit = problem.ipf(lambda share: progress(share / 2))
    if fit.is_fitted:
        return "ipf", fit, False
    spent = fit.sweeps / (fit.sweeps + MOST_SWEEPS)
    second = problem.parfum(lambda share: progress(spent + (1 - spent) * share))
    return "parfum", second, fit.is_infeasible


def _target(name: str, values: Array, weights: Array) -> Target:
    """A quantile is the smallest value whose cumulative weight reaches the level."""
    order = np.argsort(values)

    def quantiles(masses: Array) -> tuple[float, ...]:
        # A fit leaves a mass this close to its level, on either side.
        found = np.searchsorted(np.cumsum(masses), np.array(LEVELS) - 10 * TOLERANCE)
        return tuple(values[order[found]].tolist())

    equal = np.full(len(values), 1 / len(values))
    return Target(
        name, float((weights * values).sum()), quantiles(weights[order]), quantiles(equal)
    )


def _ranks(values: Array, weights: Array) -> Array:
    """Weighted, with equal values at the middle of their ranks."""
    _, place = np.unique(values, return_inverse=True)
    shares = np.bincount(place, weights)
    return np.asarray((np.cumsum(shares) - shares / 2)[place], float)


def _correlations(columns: Sequence[Array], weights: Array) -> Matrix:
    held = weights > 0
    scores = [_standardised(each[held], weights[held]) for each in columns]
    return tuple(
        tuple(
            None if a is None or b is None else float(np.clip(np.einsum("i,i", a, b), -1, 1))
            for b in scores
        )
        for a in scores
    )


def _standardised(values: Array, weights: Array) -> Array | None:
    """Centred, weighted and of unit length."""
    if not (span := np.ptp(values)):
        return None
    scaled = (values - values.min()) / span
    centred = (scaled - (weights * scaled).sum()) * np.sqrt(weights)
    length = np.sqrt(np.square(centred).sum())
    return centred / length if length else None


def _each(
    queries: Sequence[Query], cells: Sequence[Sequence[Cell]]
) -> list[tuple[Query, int, Cell]]:
    pairs = zip(queries, cells, strict=True)
    return [(query, place, cell) for query, own in pairs for place, cell in enumerate(own)]


def _misfit(
    queries: Sequence[Query], cells: Sequence[Sequence[Cell]], *, is_infeasible: bool
) -> str:
    # Rounded, so that the last bit does not choose between equal shortfalls.
    query, place, cell = max(
        _each(queries, cells), key=lambda each: round(each[2].required - each[2].achieved, 10)
    )
    cause = (
        "The problem is infeasible: no weights on these runs give every query its quantiles."
        if is_infeasible
        else "The fit stopped short of the quantiles, though they may be within reach."
    )
    return (
        f"{cause} The result is approximate. The largest shortfall is for {query.name} "
        f"{query.side(place)}: {cell.achieved:.2%} of the weight, where {cell.required:.2%} is "
        "required. Add runs that lie there with other values of the other queries. If the model "
        "cannot give such runs, it is at odds with the experts: revise it, or leave that query out."
    )


def _scarcity(
    queries: Sequence[Query], cells: Sequence[Sequence[Cell]], size: float
) -> Iterator[str]:
    by_load = sorted(_each(queries, cells), key=lambda e: -round(e[2].required / e[2].runs, 14))
    if size < FEWEST_EFFECTIVE:
        query, place, cell = by_load[0]
        yield (
            f"The sample is too narrow: its effective size is {int(size)}, under "
            f"{FEWEST_EFFECTIVE}, so a few runs decide the result. Runs are scarcest for "
            f"{query.name} {query.side(place)}, where {_runs(cell)} must carry "
            f"{cell.required:.0%} of the weight. {remedy(query, place)}"
        )
        return
    for query, place, cell in [e for e in by_load if e[2].runs < FEWEST_IN_CELL][:_MOST_NAMED]:
        yield (
            f"The sample is thin for {query.name} {query.side(place)}: {_runs(cell)} must carry "
            f"{cell.required:.0%} of the weight. {remedy(query, place)}"
        )


def _runs(cell: Cell) -> str:
    return f"{cell.runs} run{'s' * (cell.runs > 1)}"
