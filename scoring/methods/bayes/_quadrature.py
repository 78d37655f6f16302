"""The hierarchical model, integrated on nodes that are placed where the posterior lies."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array, Summary, Tabulated

from ._cells import CONFLICT, STEP, Cells, gauss_legendre, is_exact, point
from ._data import Model, Row
from ._families import (
    is_beta,
    location_limits,
    log_density,
    log_location_prior,
    log_prior,
    masses_of,
    on_axis,
)

SCALE_NODES = 40
FEWEST_LOCATION_NODES, MOST_LOCATION_NODES = 32, 128
LOCATION_SCAN, SCALE_SCAN = 33, 13
# A scan keeps what lies within this many log units of its best point.
DEPTH = 20
SMALLEST_SCALE = 1e-4
_MOST_SCANS = 12
_UNDERFLOW = 1e-300

Window = tuple[float, float]
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Block:
    """The nodes at one scale: their log weights, the population's masses, and each row's L."""

    log_weights: Array
    masses: Array
    likelihoods: Array


@dataclass(frozen=True)
class Fit:
    """Masses by cell: of a new row, and of each distinct row that is not fixed by its estimate."""

    cells: Cells
    predictive: Array
    rows: dict[Row, Array]
    # The same fit again, with one more row and every row's own posterior.
    with_row: Callable[[Row], "Fit"]

    def summary(self, row: Row | None = None) -> Summary:
        if row and row.estimate and is_exact(row):
            return point(row.estimate)
        return self.cells.summary(self.rows[replace(row, repeat=1)] if row else self.predictive)

    def curve(self, row: Row | None = None) -> Tabulated:
        if row and row.estimate and is_exact(row):
            return Tabulated.point(row.estimate)
        return self.cells.curve(self.rows[replace(row, repeat=1)] if row else self.predictive)


class Quadrature:
    def __init__(self, rows: Sequence[Row], model: Model, resolution: float = 1) -> None:
        self.model, self.resolution = model, resolution
        self.cells = Cells.over(model.support, resolution)
        self.edges = on_axis(model.family, self.cells.edges)
        repeats: Counter[Row] = Counter()
        for row in rows:
            repeats[replace(row, repeat=1)] += row.repeat
        repeats = +repeats
        self.rows = [row for row in repeats if not is_exact(row)]
        self.repeats = np.array([repeats[row] for row in self.rows], dtype=float)
        exact = {row: count for row, count in repeats.items() if is_exact(row)}
        for row in exact:
            if not model.support[0] <= (row.estimate or 0) <= model.support[1]:
                raise InvalidInput(
                    f"An estimate with an error factor of 1 must lie from {model.support[0]:g} to "
                    f"{model.support[1]:g}."
                )
        self.points = on_axis(model.family, np.array([row.estimate for row in exact], dtype=float))
        self.point_repeats = np.array(list(exact.values()), dtype=float)
        self.likelihoods = (
            np.array([self.cells.likelihood(row) for row in self.rows])
            .reshape(len(self.rows), len(self.edges) - 1)
            .T
        )
        self._levels = {1: (self.edges, self.likelihoods)}
        # Where all rows agree best. A narrow population's peak is there, and a scan could miss it.
        best = int(np.argmax(np.log(np.maximum(self.likelihoods, _UNDERFLOW)) @ self.repeats))
        self._hint = float(self.edges[best : best + 2].mean())

    def blocks(self) -> Iterator[Block]:
        prior = self.model.scale
        limits = math.log(max(prior.low, SMALLEST_SCALE)), math.log(prior.high)
        (low, high), _ = _narrowed(limits, SCALE_SCAN, self._best_by_scale)
        nodes, weights = gauss_legendre(round(SCALE_NODES * self.resolution))
        for log_scale, weight in zip(low + (high - low) * nodes, weights, strict=True):
            scale = math.exp(log_scale)
            (start, end), _ = self._window(scale)
            locations, shares = self._location_nodes(start, end, scale)
            block = self._block(locations, scale)
            yield replace(block, log_weights=block.log_weights + np.log(weight * shares))

    def _location_nodes(self, start: float, end: float, scale: float) -> tuple[Array, Array]:
        """A population that is narrow against its window needs more, or the mixture is lumpy."""
        width = 2 / math.sqrt(max(scale, 4)) if is_beta(self.model.family) else scale
        wanted = min(max(2 * (end - start) / width, FEWEST_LOCATION_NODES), MOST_LOCATION_NODES)
        nodes, weights = gauss_legendre(8 * math.ceil(wanted * self.resolution / 8))
        if self.model.location.kind == "beta_on_exp":
            # Its density is unbounded at a HEP of 1. Nodes that crowd there cancel that.
            nodes, weights = 1 - nodes**2, 2 * nodes * weights
        return start + (end - start) * nodes, (end - start) * weights

    def _best_by_scale(self, log_scales: Array) -> Array:
        return np.array([self._window(math.exp(each))[1] for each in log_scales])

    def _window(self, scale: float) -> tuple[Window, float]:
        def scan(locations: Array) -> Array:
            # Cells far finer than the scan's own step would only cost time.
            step = np.ptp(locations) / (LOCATION_SCAN - 1) * self.resolution / STEP
            return self._block(locations, scale, 2 ** int(math.log2(max(step / 2, 1)))).log_weights

        return _narrowed(location_limits(self.model), LOCATION_SCAN, scan, self._hint)

    def _block(self, locations: Array, scale: float, stride: int = 1) -> Block:
        model, (edges, by_cell) = self.model, self._level(stride)
        masses, log_totals = masses_of(model.family, edges, locations, scale)
        likelihoods = masses @ by_cell
        with np.errstate(divide="ignore"):
            logs = np.log(np.where(likelihoods > _UNDERFLOW, likelihoods, 0)) @ self.repeats
        logs += (
            log_density(model.family, self.points, locations, scale) - log_totals[:, None]
        ) @ self.point_repeats
        if not model.normalise_likelihood:
            logs += log_totals * (self.repeats.sum() + self.point_repeats.sum())
        logs += (
            log_location_prior(model, locations)
            + log_prior(model.scale, np.array(scale))
            + math.log(scale)
        )
        return Block(logs, masses, likelihoods)

    def _level(self, stride: int) -> tuple[Array, Array]:
        if stride not in self._levels:
            starts, widths = np.arange(0, len(self.edges) - 1, stride), np.diff(self.edges)
            edges = np.append(self.edges[starts], self.edges[-1])
            sums = np.add.reduceat(self.likelihoods * widths[:, None], starts)
            self._levels[stride] = edges, sums / np.diff(edges)[:, None]
        return self._levels[stride]


def fit(
    rows: Sequence[Row],
    model: Model,
    resolution: float = 1,
    *,
    by_row: bool = False,
    progress: Progress = lambda share: None,
) -> Fit:
    """The predictive distribution and, with `by_row`, each row's own posterior."""
    quadrature = Quadrature(rows, model, resolution)
    sums = np.zeros((1 + by_row * len(quadrature.rows), len(quadrature.edges) - 1))
    peak = -math.inf
    for done, block in enumerate(quadrature.blocks()):
        progress(done / (SCALE_NODES * resolution))
        if (best := block.log_weights.max()) == -math.inf:
            continue
        if best > peak:
            sums, peak = sums * math.exp(peak - best), best
        weights = np.exp(block.log_weights - peak)[:, None]
        by_rows = weights / np.maximum(block.likelihoods, _UNDERFLOW) if by_row else weights[:, :0]
        sums += np.hstack([weights, by_rows]).T @ block.masses
    if peak == -math.inf:
        raise InvalidInput(CONFLICT)
    own = list(sums[1:] * quadrature.likelihoods.T) if by_row else []
    return Fit(
        quadrature.cells,
        sums[0] / sums[0].sum(),
        dict(zip(quadrature.rows, own, strict=False)),
        lambda row: fit([*rows, row], model, resolution, by_row=True, progress=progress),
    )


def _narrowed(
    window: Window, count: int, log_of: Callable[[Array], Array], hint: float = math.nan
) -> tuple[Window, float]:
    """Scan, and keep the points near the best with a neighbour each side, while that halves it."""
    best = -math.inf
    for _ in range(_MOST_SCANS):
        low, high = window
        points = np.unique([*np.linspace(low, high, count), *[hint] * (low < hint < high)])
        logs = log_of(points)
        if (best := float(logs.max())) == -math.inf:
            break
        kept = np.flatnonzero(logs >= best - DEPTH)
        window = (
            float(points[max(kept[0] - 1, 0)]),
            float(points[min(kept[-1] + 1, len(points) - 1)]),
        )
        if window[1] - window[0] >= (high - low) / 2:
            break
    return window, best
