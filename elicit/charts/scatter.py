"""Labelled points: against a level, such as scores against the cutoff, or as a map."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten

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
    drawing.y_axis(up, across, titles[1])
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


def labelled_dots(
    drawing: Drawing, points: Sequence[Point], across: Axis, up: Axis, *, below: bool = False
) -> None:
    """Every point keeps its label, which moves to the nearest free place and gets a leader."""
    places = [(across.at(point.x), up.at(point.y)) for point in points]
    taken = [(x - 4, x + 4, y) for x, y in places]
    shifts = [
        (side, rise)
        for step in range(12)
        for side, rise in (
            (1, -10 - 14 * step),
            (-1, 10 + 14 * step),
            (1, 10 + 14 * step),
            (-1, -10 - 14 * step),
        )
    ]
    for point, (x, y) in zip(points, places, strict=True):
        label = shorten(point.label, 18)
        width = len(label) * CHARACTER_WIDTH
        boxes = [
            (x + 7 if side > 0 else x - 7 - width, y + (-rise if below else rise))
            for side, rise in shifts
        ]
        free = (
            (left, at)
            for left, at in boxes
            if 0 <= left <= drawing.width - width
            and 18 < at < up.start
            and all(
                abs(at - other) > 9 + 3 * (b - a > 8) or left > b or left + width < a
                for a, b, other in taken
            )
        )
        left, at = next(free, boxes[0])
        taken.append((left, left + width, at))
        edge = left if left > x else left + width
        if abs(at - y) > 10:
            drawing.line("faint", (x, y), (edge + (-2 if left > x else 2), at))
        drawing.text("label", edge, at, label, "start" if left > x else "end")
    for point, (x, y) in zip(points, places, strict=True):
        if point.look == "other":
            drawing.box("other-dot", x - 4.5, y - 4.5, 9, 9)
        else:
            drawing.dot(f"{point.look}-dot", x, y, 4.5)


def flat_map(title: str, points: Sequence[Point], groups: Sequence[Sequence[int]]) -> Drawing:
    """Both directions have one scale. Lines tie each group's points to their centre."""
    drawing = Drawing(title, WIDTH, 380)
    xs, ys = [p.x for p in points], [p.y for p in points]
    wide, tall = WIDTH - 150, 290
    unit = max((max(xs) - min(xs)) / wide, (max(ys) - min(ys)) / tall) or 1
    across, up = (
        Axis(
            (max(v) + min(v) - unit * abs(end - start)) / 2,
            (max(v) + min(v) + unit * abs(end - start)) / 2,
            start,
            end,
        )
        for v, start, end in ((xs, 0, WIDTH), (ys, 372, 8))
    )
    for group in filter(None, groups):
        centre = across.at(fmean(xs[n] for n in group)), up.at(fmean(ys[n] for n in group))
        for n in group:
            drawing.line("accent", centre, (across.at(xs[n]), up.at(ys[n])))
    labelled_dots(drawing, points, across, up)
    return drawing
