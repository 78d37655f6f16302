"""The dashboard's charts."""

from django.http import Http404

from elicit.charts.bars import share_bars
from elicit.charts.curves import Series, curve_chart
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.charts.scatter import Point, log_scatter
from elicit.results.classical.reading import Reading, Subject
from elicit.results.classical.tables import named_alternatives
from elicit.text.display import figure

POOL = "Decision maker"
SMALL_PANEL = 12
FLOOR = 1e-4


def ranges(reading: Reading, subject: Subject) -> Drawing:
    experts = []
    for expert in reading.scored:
        answer = subject.answer(expert)
        whole = len(answer) == len(subject.item.levels)
        experts.append(Range(reading.short_label(expert.id), answer if whole else {}))
    return _graph(f"Range graph of {subject.item.id}", subject, [experts, _pools(reading, subject)])


def schemes(reading: Reading, subject: Subject) -> Drawing:
    def rows(*, groups: bool) -> list[Range]:
        return [
            Range(
                name,
                subject.pooled(other.result),
                "accent" if other.settings == reading.settings else "plain",
            )
            for name, other in named_alternatives(reading, groups=groups)
            if other.result
        ]

    return _graph(
        f"Pools of {subject.item.id}", subject, [rows(groups=False), rows(groups=True)[1:]]
    )


def curve(reading: Reading, subject: Subject) -> Drawing:
    pooled = reading.pool.curves[subject.index]
    if not pooled:
        raise Http404
    series = [Series(POOL, pooled.values, pooled.probabilities, "accent")]
    equal = reading.equal and reading.equal.decision_maker.curves[subject.index]
    if equal and reading.settings.weights != "equal":
        series.append(Series("Equal weights", equal.values, equal.probabilities, "other"))
    return curve_chart(
        f"Pooled curve of {subject.item.id}",
        series,
        log=subject.item.log,
        unit=_unit(subject),
        truth=subject.item.realization,
    )


def same_axis(reading: Reading) -> dict[str, list[Subject]]:
    """The answered headline variables that can share an axis, under the key of the first."""
    sets: dict[tuple[str, str], list[Subject]] = {}
    for subject in reading.headline:
        if subject.pooled(reading.result):
            alone = "" if subject.asked.is_task or subject.asked.unit else subject.key
            sets.setdefault((subject.asked.scale, subject.asked.unit + alone), []).append(subject)
    return {subjects[0].key: subjects for subjects in sets.values()}


def pooled(reading: Reading, key: str) -> Drawing:
    if not (subjects := same_axis(reading).get(key)):
        raise Http404
    first = subjects[0]
    if len(subjects) == 1:
        return _graph(first.item.id, first, [_pools(reading, first)])
    rows = [Range(each.item.id, each.pooled(reading.result), "accent") for each in subjects]
    title = "human error probabilities" if first.asked.is_task else f"estimates, in {_unit(first)}"
    return range_graph(f"Pooled {title}", [rows], log=first.item.log, unit=_unit(first))


def weights(reading: Reading) -> Drawing:
    """Every weighted expert and, in a small panel, the others too."""
    shares = zip(reading.scored, reading.pool.weights, strict=True)
    ranked = sorted(((reading.short_label(e.id), w) for e, w in shares), key=lambda pair: -pair[1])
    weighted = [pair for pair in ranked if pair[1] > 0]
    if len(ranked) > SMALL_PANEL and len(weighted) < len(ranked):
        ranked = [*weighted, (f"{len(ranked) - len(weighted)} more", 0.0)]
    return share_bars("Weights", ranked)


def scores(reading: Reading) -> Drawing:
    pool = reading.pool
    if pool.calibration is None or pool.info_seeds is None:
        raise Http404
    experts = sorted(zip(reading.result.experts, pool.weights, strict=True), key=lambda p: -p[1])
    points = [Point("Pool", pool.info_seeds, max(pool.calibration, FLOOR), "other")]
    points += [
        Point(e.id, e.info_seeds or 0, max(e.calibration, FLOOR), "accent" if weight else "plain")
        for e, weight in experts
        if e.calibration is not None
    ]
    floored = any(point.y == FLOOR for point in points)
    up = "Calibration" + (f"; scores under {figure(FLOOR, 1)} are drawn there" if floored else "")
    cutoff = ("Cutoff", pool.alpha) if pool.alpha > FLOOR else None
    return log_scatter(
        "Calibration and information", points, ("Information on the seeds", up), cutoff
    )


def _pools(reading: Reading, subject: Subject) -> list[Range]:
    pools = [Range(POOL, subject.pooled(reading.result), "accent")]
    if reading.settings.weights != "equal":
        pools.append(Range("Equal weights", subject.pooled(reading.equal), "other"))
    return pools


def _graph(title: str, subject: Subject, groups: list[list[Range]]) -> Drawing:
    return range_graph(
        title, groups, log=subject.item.log, unit=_unit(subject), truth=subject.item.realization
    )


def _unit(subject: Subject) -> str:
    return "Human error probability" if subject.asked.is_task else subject.asked.unit
