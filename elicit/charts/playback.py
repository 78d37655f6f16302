"""An expert's own quantiles as a picture. Its axis is built from those quantiles alone."""

from itertools import pairwise

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing
from elicit.text.display import digits_to_tell_apart, figure, percent

WIDTH, BASE, TALLEST, TAIL = 320, 84, 64, 44


def quantile_blocks(quantiles: dict[float, float], *, log: bool) -> Drawing:
    """Blocks whose areas are the chances between neighbouring quantiles."""
    drawing = Drawing("Your answer: where the chance lies", WIDTH, BASE + 40)
    levels, values = list(quantiles), list(quantiles.values())
    axis = Axis.covering(values, TAIL, WIDTH - TAIL, log=log, margin=0)
    edges = [axis.at(value) for value in values]
    blocks = [
        (left, max(right - left, 0.5), high - low)
        for (left, right), (low, high) in zip(pairwise(edges), pairwise(levels), strict=True)
    ]
    densest = max((mass / width for _, width, mass in blocks), default=1)
    for left, width, mass in blocks:
        height = max(TALLEST * mass / width / densest, 3)
        drawing.box("area", left, BASE - height, width, height)
        if width > 26:
            drawing.text("label", left + width / 2, BASE - height - 9, percent(mass), "middle")
    drawing.line("plain", (4, BASE), (WIDTH - 4, BASE))
    drawing.text("label-muted", TAIL / 2, BASE - 11, percent(levels[0]), "middle")
    drawing.text("label-muted", WIDTH - TAIL / 2, BASE - 11, percent(1 - levels[-1]), "middle")

    digits = digits_to_tell_apart(values)
    taken: list[list[tuple[float, float]]] = [[], []]
    for index in sorted(range(len(values)), key=lambda i: min(i, len(values) - 1 - i)):
        x, label = edges[index], figure(values[index], digits, zeros=False)
        half = len(label) * CHARACTER_WIDTH / 2 + 3
        drawing.dot("accent-dot", x, BASE)
        # A label that would run into another goes one line down, or is left to the sentences.
        for line, spans in enumerate(taken):
            if all(x + half < left or x - half > right for left, right in spans):
                spans.append((x - half, x + half))
                drawing.text("label-strong", x, BASE + 15 + 15 * line, label, "middle")
                break
    return drawing
