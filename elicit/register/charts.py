"""A task's results on one log axis, and an adopted distribution beside its export."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from elicit.charts.curves import Series, curve_chart
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.register.exports import form_name
from elicit.register.reading import Entry, Result
from elicit.results.findings import Kind
from scoring.methods.distributions import Distribution, Histogram, Lognormal, stand_in
from scoring.models import Adoption

_LOOKS = {
    Kind.PERCENTILES: ("plain", "5th to 95th percentile"),
    Kind.CONFIDENCE: ("other", "confidence limits"),
    Kind.RANGE: ("faint", "range only"),
}
_LEVELS = np.linspace(0.002, 0.998, 250)


def side_by_side(entries: Sequence[Entry]) -> Drawing | None:
    """On one axis of whole powers of ten. Several tasks each get a heading."""
    if len(entries) == 1:
        title, groups = f"Results for {entries[0].task.code}", _rows(entries[0])
    else:
        title = "Every method's result"
        groups = [
            [Range(entry.task.code, {}, "accent", note=""), *chain(*_rows(entry))]
            for entry in entries
            if entry.results
        ]
    logs = np.log10([value for row in chain(*groups) for value in row.quantiles.values()])
    if not logs.size:
        return None
    top = np.ceil(logs.max())
    span = [10 ** min(np.floor(logs.min()), top - 1), 10**top]
    return range_graph(title, groups, log=True, unit="HEP", span=span, width=860, longest=32)


def fit(adoption: Adoption) -> Drawing:
    exported = stand_in(adoption.distribution)
    series = [_series("Adopted", adoption.distribution, "accent")]
    if isinstance(form := exported.form, Histogram | Lognormal):
        curve = form.as_tabulated() if isinstance(form, Histogram) else form
        series.insert(0, _series(f"Exported {form_name(exported)}", curve, "other"))
    return curve_chart(f"Distribution of {adoption.task.code}", series, log=True, unit="HEP")


def _series(label: str, distribution: Distribution, look: str) -> Series:
    return Series(label, distribution.quantile(_LEVELS).tolist(), _LEVELS.tolist(), look)


def _rows(entry: Entry) -> list[list[Range]]:
    adopted = [
        Range(
            "Adopted",
            {0: found.p05, 0.5: found.p50, 1: found.p95},
            "accent",
            tag=_LOOKS[Kind.PERCENTILES][1],
        )
        for found in ([entry.adoption.summary] if entry.adoption else [])
    ]
    return [list(map(_row, entry.results)), adopted]


def _row(result: Result) -> Range:
    values, look, tag = {0.5: result.finding.value}, "plain", "no bounds"
    for bounds in result.finding.bounds[:1]:
        values |= {0: bounds.low, 1: bounds.high}
        look, tag = _LOOKS[bounds.kind] if bounds.low else ("other", "upper limit")
    drawn = {level: value for level, value in values.items() if value}
    return Range(result.label, drawn, look, "no value", tag=tag)
