"""Bars that show what each part adds to a total between 0 and 1."""

from collections.abc import Sequence

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.charts.ranges import LONGEST_LABEL

WIDTH, STEP, BAR = 520, 28, 18


def stacked_bars(
    title: str, rows: Sequence[tuple[str, Sequence[float]]], parts: Sequence[str]
) -> Drawing:
    """Parts are told apart by a number as well as by their shade."""
    drawing = Drawing(title, WIDTH, 0)
    top = _legend(drawing, parts) + 18
    bottom = top + STEP * len(rows)
    left = min(max(len(label) for label, _ in rows), LONGEST_LABEL) * CHARACTER_WIDTH + 16
    axis = Axis(0, 1, left, WIDTH - 48)
    drawing.x_axis(axis, top, bottom)
    for index, (label, values) in enumerate(rows):
        y, total = top + STEP * (index + 0.5), 0.0
        drawing.text("label", 0, y, shorten(label, LONGEST_LABEL))
        for number, value in enumerate(values, 1):
            _block(drawing, number, axis.at(total), y, axis.at(total + value) - axis.at(total))
            total += value
        drawing.text("label-strong", axis.at(total) + 6, y, f"{total:.3f}")
    drawing.height = bottom + 24
    return drawing


def _legend(drawing: Drawing, parts: Sequence[str]) -> float:
    x, y = 0.0, 10.0
    for number, part in enumerate(parts, 1):
        name = shorten(part, 40)
        width = BAR + 18 + len(name) * CHARACTER_WIDTH * 0.9
        if x + width > WIDTH:
            x, y = 0, y + BAR + 6
        _block(drawing, number, x, y, BAR)
        drawing.text("label", x + BAR + 5, y, name)
        x += width
    return y


def _block(drawing: Drawing, number: int, x: float, y: float, width: float) -> None:
    is_dark = number % 2
    if width > 0:
        drawing.box("solid" if is_dark else "area", x, y - BAR / 2, width, BAR)
    if width >= 12:
        drawing.text(
            "label-inverse" if is_dark else "label", x + width / 2, y, str(number), "middle"
        )
