"""Shares as labelled horizontal bars."""

from collections.abc import Sequence

from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.charts.ranges import LONGEST_LABEL
from elicit.text.display import share

WIDTH = 520


def share_bars(title: str, shares: Sequence[tuple[str, float]]) -> Drawing:
    step = 24 if len(shares) <= 16 else 17
    drawing = Drawing(title, WIDTH, step * len(shares) + 4)
    left = min(max(len(label) for label, _ in shares), LONGEST_LABEL) * CHARACTER_WIDTH + 16
    largest = max(value for _, value in shares)
    for index, (label, value) in enumerate(shares):
        y = 2 + step * (index + 0.5)
        length = (WIDTH - left - 56) * value / largest
        drawing.text("label", 0, y, shorten(label, LONGEST_LABEL))
        drawing.box("accent-dot", left, y - step * 0.28, max(length, 1), step * 0.56)
        drawing.text("label", left + length + 8, y, share(value))
    return drawing
