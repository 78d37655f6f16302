"""Tasks' HEPs as every method that anchors them shows them."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from elicit.charts.drawing import Drawing, shorten
from elicit.charts.ranges import Range, range_graph
from elicit.judgments.methods.tasks import Task
from elicit.results.dashboard import Feedback
from elicit.studies.models import Member
from elicit.text.display import figure, given, one_in
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.anchoring import Anchor


@dataclass(frozen=True)
class Estimated:
    task: Task
    hep: float | None
    lower: float | None = None
    upper: float | None = None
    is_anchor: bool = False


def hep_cell(hep: float | None, *, odds: bool = True) -> Cell:
    return Cell(hep, note=one_in(hep) * odds)


def task_cell(task: Task, link: str = "") -> Cell:
    return Cell(task.code, note=task.text * (task.text != task.code), link=link)


def hep_graph(
    estimates: Sequence[Estimated], width: float = 520, title: str = "Human error probabilities"
) -> Drawing:
    """The likeliest error first, and the anchors set apart."""

    def row(each: Estimated) -> Range:
        values = {0.0: each.lower, 0.5: each.hep, 1.0: each.upper} if each.hep else {}
        label, look = (
            (f"{each.task.code} (anchor)", "other")
            if each.is_anchor
            else (each.task.code, "accent")
        )
        return Range(
            label, {key: value for key, value in values.items() if value}, look, "no value"
        )

    ranked = sorted(estimates, key=lambda each: -(each.hep or 0))
    groups = [
        [row(each) for each in ranked if each.is_anchor == anchors] for anchors in (False, True)
    ]
    return range_graph(title, groups, log=True, unit="HEP", width=width)


def extremes(estimates: Sequence[Estimated]) -> str:
    """The sentence that a result leads with."""
    asked = sorted((e for e in estimates if e.hep and not e.is_anchor), key=lambda e: -(e.hep or 0))
    told = [
        f"{_named(e.task)}, at {figure(e.hep)}" + f" ({one_in(e.hep)})" * bool(one_in(e.hep))
        for e in asked
    ]
    the = "Apart from the anchors, the" if any(e.is_anchor for e in estimates) else "The"
    if len(told) < 2:
        return "".join(f"{the} only HEP is that of {each}." for each in told)
    return f"{the} likeliest error is on {told[0]}. The least likely is on {told[-1]}."


def _named(task: Task) -> str:
    return task.code if task.code == task.text else f"{task.code}, “{shorten(task.text, 90)}”"


def equation(left: str, a: float, scale: str, b: float) -> str:
    return f"{left} = {figure(a, 4)} × {scale} {'−' if b < 0 else '+'} {figure(abs(b), 4)}"


def anchor_table(
    anchors: Sequence[Anchor],
    scale: str,
    fits: Sequence[tuple[float | None, float | None, float | None]],
    *,
    fitted_as: str = "Fitted HEP",
    decimals: int = 3,
) -> Table:
    """`fits` holds each anchor's scale value, fitted HEP and residual."""
    numbers = ("Given HEP", "Error factor", fitted_as, "Residual")
    columns = [
        Column("Anchor"),
        Column(scale, numeric=True, on_page=any(fit[0] is not None for fit in fits)),
        *(Column(name, numeric=True) for name in numbers),
        Column("Source"),
    ]
    lines = [
        Line(
            [
                Cell(anchor.task),
                scale_cell(value, decimals),
                Cell(anchor.hep, given(anchor.hep)),
                Cell(anchor.error_factor, given(anchor.error_factor)),
                Cell(fitted),
                scale_cell(residual),
                Cell(anchor.source),
            ]
        )
        for anchor, (value, fitted, residual) in zip(anchors, fits, strict=True)
    ]
    return Table("Anchors", columns, lines)


def scale_cell(value: float | None, decimals: int = 3) -> Cell:
    """To fixed decimals: scale values lie around 0, where powers of ten would mislead."""
    shown = "" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"
    return Cell(value, shown.replace("-", "−"))


class SharedHeps(Feedback):
    """The same results for every expert."""

    template = "results/shared_heps.html"
    explanation = (
        "The experts see every task's HEP on their own pages. That shows them the anchors' HEPs, "
        "and it cannot be undone: wait until they have judged these tasks by any other method."
    )

    @abstractmethod
    def read(self) -> Any:
        """What gives the `estimates` and the `hep_table`."""

    def overview(self, labels: dict[str, str]) -> Table:
        table: Table = self.read().hep_table()
        return table

    def context(self, expert: Member) -> dict[str, Any]:
        reading = self.read()
        has_heps = any(each.hep for each in reading.estimates)
        return {"reading": reading, "graph": has_heps and hep_graph(reading.estimates, 340)}
