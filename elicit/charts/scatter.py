"""Labelled points against a level, such as experts' scores against the cutoff."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing

WIDTH, TOP, BOTTOM, LEFT = 520, 28, 248, 52


@dataclass(frozen=True)
class Point:
    label: str
    x: float
    y: float
    look: str = "plain"


def log_scatter(
    title: str, points: Sequence[Point], titles: tuple[str, str], level: tuple[str, float] | None
) -> Drawing:
    """The vertical axis is logarithmic. Where labels would collide, the earlier point keeps its."""
    drawing = Drawing(title, WIDTH, BOTTOM + 42)
    across = Axis.covering([0, *(point.x for point in points)], LEFT, WIDTH - 40)
    heights = [1, 0.01, *(point.y for point in points), *([level[1]] if level else [])]
    up = Axis.covering(heights, BOTTOM, TOP, log=True)
    drawing.x_axis(across, TOP, BOTTOM, titles[0])
    drawing.text("label-muted", 0, 10, titles[1])
    for y, label in up.ticks(50):
        drawing.line("grid", (across.start, y), (across.end, y))
        drawing.text("label-muted", LEFT - 8, y, label, "end")
    if level:
        y = up.at(level[1])
        drawing.line("other", (across.start, y), (across.end, y))
        drawing.text("label", across.start + 4, y + 11, level[0])
    taken: list[tuple[float, float, float]] = []
    for point in points:
        x, y = across.at(point.x), up.at(point.y)
        drawing.dot(f"{point.look}-dot", x, y, 3.5 if point.look == "plain" else 5)
        end = x + 7 + len(point.label) * CHARACTER_WIDTH
        is_clear = all(
            abs(y - 7 - up.at(p.y)) > 9 or not x + 3 < across.at(p.x) < end for p in points
        )
        if is_clear and all(
            abs(y - at) > 12 or end < left or x > right for left, right, at in taken
        ):
            taken.append((x, end, y))
            drawing.text("label", x + 7, y - 7, point.label)
    return drawing
