"""Shares as labelled horizontal bars."""

from collections.abc import Sequence

from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.charts.ranges import LONGEST_LABEL
from elicit.text.display import share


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
