"""The dashboard's charts."""

from django.http import Http404

from elicit.charts.bars import share_bars
from elicit.charts.curves import Series, curve_chart
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.results.classical.reading import Reading, Subject
from elicit.results.classical.tables import named_alternatives

POOL = "Decision maker"


def ranges(reading: Reading, subject: Subject) -> Drawing:
    experts = []
    for expert in reading.scored:
        answer = subject.answer(expert)
        whole = len(answer) == len(subject.item.levels)
        experts.append(Range(reading.short_label(expert.id), answer if whole else {}))
    pools = [Range(POOL, subject.pooled(reading.result), "accent")]
    if reading.settings.weights != "equal":
        pools.append(Range("Equal weights", subject.pooled(reading.equal), "other"))
    return _graph(f"Range graph of {subject.item.id}", subject, [experts, pools])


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
    rows = [
        Range(subject.item.id, subject.pooled(reading.result), "accent") for subject in subjects
    ]
    first = subjects[0]
    title = "Pooled human error probabilities" if first.asked.is_task else "Pooled estimates"
    if first.asked.unit and not first.asked.is_task:
        title += f", in {first.asked.unit}"
    return range_graph(title, [rows], log=first.item.log, unit=_unit(first))


def weights(reading: Reading) -> Drawing:
    shares = zip(reading.scored, reading.pool.weights, strict=True)
    weighted = [(reading.short_label(expert.id), share) for expert, share in shares if share > 0]
    return share_bars("Weights", sorted(weighted, key=lambda pair: -pair[1]))


def _graph(title: str, subject: Subject, groups: list[list[Range]]) -> Drawing:
    return range_graph(
        title, groups, log=subject.item.log, unit=_unit(subject), truth=subject.item.realization
    )


def _unit(subject: Subject) -> str:
    return "Human error probability" if subject.asked.is_task else subject.asked.unit
