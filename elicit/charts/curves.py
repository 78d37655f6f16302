"""Distribution functions on one pair of axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicit.charts.axes import Axis
from elicit.charts.drawing import CHARACTER_WIDTH, Drawing
from elicit.text.display import given, percent

WIDTH, TOP, BOTTOM, LEFT = 520, 48, 268, 44


@dataclass(frozen=True)
class Series:
    label: str
    values: Sequence[float]
    probabilities: Sequence[float]
    look: str


def curve_chart(
    title: str,
    series: Sequence[Series],
    *,
    log: bool,
    unit: str = "",
    truth: float | None = None,
    span: Sequence[float] = (),
) -> Drawing:
    """The axis covers `span`, or else the series."""
    drawing = Drawing(title, WIDTH, BOTTOM + 42)
    values = [value for curve in series for value in curve.values]
    main = zip(series[0].values, series[0].probabilities, strict=True)
    bulk = [value for value, height in main if 0.04 <= height <= 0.96] + (
        [] if truth is None else [truth]
    )
    across = Axis.covering(values, LEFT, WIDTH - 24, log=log, margin=0).zoomed_to(bulk)
    across = Axis.covering(span, LEFT, WIDTH - 24, log=log) if span else across
    up = Axis(0, 1, BOTTOM, TOP)
    drawing.x_axis(across, TOP, BOTTOM, unit)
    for level in (0, 0.25, 0.5, 0.75, 1):
        drawing.line("grid", (across.start, up.at(level)), (across.end, up.at(level)))
        drawing.text("label-muted", LEFT - 8, up.at(level), percent(level), "end")
    for curve in reversed(series):
        xs, ys = list(map(across.at, curve.values)), list(map(up.at, curve.probabilities))
        shown = np.unique(np.clip(xs, across.start, across.end))
        drawing.line(curve.look, *zip(shown, np.interp(shown, xs, ys), strict=True))
    x, y = float(LEFT), 12
    for curve in series:
        if x + 30 + len(curve.label) * CHARACTER_WIDTH > WIDTH:
            x, y = LEFT, y + 18
        drawing.line(curve.look, (x, y), (x + 24, y))
        drawing.text("label", x + 30, y, curve.label)
        x += 50 + len(curve.label) * CHARACTER_WIDTH
    if truth is not None:
        drawing.rule(across, truth, TOP, BOTTOM, f"True value {given(truth)}")
    return drawing
