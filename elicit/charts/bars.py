"""Shares and sizes as labelled horizontal bars."""

from collections.abc import Sequence

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.charts.ranges import LONGEST_LABEL
from elicit.text.display import share

_LONGEST_PAIR = 36


def share_bars(title: str, shares: Sequence[tuple[str, float]], width: float = 520) -> Drawing:
    step = 24 if len(shares) <= 16 else 17
    drawing = Drawing(title, width, step * len(shares) + 4)
    longest = min(LONGEST_LABEL, int(width / 2 / CHARACTER_WIDTH))
    left = min(max(len(label) for label, _ in shares), longest) * CHARACTER_WIDTH + 16
    largest = max(value for _, value in shares)
    for index, (label, value) in enumerate(shares):
        y = 2 + step * (index + 0.5)
        length = (width - left - 56) * value / largest
        drawing.text("label", 0, y, shorten(label, longest))
        drawing.box("accent-dot", left, y - step * 0.28, max(length, 1), step * 0.56)
        drawing.text("label", left + length + 8, y, share(value))
    return drawing


def bars_against(
    title: str, rows: Sequence[tuple[str, float | None]], limits: dict[str, float], unit: str
) -> Drawing:
    """The first bar stands out. Limits are rules across all of them; None is beyond measure."""
    top = 8 + 16 * len(limits)
    bottom = top + 20 * len(rows) + 4
    drawing = Drawing(title, 520, bottom + 42)
    left = min(max(len(label) for label, _ in rows), _LONGEST_PAIR) * CHARACTER_WIDTH + 16
    largest = max([*limits.values(), *(value or 0 for _, value in rows)])
    axis = Axis(0, 1.05 * largest or 1, left, drawing.width - 24)
    drawing.x_axis(axis, top, bottom, unit)
    for index, (label, value) in enumerate(rows):
        y = top + 20 * index + 12
        drawing.text("label" if index else "label-strong", 0, y, shorten(label, _LONGEST_PAIR))
        if value is None:
            drawing.text("label-muted", left + 4, y, "leaves a question unanswered")
        else:
            drawing.box(
                "faint-dot" if index else "accent-dot",
                left,
                y - 6,
                max(axis.at(value) - left, 1),
                12,
            )
    for index, (label, value) in enumerate(reversed(limits.items())):
        x, y = axis.at(value), 10 + 16 * index
        drawing.line("truth", (x, y - 4), (x, bottom))
        drawing.text("label-truth", x - 6, y, label, "end")
    return drawing
