"""Range graphs: a line per row from the lowest to the highest quantile."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.text.display import given

LONGEST_LABEL = 26


@dataclass(frozen=True)
class Range:
    """`quantiles` maps levels to values. A row without any shows `note` instead."""

    label: str
    quantiles: dict[float, float]
    look: str = "plain"
    note: str = "no answer"


def range_graph(
    title: str,
    groups: Sequence[Sequence[Range]],
    *,
    log: bool,
    unit: str = "",
    truth: float | None = None,
    width: float = 520,
) -> Drawing:
    """Groups of rows are set apart by a line."""
    groups = [group for group in groups if group]
    rows = [row for group in groups for row in group]
    step = 26 if len(rows) <= 6 else 20 if len(rows) <= 24 else 15
    top = 8 if truth is None else 26
    bottom = top + step * len(rows) + 10 * (len(groups) - 1)
    drawing = Drawing(title, width, bottom + (42 if unit or log else 24))
    left = min(max(len(row.label) for row in rows), LONGEST_LABEL) * CHARACTER_WIDTH + 16
    values = [value for row in rows for value in row.quantiles.values()]
    values += [] if truth is None else [truth]
    axis = Axis.covering(values or [1.0], left, width - 24, log=log)
    drawing.x_axis(axis, top, bottom, unit)

    y: float = top
    for index, group in enumerate(groups):
        if index:
            drawing.line("grid", (0, y + 5), (width, y + 5))
            y += 10
        for row in group:
            _draw_row(drawing, axis, row, y + step / 2)
            y += step
    if truth is not None:
        drawing.rule(axis, truth, top, bottom, f"True value {given(truth)}")
    return drawing


def _draw_row(drawing: Drawing, axis: Axis, row: Range, y: float) -> None:
    look = "label-strong" if row.look == "accent" else "label"
    drawing.text(look, 0, y, shorten(row.label, LONGEST_LABEL))
    if not row.quantiles:
        drawing.text("label-muted", axis.start + 4, y, row.note)
        return
    positions = {level: axis.at(value) for level, value in row.quantiles.items()}
    drawing.line(row.look, (min(positions.values()), y), (max(positions.values()), y))
    for level, x in positions.items():
        if level == 0.5:
            drawing.dot(f"{row.look}-dot", x, y, 4.5 if row.look == "accent" else 3.5)
        else:
            drawing.line(row.look, (x, y - 3), (x, y + 3))
