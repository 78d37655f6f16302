"""An inversion's tables, and its result in words."""

from collections.abc import Sequence
from itertools import pairwise

from elicit.text.display import count, digits_to_tell_apart, figure, percent
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.inversion import LEVELS, Query, Result

ALGORITHMS = {"ipf": "iterative proportional fitting", "parfum": "PARFUM"}
# In the table of masses: what two decimals of a percentage can show.
_VISIBLE = 5e-5


def verdict(fit: Result) -> str:
    how = f"{ALGORITHMS[fit.algorithm]}, in {count(fit.sweeps, 'sweep')}"
    size = sum(cell.runs for cell in fit.cells[0])
    worth = f"The {size:,} weighted runs are worth {int(fit.effective_size):,} of equal weight."
    if fit.is_fitted:
        return f"Every query has its pooled quantiles, by {how}. {worth}"
    return (
        f"The fit is approximate: by {how}, the largest miss is "
        f"{figure(100 * fit.largest_miss, 2)} percentage points. {worth}"
    )


def targets(fit: Result) -> Table:
    lines = []
    for each in fit.targets:
        digits = digits_to_tell_apart(each.quantiles[::2])
        values = (*each.quantiles, each.mean, each.unweighted[0], each.unweighted[-1])
        lines.append(Line([Cell(each.name), *(Cell(v, figure(v, digits)) for v in values)]))
    titles = (*map(percent, LEVELS), "Mean", *(f"Unweighted {percent(LEVELS[n])}" for n in (0, -1)))
    columns = [Column("Target"), *(Column(title, numeric=True) for title in titles)]
    return Table("Weighted quantiles of the targets", columns, lines)


def masses(fit: Result, queries: Sequence[Query]) -> Table:
    lines = []
    for query, cells in zip(queries, fit.cells, strict=True):
        digits = digits_to_tell_apart(query.quantiles)
        cuts = [figure(value, digits) for value in query.quantiles]
        inner = (f"{low} to {high}" for low, high in pairwise(cuts))
        for words, cell in zip(
            (f"Up to {cuts[0]}", *inner, f"Above {cuts[-1]}"), cells, strict=True
        ):
            shares = (Cell(mass, f"{mass:.2%}") for mass in (cell.required, cell.achieved))
            is_missed = abs(cell.achieved - cell.required) > _VISIBLE
            lines.append(Line([Cell(query.name), Cell(words), Cell(cell.runs), *shares], is_missed))
    numbers = (Column(title, numeric=True) for title in ("Runs", "Required", "Achieved"))
    return Table("Required and achieved masses", [Column("Query"), Column("Cell"), *numbers], lines)


def correlations(fit: Result) -> Table:
    lines = [
        Line(
            [
                Cell(first.name),
                Cell(fit.targets[b].name),
                *(_correlation(each[a][b]) for each in (fit.rank_correlations, fit.correlations)),
            ]
        )
        for a, first in enumerate(fit.targets)
        for b in range(a + 1, len(fit.targets))
    ]
    numbers = (Column(title, numeric=True) for title in ("Rank", "Product-moment"))
    columns = [Column("Target"), Column("With"), *numbers]
    return Table("Weighted correlations between the targets", columns, lines)


def _correlation(value: float | None) -> Cell:
    return Cell(value, "" if value is None else f"{value:z.2f}".replace("-", "−"))
