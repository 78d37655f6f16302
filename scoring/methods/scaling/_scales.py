"""Scale values from paired counts and from ordered categories. NaN marks what is missing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from scoring.methods import InvalidInput

from ._data import Design
from ._deviates import cell_variance, deviate

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Scale:
    """`is_fitted` says that it came by least squares, since some pairs have no judge."""

    values: Array
    errors: Array
    is_fitted: bool = False


def by_task(tasks: Sequence[str], rows: Sequence[Mapping[str, float]]) -> Array:
    """Experts by tasks."""
    return np.array(
        [[row.get(task, np.nan) for task in tasks] for row in rows], dtype=float
    ).reshape(len(rows), len(tasks))


def cells(counts: Array) -> tuple[Array, Array]:
    """Each pair's deviate and its variance, on that pair's own number of judges."""
    judges = np.rint(counts + counts.T).astype(int)
    deviates, variances = np.full(counts.shape, np.nan), np.full(counts.shape, np.nan)
    for j, k in zip(*np.nonzero(judges), strict=True):
        share, experts = float(counts[j, k] / judges[j, k]), int(judges[j, k])
        deviates[j, k], variances[j, k] = deviate(share, experts), cell_variance(share, experts)
    np.fill_diagonal(deviates, 0)
    return deviates, variances


def paired_scale(counts: Array, tasks: Sequence[str], design: Design) -> Scale:
    deviates, variances = cells(counts)
    pieces, piece_of = connected_components(~np.isnan(deviates))
    if pieces > 1:
        other = tasks[int(np.argmax(piece_of != piece_of[0]))]
        raise InvalidInput(f"No chain of compared pairs joins {tasks[0]} to {other}.")
    # Subsets come to least squares too. The report links them by a line through two shared
    # neighbours, whose slope is mostly noise.
    against = design.standards if design.kind == "standards" else tasks
    rows = [tasks.index(task) for task in against]
    return _column_means(deviates[rows], variances[rows]) or _fitted(deviates, variances)


def _column_means(deviates: Array, variances: Array) -> Scale | None:
    """se² is the mean variance off the diagonal, over the number of rows."""
    if not deviates.size or np.isnan(deviates).any():
        return None
    judged = (~np.isnan(variances)).sum(axis=0)
    mean = np.nansum(variances, axis=0) / np.where(judged, judged, np.nan)
    return Scale(deviates.mean(axis=0), np.sqrt(mean / len(deviates)))


def _fitted(deviates: Array, variances: Array) -> Scale:
    """Least squares on s[k] − s[j] = Z[j][k], centred on 0.

    The errors are propagated from the cells, times √(n/(n − 1)) to match a complete design's.
    """
    size = len(deviates)
    rows, columns = np.nonzero(np.triu(~np.isnan(deviates), 1))
    differences = np.eye(size)[columns] - np.eye(size)[rows]
    solver = np.linalg.solve(differences.T @ differences + 1 / size, differences.T)
    errors = np.sqrt(solver**2 @ variances[rows, columns] * size / (size - 1))
    return Scale(solver @ deviates[rows, columns], errors, is_fitted=True)


def category_deviates(grades: Array) -> Array:
    """Tasks by boundaries, between the categories that were used. Every task must have a grade."""
    boundaries = np.unique(grades[~np.isnan(grades)])[:-1]
    # One z* serves every task: a smaller one would pull a thinly rated task towards the middle.
    experts = int((~np.isnan(grades)).any(axis=1).sum())
    rows = []
    for column in grades.T:
        given = column[~np.isnan(column)]
        rows.append([deviate(float(np.mean(given <= top)), experts) for top in boundaries])
    return np.array(rows)


def category_scale(grades: Array) -> Array:
    """The grand mean less each task's mean deviate."""
    graded = ~np.isnan(grades).all(axis=0)
    deviates, values = category_deviates(grades[:, graded]), np.full(grades.shape[1], np.nan)
    values[graded] = deviates.mean() - deviates.mean(axis=1) if deviates.size else 0
    return values


def counts_from_grades(grades: Array) -> Array:
    """A tie adds a half to both."""
    rows, columns = grades[:, :, None], grades[:, None, :]
    counts: Array = (columns > rows).sum(axis=0) + 0.5 * (columns == rows).sum(axis=0)
    np.fill_diagonal(counts, 0)
    return counts
