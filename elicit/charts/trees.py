"""The order in which things join into clusters, as a tree."""

from collections.abc import Sequence

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.charts.ranges import LONGEST_LABEL

WIDTH, STEP, TOP = 520, 22, 8


def dendrogram(
    title: str, leaves: Sequence[str], merges: Sequence[tuple[Sequence[str], float]]
) -> Drawing:
    """A merge holds the leaves of the cluster that it forms, and its height from 0 to 1."""
    clusters = {leaf: [leaf] for leaf in leaves}
    joins = []
    for members, height in merges:
        first, second = dict.fromkeys(tuple(clusters[leaf]) for leaf in members)
        joins.append((first, second, height))
        clusters |= dict.fromkeys(members, [*first, *second])  # noqa: RUF024 - never changed
    bottom = TOP + STEP * len(leaves)
    drawing = Drawing(title, WIDTH, bottom + 42)
    axis = Axis(0, 1, min(max(map(len, leaves)), LONGEST_LABEL) * CHARACTER_WIDTH + 16, WIDTH - 24)
    drawing.x_axis(axis, TOP, bottom, "Distance at which they join")
    tips: dict[tuple[str, ...], tuple[float, float]] = {}
    for row, leaf in enumerate(clusters[leaves[0]]):
        tips[leaf,] = axis.start, TOP + STEP * (row + 0.5)
        drawing.text("label", 0, tips[leaf,][1], shorten(leaf, LONGEST_LABEL))
    for first, second, height in joins:
        x, upper, lower = axis.at(height), tips[first], tips[second]
        drawing.line("plain", upper, (x, upper[1]), (x, lower[1]), lower)
        tips[first + second] = x, (upper[1] + lower[1]) / 2
    return drawing
