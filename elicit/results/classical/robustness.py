"""Robustness and discrepancy, in words, charts and tables."""

from collections import defaultdict
from collections.abc import Sized
from statistics import fmean

from elicit.charts.bars import bars_against
from elicit.charts.drawing import Drawing
from elicit.results.classical.reading import Reading
from elicit.text.display import figure, listing
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.classical import Omission, Robustness

MOST_BARS = 12


class Omissions:
    """The rows without some seeds, or some experts, the largest change first."""

    def __init__(self, reading: Reading, kind: str, found: Robustness) -> None:
        self.reading, self.kind, self.found = reading, kind, found
        self.rows = sorted(found.rows, key=lambda row: -row.severity)
        left_out = {name for row in self.rows for name in row.omitted}
        self._labels = {name: reading.label(name) for name in left_out if kind == "experts"}
        self.most = max(len(row.omitted) for row in self.rows)
        self.what = f"one {kind[:-1]}" if self.most == 1 else f"up to {self.most} {kind}"

    @property
    def headline(self) -> str:
        return (
            f"{self.found.verdict.replace('marginal', 'marginally robust')} to leaving out "
            f"{self.what}"
        )

    @property
    def verdict(self) -> str:
        worst, discrepancy = self.rows[0], self.found.discrepancy
        told = f"The result is {self.headline}."
        if worst.change is None:
            return f"{told} Without {self._names(worst)} there is no pool at all."
        if worst.lost:
            return (
                f"{told} Without {self._names(worst)} the pool has no answer on "
                f"{listing(worst.lost)}."
            )
        if worst.change < 1e-9:
            return f"{told} No omission changes the pool."
        told += (
            f" Leaving out {self._names(worst)} moves the pool most, by {figure(worst.change)}. "
            "Up to "
            f"{figure(fmean(discrepancy))} is robust, and up to {figure(max(discrepancy))} "
            "marginal."
        )
        if self.kind == "experts" and sum(weight > 0 for weight in self.reading.pool.weights) == 1:
            told += " Whatever the verdict, the pool is one expert's judgment alone."
        if self.most > 1:
            told += f" Over all combinations, {self._name(self._weightiest())} matters most."
        return told

    def chart(self) -> Drawing:
        short = self.reading.short_label if self.kind == "experts" else str
        rows = [
            (" + ".join(map(short, row.omitted)), None if row.lost else row.change)
            for row in self.rows[:MOST_BARS]
        ]
        discrepancy = self.found.discrepancy
        limits = {"Robust": fmean(discrepancy), "Marginal": max(discrepancy)}
        return bars_against(
            f"Leaving out {self.what}", rows, limits, f"Change in the pool{_largest(self.rows)}"
        )

    def table(self, most: int | None = None) -> Table:
        pool = self.reading.pool
        whole = (0, pool.calibration, pool.info_seeds, pool.info_all)
        lines = [
            Line(
                [
                    Cell(
                        self._names(row), note=f"No answer on {listing(row.lost)}" * bool(row.lost)
                    ),
                    *map(Cell, (row.change, row.calibration, row.info_seeds, row.info_all)),
                ]
            )
            for row in self.rows[:most]
        ]
        titles = ("Change", "Calibration", "Information, seeds", "Information, all")
        return Table(
            f"The pool without {self.what}",
            [Column("Left out"), *(Column(title, numeric=True) for title in titles)],
            [Line([Cell("Nothing"), *map(Cell, whole)], marked=True), *lines],
        )

    def _name(self, name: str) -> str:
        return self._labels.get(name, name)

    def _names(self, row: Omission) -> str:
        return listing(list(map(self._name, row.omitted)), len(row.omitted))

    def _weightiest(self) -> str:
        changes = defaultdict(list)
        for row in self.rows:
            for name in row.omitted:
                changes[name].append(row.severity)
        return max(changes, key=lambda name: fmean(changes[name]))


def discrepancies(reading: Reading) -> list[tuple[str, float]]:
    """By expert's id, the largest first."""
    found = next(iter(reading.comparison.robustness.values()), None)
    pairs = zip(
        (each.id for each in reading.scored), found.discrepancy if found else (), strict=False
    )
    return sorted(pairs, key=lambda pair: -pair[1])


def discrepancy_chart(reading: Reading) -> Drawing | None:
    rows = [(reading.short_label(name), value) for name, value in discrepancies(reading)]
    if not rows:
        return None
    limits = {"Mean": fmean(value for _, value in rows)}
    return bars_against(
        "Discrepancy",
        rows[:MOST_BARS],
        limits,
        f"Information relative to equal weights{_largest(rows)}",
    )


def discrepancy_table(reading: Reading) -> Table:
    lines = [
        Line([Cell(reading.label(name)), Cell(value)]) for name, value in discrepancies(reading)
    ]
    return Table(
        "Discrepancy", [Column("Expert"), Column("Relative to equal weights", numeric=True)], lines
    )


def _largest(rows: Sized) -> str:
    return f"; the {MOST_BARS} largest of {len(rows)}" * (len(rows) > MOST_BARS)
