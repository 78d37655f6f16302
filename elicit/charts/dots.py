"""Several people's numbers for each of several rows, on one scale."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten

SIDE, STACK = 22, 8


@dataclass(frozen=True)
class DotRow:
    label: str
    others: Sequence[float]
    own: float | None = None
    pooled: float | None = None


def dot_rows(
    title: str, rows: Sequence[DotRow], marks: Mapping[float, str], width: float = 520
) -> Drawing:
    """Equal numbers are stacked. The reader's own is a large dot, and the pool a square."""
    axis = Axis(min(marks), max(marks), SIDE, width - SIDE)
    drawing, top = Drawing(title, width, 0), 22.0
    for value, label in marks.items():
        drawing.text("label-muted", axis.at(value), 8, label, "middle")

    def place(value: float) -> float:
        return min(max(axis.at(value), axis.start - 14), axis.end + 14)

    for row in rows:
        dots = [(value, False) for value in row.others] + [(row.own, True)] * (row.own is not None)
        places = [(round(place(value or 0) / 4) * 4, is_own) for value, is_own in dots]
        y = top + 20 + STACK * max(Counter(x for x, _ in places).values(), default=1)
        drawing.text("label", 0, top + 8, shorten(row.label, int(width / CHARACTER_WIDTH * 1.12)))
        drawing.line("faint", (axis.start, y), (axis.end, y))
        for value in marks:
            drawing.line("faint", (axis.at(value), y - 3), (axis.at(value), y + 3))
        if row.pooled is not None:
            drawing.box("area", place(row.pooled) - 8, y - 8, 16, 16)
        stacked: Counter[int] = Counter()
        for x, is_own in places:
            drawing.dot(
                "accent-dot" if is_own else "plain-dot",
                x,
                y - STACK * stacked[x],
                5.5 if is_own else 3.5,
            )
            stacked[x] += 1
        top = y + 20
    drawing.height = top
    return drawing
