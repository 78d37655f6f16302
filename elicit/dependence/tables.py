"""The dashboard's tables of pooled results."""

from collections.abc import Sequence

from elicit.dependence.charts import signed
from elicit.text.display import share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.dependence import (
    COPULAS,
    LEVELS,
    PooledPair,
    PooledSwitch,
    Result,
)


def columns(first: str, *numeric: str) -> list[Column]:
    return [Column(first), *(Column(title, numeric=True) for title in numeric)]


def rank_cell(rank: float | None) -> Cell:
    return Cell(rank, signed(rank))


def cases_cell(probability: float | None, *, clamped: bool = False) -> Cell:
    if probability is None:
        return Cell(None)
    cases = round(100 * probability, 10)
    return Cell(cases, f"{cases:.1f}", note="Clamped" * clamped)


def named(pair: PooledPair) -> str:
    return f"{pair.x} with {pair.y}"


def pairs(result: Result, links: Sequence[str]) -> Table:
    lines = [
        Line(
            [
                Cell(named(pair), link=link),
                Cell(sum(not each.omitted for each in pair.experts)),
                cases_cell(pair.probability, clamped=pair.clamped),
                *map(rank_cell, (pair.rank, pair.implied, pair.sampled)),
                Cell("Kept" if pair.kept else "Not pooled" if pair.rank is None else "Dropped"),
            ]
        )
        for pair, link in zip(result.pairs, links, strict=True)
    ]
    titles = ("Experts", "Cases in 100", "Elicited", "Implied by the tree", "In the sample")
    title = f"Rank correlations, by the {COPULAS[result.joint.copula]}"
    return Table(title, [*columns("Pair", *titles), Column("In the tree")], lines)


def matrix(result: Result) -> Table:
    names = result.joint.variables
    lines = [
        Line([Cell(name), *map(rank_cell, row)])
        for name, row in zip(names, result.ranks, strict=True)
    ]
    title = f"Implied rank correlations, by the {COPULAS[result.joint.copula]}"
    return Table(title, columns("Variable", *names), lines)


def spreads(result: Result) -> Table:
    titles = (f"{kind} {level:.0%}" for kind in ("Pooled", "Sample") for level in LEVELS)
    under = {name: each.id for each in result.joint.switches for name in each.curves}
    lines = [
        Line(
            [
                Cell(each.id, note=f"Mixed over {under[each.id]}" if each.id in under else ""),
                *map(Cell, (*each.pooled, *each.sampled)),
            ]
        )
        for each in result.spreads
    ]
    return Table("Pooled and sampled quantiles", columns("Variable", *titles), lines)


def states(switches: Sequence[PooledSwitch]) -> Table:
    lines = []
    for switch in switches:
        for place, (state, chance) in enumerate(zip(switch.states, switch.chances, strict=True)):
            for name, curves in switch.curves.items() or [("", ())]:
                curve = curves[place] if curves else None
                values = curve.quantile(LEVELS).tolist() if curve else [None] * len(LEVELS)
                cells = (Cell(switch.id), Cell(state), Cell(chance, share(chance)), Cell(name))
                lines.append(Line([*cells, *map(Cell, values)]))
    heads = [Column("Switch"), *columns("State", "Probability")]
    return Table("Switches", [*heads, *columns("Variable", "5%", "50%", "95%")], lines)
