"""The curve that turns a scale into HEPs, with the anchors that fix it and the tasks on it."""

from collections.abc import Sequence

from elicit.charts.axes import Axis
from elicit.charts.drawing import Drawing
from elicit.charts.scatter import Point, labelled_dots

WIDTH, TOP, BOTTOM, LEFT = 520, 28, 288, 60


def calibration_chart(
    points: Sequence[Point], curve: Sequence[tuple[float, float]], scale: str
) -> Drawing:
    drawing = Drawing("Calibration line", WIDTH, BOTTOM + 42)
    across = Axis.covering([point.x for point in points], LEFT, WIDTH - 64)
    up = Axis.covering([*(p.y for p in points), *(y for _, y in curve)], BOTTOM, TOP, log=True)
    drawing.x_axis(across, TOP, BOTTOM, scale)
    drawing.y_axis(up, across, "HEP, log scale")
    drawing.line("plain", *((across.at(x), up.at(y)) for x, y in curve))
    labelled_dots(drawing, points, across, up, below=curve[-1][1] > curve[0][1])
    return drawing
