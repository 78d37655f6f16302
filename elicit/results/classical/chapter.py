"""What a classical analysis adds to the report."""

from collections.abc import Iterator
from dataclasses import replace

from elicit.results.classical import charts, robustness, tables, validation, verdicts
from elicit.results.classical.feedback import ClassicalFeedback
from elicit.results.classical.long_checks import MOST_ROWS_SHOWN, CheckDashboard
from elicit.results.classical.reading import Reading
from elicit.results.classical.robustness import Omissions
from elicit.results.dashboard import Chapter, Figure, Notice, Passage, Scope, figure_of
from elicit.studies.models import Member
from elicit.text.display import count, figure, share
from scoring.models import Analysis

MOST_IN_WORDS = 4
_METHOD = (
    "In Cooke's classical model (EUR 18820), each expert states quantiles for the quantities of "
    "interest, and for seed variables, whose true values are withheld from them. Calibration, from "
    "0 to 1, says how plausible it is that the true values came from an expert's distributions; "
    "below 0.05 is poor. Information says how concentrated the distributions are. The pool, or "
    "decision maker, is a weighted mix of the experts' distributions. Weights by performance go "
    "with the product of the two scores, for the experts whose calibration reaches a cutoff."
)
_LINES = "A line runs from the lowest quantile to the highest, with a dot at the median."
_CHANGE = (
    "A change is the new pool's information relative to the original, after a whole "
    "recalculation. It is robust up to the experts' mean discrepancy from equal weights, and "
    "marginal up to the largest."
)


def chapter_of(reading: Reading, scope: Scope) -> Chapter:
    settings = reading.settings
    if settings.group and not scope.names_groups:
        settings = replace(settings, group="one group")
    return Chapter(
        method=_METHOD,
        description=reading.dashboard.describe(settings),
        results=[*_pooled(reading), *(_behind_the_pool(reading, scope) if scope.in_full else ())],
        checks=[*_checks(reading, scope), *_longer_checks(reading, scope)],
        feedback=list(_feedback(reading, scope.expert)) if scope.expert else [],
    )


def _pooled(reading: Reading) -> Iterator[Passage]:
    yield verdicts.lead(reading)
    if not reading.queries:
        yield "There are no queries: every variable is a seed."
        return
    for subject in sorted(reading.queries, key=lambda s: not s.asked.is_task)[:MOST_IN_WORDS]:
        yield f"{subject.item.id}. {verdicts.estimate(reading, subject)}"
    if (more := len(reading.queries) - MOST_IN_WORDS) > 0:
        yield f"The table gives these and {more} more."
    yield tables.pooled(reading, reading.queries, "Pooled quantiles")
    for key in charts.same_axis(reading):
        yield Figure(charts.pooled(reading, key), _LINES)


def _behind_the_pool(reading: Reading, scope: Scope) -> Iterator[Passage]:
    seeds = [each for each in reading.seeds if each.variable.number in scope.known]
    yield tables.scores(reading)
    if reading.pool.calibration is not None and reading.pool.info_seeds is not None:
        yield Figure(charts.scores(reading), "Experts go by their numbers.")
    yield tables.pooled(reading, seeds, "The pool on the seeds")
    for subject in (*reading.queries, *seeds):
        yield Figure(charts.ranges(reading, subject), subject.caption)


def _checks(reading: Reading, scope: Scope) -> Iterator[Passage]:
    yield verdicts.against_equal(reading)
    if scope.in_full:
        yield tables.alternatives(reading, groups=False)
    found = reading.comparison.robustness
    yield _CHANGE * bool(found)
    for omissions in (Omissions(reading, kind, rows) for kind, rows in found.items()):
        yield omissions.verdict
        if scope.in_full:
            yield Figure(omissions.chart())
    if scope.in_full:
        yield figure_of(
            robustness.discrepancy_chart(reading), "How far each expert stands from the panel."
        )


def _longer_checks(reading: Reading, scope: Scope) -> Iterator[Passage]:
    dashboard = reading.dashboard
    done = dashboard.analysis.checks.filter(status=Analysis.Status.DONE, repeats=None)
    for run in done.order_by("number"):
        check = CheckDashboard(run, dashboard.viewer, dashboard.query)
        yield f"{run.description} (analysis {run.number}). {check.verdict}"
        yield from check.notices()
        if sizes := check.result.cross_validation:
            yield figure_of(validation.validation_chart(sizes, "combined"))
        if scope.in_full:
            omissions = check.omissions
            yield omissions.table(MOST_ROWS_SHOWN) if omissions else check.table("rows", "")


def _feedback(reading: Reading, expert: Member) -> Iterator[Passage]:
    own = ClassicalFeedback(reading.dashboard.analysis).context(expert)
    if not (score := own["score"]):
        yield "Your answers were not among those scored in this analysis."
        return
    panel = count(own["panel_size"], "expert")
    yield f"Your weight in the pool of {panel} is {share(own['weight'])}."
    if own["bins"]:
        yield (
            f"On the seeds, your calibration is {figure(score.calibration)} and your information "
            f"{figure(score.info_seeds)}."
        )
        yield from (Notice(f"{title}. {advice}") for title, advice in own["tendencies"])
        yield own["bins"]
