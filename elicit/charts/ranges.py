"""Range graphs: a line per row from the lowest to the highest quantile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.text.display import figure, given

LONGEST_LABEL = 26
EARLIER = 7


@dataclass(frozen=True)
class Range:
    """`quantiles` maps levels to values. A row without any shows `note` instead.

    `before` holds the same row in earlier rounds, drawn faintly above it. `tag` follows the line.
    """

    label: str
    quantiles: dict[float, float]
    look: str = "plain"
    note: str = "no answer"
    before: Sequence[dict[float, float]] = ()
    tag: str = ""


class RangeGraph(Drawing):
    """It remembers where its rows are, so that each of many readers can have their own marked."""

    axis: Axis
    earlier_rounds: int
    longest: int

    def __init__(self, title: str, width: float, height: float) -> None:
        super().__init__(title, width, height)
        self._places: list[tuple[int, float]] = []

    def add_row(self, row: Range, y: float) -> None:
        self._places.append((len(self.marks), y))
        self.marks.append(self._row_marks(row, y))

    def with_row(self, index: int, row: Range) -> Drawing | None:
        """A copy with one row replaced. None if the new one needs another axis or more room."""
        xs = [self.axis.at(value) for value in row.quantiles.values()]
        fits = all(self.axis.start <= x <= self.axis.end for x in xs)
        if not fits or len(row.before) > self.earlier_rounds:
            return None
        copy, (place, y) = Drawing(self.title, self.width, self.height), self._places[index]
        copy.marks = [*self.marks[:place], self._row_marks(row, y), *self.marks[place + 1 :]]
        return copy

    def _row_marks(self, row: Range, y: float) -> str:
        alone = Drawing("", self.width, 0)
        _draw_row(alone, self.axis, replace(row, label=shorten(row.label, self.longest)), y)
        return "".join(alone.marks)


def range_graph(
    title: str,
    groups: Sequence[Sequence[Range]],
    *,
    log: bool,
    unit: str = "",
    truth: float | None = None,
    width: float = 520,
    span: Sequence[float] = (),
    longest: int = LONGEST_LABEL,
) -> RangeGraph:
    """Groups of rows are set apart by a line. Graphs given one `span` share their axis."""
    groups = [group for group in groups if group]
    rows = [row for group in groups for row in group]
    step = 26 if len(rows) <= 6 else 20 if len(rows) <= 24 else 15
    earlier_rounds = max(len(row.before) for row in rows)
    rise = EARLIER * earlier_rounds
    step += rise
    is_tall = len(rows) > 24
    top = (8 if truth is None else 26) + 16 * is_tall
    bottom = top + step * len(rows) + 10 * (len(groups) - 1)
    drawing = RangeGraph(title, width, bottom + (42 if unit or log else 24))
    left = min(max(len(row.label) for row in rows), longest) * CHARACTER_WIDTH + 16
    right = width - 24 - max(len(row.tag) for row in rows) * CHARACTER_WIDTH * 0.9
    axis = (
        Axis.covering(span, left, right, log=log) if span else _axis(rows, truth, left, right, log)
    )
    drawing.axis, drawing.earlier_rounds, drawing.longest = axis, earlier_rounds, longest
    drawing.x_axis(axis, top, bottom, unit)
    for x, label in axis.ticks() if is_tall else ():
        drawing.text("label-muted", x, top - 9, label, "middle")

    y: float = top
    for index, group in enumerate(groups):
        if index:
            drawing.line("grid", (0, y + 5), (width, y + 5))
            y += 10
        for row in group:
            drawing.add_row(row, y + (step + rise) / 2)
            y += step
    if truth is not None:
        drawing.rule(axis, truth, top - 16 * is_tall, bottom, f"True value {given(truth)}")
    return drawing


def _axis(rows: Sequence[Range], truth: float | None, start: float, end: float, log: bool) -> Axis:
    """Over all the values, unless a few far-off rows would squash the rest into a sliver."""
    answered = [
        list(each.values()) for row in rows for each in (row.quantiles, *row.before) if each
    ]
    needed = [] if truth is None else [truth]
    whole = Axis.covering([*needed, *chain(*answered)] or [1.0], start, end, log=log)
    needed += [value for row in rows if row.look == "accent" for value in row.quantiles.values()]
    if any(row.look == "plain" for row in rows) and answered:
        outliers = len(answered) // 5
        needed += [sorted(map(min, answered))[outliers], sorted(map(max, answered))[-1 - outliers]]
    return whole.zoomed_to(needed)


def _draw_row(drawing: Drawing, axis: Axis, row: Range, y: float) -> None:
    look = "label-strong" if row.look == "accent" else "label"
    drawing.text(look, 0, y, row.label)
    if row.tag:
        drawing.text("label-muted", drawing.width, y, row.tag, "end")
    if not row.quantiles:
        drawing.text("label-muted", axis.start + 4, y, row.note)
        return
    for age, earlier in enumerate(reversed(row.before), 1):
        xs = {p: min(max(axis.at(q), axis.start), axis.end) for p, q in earlier.items()}
        drawing.line(
            "faint", (min(xs.values()), y - EARLIER * age), (max(xs.values()), y - EARLIER * age)
        )
        if 0.5 in xs:
            drawing.dot("faint-dot", xs[0.5], y - EARLIER * age, 2.5)
    positions = {level: axis.at(value) for level, value in row.quantiles.items()}
    first, last = min(positions.values()), max(positions.values())
    if first > axis.end or last < axis.start:
        ends = f"{figure(min(row.quantiles.values()))} to {figure(max(row.quantiles.values()))}"
        if first > axis.end:
            drawing.text("label-muted", axis.end + 4, y, f"{ends} →", "end")
        else:
            drawing.text("label-muted", axis.start - 4, y, f"← {ends}")
        return
    drawing.line(row.look, (max(first, axis.start), y), (min(last, axis.end), y))
    for beyond, x, back in ((first < axis.start, axis.start, 5), (last > axis.end, axis.end, -5)):
        if beyond:
            drawing.line("plain", (x + back, y - 4), (x, y), (x + back, y + 4))
    for level, x in positions.items():
        if not axis.start <= x <= axis.end:
            continue
        if level == 0.5:
            drawing.dot(f"{row.look}-dot", x, y, 4.5 if row.look == "accent" else 3.5)
        else:
            drawing.line(row.look, (x, y - 3), (x, y + 3))
