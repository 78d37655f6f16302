"""A few series over whole numbers, each point with its error."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing

WIDTH, TOP, BOTTOM, LEFT = 520, 32, 232, 52


@dataclass(frozen=True)
class Trace:
    """`points` are x, y, and how far the error reaches on each side."""

    label: str
    points: Sequence[tuple[int, float, float]]
    look: str


def line_chart(title: str, traces: Sequence[Trace], unit: str) -> Drawing:
    drawing, points = (
        Drawing(title, WIDTH, BOTTOM + 42),
        [p for each in traces for p in each.points],
    )
    xs = sorted({x for x, _, _ in points})
    across = Axis(xs[0] - 0.5, xs[-1] + 0.5, LEFT, WIDTH - 16)
    up = Axis(0, 1.05 * max(y + error for _, y, error in points) or 1, BOTTOM, TOP)
    drawing.y_axis(up, across, "")
    for x in xs[:: ceil(len(xs) / 18)]:
        drawing.text("label-muted", across.at(x), BOTTOM + 12, str(x), "middle")
    drawing.text("label-muted", (LEFT + WIDTH) / 2, BOTTOM + 30, unit, "middle")
    start: float = LEFT
    for trace in traces:
        drawing.line(trace.look, *((across.at(x), up.at(y)) for x, y, _ in trace.points))
        for x, y, error in trace.points:
            drawing.line(
                "plain", (across.at(x), up.at(max(y - error, 0))), (across.at(x), up.at(y + error))
            )
            drawing.dot(f"{trace.look}-dot", across.at(x), up.at(y), 3)
        drawing.line(trace.look, (start, 12), (start + 24, 12))
        drawing.text("label", start + 30, 12, trace.label)
        start += 50 + len(trace.label) * CHARACTER_WIDTH
    return drawing
