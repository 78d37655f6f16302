"""Several people's numbers for each of several rows, on one scale."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten

SIDE, STACK, LINE, BELOW = 22, 8, 14, 13


@dataclass(frozen=True)
class DotRow:
    """With `ends`, those words stand at the two ends of the row, in place of its label."""

    label: str
    others: Sequence[float]
    own: float | None = None
    pooled: float | None = None
    earlier: Sequence[float] = ()
    ends: tuple[str, str] | None = None


def dot_rows(
    title: str, rows: Sequence[DotRow], marks: Mapping[float, str], width: float = 520
) -> Drawing:
    """Equal numbers are stacked. The reader's own is a large dot, and the pool a square.

    Earlier answers hang faintly below the line.
    """
    axis = Axis(min(marks), max(marks), SIDE, width - SIDE)
    drawing, top = Drawing(title, width, 0), 22.0
    for value, label in marks.items():
        drawing.text("label-muted", axis.at(value), 8, label, "middle")

    def place(value: float) -> float:
        return min(max(axis.at(value), axis.start - 14), axis.end + 14)

    for row in rows:
        dots = [(value, False) for value in row.others] + [(row.own, True)] * (row.own is not None)
        places = [(round(place(value or 0) / 4) * 4, is_own) for value, is_own in dots]
        top += _write_label(drawing, row, top + 8)
        y = top + 20 + STACK * max(Counter(x for x, _ in places).values(), default=1)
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
        hung: Counter[int] = Counter()
        for x in (round(place(value) / 4) * 4 for value in row.earlier):
            drawing.dot("faint-dot", x, y + BELOW + 6 * hung[x], 2.5)
            hung[x] += 1
        top = y + 20 + 6 * max(hung.values(), default=0)
    drawing.height = top
    return drawing


def _write_label(drawing: Drawing, row: DotRow, y: float) -> float:
    """Returns the height that it needed beyond one line."""
    room = int(drawing.width / CHARACTER_WIDTH * 1.12)
    if not row.ends:
        drawing.text("label", 0, y, shorten(row.label, room))
        return 0
    sides = [wrap(words, room // 2 - 2, max_lines=3, placeholder="…") for words in row.ends]
    for lines, x, anchor in zip(sides, (0, drawing.width), ("start", "end"), strict=True):
        for number, line in enumerate(lines):
            drawing.text("label", x, y + LINE * number, line, anchor)
    return LINE * (max(map(len, sides)) - 1)
