from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import Invalid
from elicit.api.forms import InputSerializer, filled_in, inputs_of, misfits
from elicit.api.shapes import Entry, Shape
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Round
from elicit.judgments.standing import Basis
from elicit.results.export import export
from elicit.results.findings import Finding, Kind
from elicit.results.planning import settings_form
from elicit.studies.access import Right
from elicit.studies.models import Member, Variable
from scoring import analyses
from scoring.models import Analysis
from scoring.tasks import resume_overdue


class ScoreSerializer(Shape):
    round = serializers.IntegerField(required=False, help_text="Unless given, the last closed one.")
    settings = serializers.DictField(
        child=Entry(), required=False, help_text="By the names in the exercise's list of settings."
    )


class AnalysisSerializer(Shape):
    number = serializers.IntegerField()
    exercise = serializers.IntegerField()
    round = serializers.IntegerField(allow_null=True)
    method = serializers.CharField()
    description = serializers.CharField(help_text="Its settings, in words.")
    checked = serializers.IntegerField(allow_null=True, help_text="The analysis that it checks.")
    status = serializers.ChoiceField(Analysis.Status.values)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = serializers.CharField(help_text="Why it failed, if you may see the known values.")
    stale = serializers.CharField(help_text="Why it no longer reflects the study, or empty.")
    requested_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)


class BoundsSerializer(Shape):
    low = serializers.FloatField()
    high = serializers.FloatField()
    kind = serializers.ChoiceField([kind.name.lower() for kind in Kind])
    words = serializers.CharField(help_text="What exactly they are.")


class FindingSerializer(Shape):
    index = serializers.IntegerField()
    variable = serializers.IntegerField(allow_null=True, help_text="Null if since deleted.")
    variant = serializers.CharField(help_text="It tells apart several results for one task.")
    value = serializers.FloatField(allow_null=True)
    centre = serializers.CharField(help_text="What `value` is, in words.")
    mean = serializers.FloatField(allow_null=True)
    bounds = BoundsSerializer(many=True)
    caution = serializers.CharField()


class PoolSerializer(Shape):
    variable = serializers.IntegerField()
    code = serializers.CharField()
    levels = serializers.ListField(child=serializers.FloatField())
    quantiles = serializers.ListField(child=serializers.FloatField())


class NoticeSerializer(Shape):
    text = serializers.CharField()
    grave = serializers.BooleanField(help_text="It undermines the result.")


class ResultSerializer(Shape):
    pooled = PoolSerializer(many=True, help_text="Each query, if the method pools distributions.")
    heps = FindingSerializer(many=True, help_text="What it says of each task.")
    notices = NoticeSerializer(many=True)
    engine_version = serializers.CharField()
    stored = serializers.DictField(
        allow_null=True,
        help_text=(
            "**Not stable.** The method's whole input, settings and result, as this release stores "
            "them. Null while it holds known values that are sealed for you."
        ),
    )


def show_finding(index: int, finding: Finding, task: Variable | None) -> dict[str, Any]:
    return {
        **vars(finding),
        "index": index,
        "variable": task and task.number,
        "bounds": [{**vars(each), "kind": each.kind.name.lower()} for each in finding.bounds],
    }


def _show(
    viewer: Member, analysis: Analysis, stale: dict[int, str] | None = None
) -> dict[str, Any]:
    stale = analyses.stale_reasons([analysis]) if stale is None else stale
    return {
        **vars(analysis),
        "exercise": analysis.exercise.number,
        "round": analysis.round and analysis.round.number,
        "method": analysis.method_name,
        "description": analysis.description,
        "checked": analysis.parent and analysis.parent.number,
        "error": analysis.error and analysis.error * analyses.sees_known_values(viewer, analysis),
        "stale": stale.get(analysis.number, ""),
    }


def _pooled(analysis: Analysis) -> list[dict[str, Any]]:
    curves = analysis.scoring.pooled(analysis) if analysis.scoring.pooled else {}
    questions = (asking.question for asking in analysis.standing.askings) if curves else ()
    return [
        {
            "variable": each.variable.number,
            "code": each.definition.code,
            "levels": each.definition.levels,
            "quantiles": curves[each.subject].quantile(each.definition.levels).tolist(),
        }
        for each in questions
        if each.variable and each.subject in curves
    ]


def _all(viewer: Member) -> QuerySet[Analysis]:
    """As on the page of results, a reviewer's recomputation is no analysis of its own."""
    return analyses.analyses_for(viewer).filter(repeats=None).defer("stored_input", "stored_result")


def _source(member: Member, exercise: Exercise, round: int | None = None) -> Round | Exercise:
    scoring, source = exercise.method.scoring, exercise.scorable
    if not scoring:
        raise Refused(f"{exercise.method.title} has nothing to score.")
    if round is not None:
        source = exercise.rounds.filter(number=round).first()
        if not source or not scoring.takes_rounds:
            raise Invalid(("body.round", "The exercise has no such round to score."))
    if not source or source == exercise.open_round:
        raise Refused("Only a closed round or a finished session can be scored.")
    analyses.require_sight(member, exercise)
    return source


class Settings(Endpoint):
    @call("analyses_settings", Right.MANAGE, lists=InputSerializer)
    def get(self, member: Member, exercise: int) -> Listing:
        """List the settings with which an exercise can be scored.

        Their values are the planned ones, or else the method's usual ones.
        """
        source = _source(member, get_object_or_404(member.study.exercises, number=exercise))
        return Listing(inputs_of(settings_form(member, source)), dict)


class Score(Endpoint):
    @call(
        "analyses_request",
        Right.MANAGE,
        takes=ScoreSerializer,
        gives=AnalysisSerializer,
        status=202,
    )
    def post(self, member: Member, exercise: int, data: dict[str, Any]) -> dict[str, Any]:
        """Request an analysis.

        It runs in the background. Read it until its status is neither `queued` nor `running`.
        """
        found = get_object_or_404(member.study.exercises, number=exercise)
        source, given = _source(member, found, data.get("round")), data.get("settings", {})
        make = partial(settings_form, member, source)
        if faults := misfits(make(), given, "body.settings"):
            raise Invalid(*faults)
        form = filled_in(make, given, "body.settings.{}".format)
        basis = form.cleaned_data["basis"] or Basis.USUAL
        return _show(member, analyses.request_analysis(member, source, form.settings(), basis))


class Analyses(Endpoint):
    @call("analyses_list", Right.SEE_RESULTS, lists=AnalysisSerializer)
    def get(self, member: Member) -> Listing:
        """List the analyses, newest first."""
        resume_overdue()
        found = list(_all(member))
        return Listing(found, partial(_show, member, stale=analyses.stale_reasons(found)))


class OneAnalysis(Endpoint):
    @call("analyses_read", Right.SEE_RESULTS, gives=AnalysisSerializer)
    def get(self, member: Member, analysis: int) -> dict[str, Any]:
        """Read an analysis's status."""
        resume_overdue()
        return _show(member, get_object_or_404(_all(member), number=analysis))


class Result(Endpoint):
    @call("analyses_result", Right.SEE_RESULTS, gives=ResultSerializer)
    def get(self, member: Member, analysis: int) -> dict[str, Any]:
        """Read a finished analysis's result.

        Experts go by number.
        """
        found = get_object_or_404(_all(member), number=analysis)
        if found.status != Analysis.Status.DONE:
            raise Refused(f"Analysis {analysis} has no result: its status is “{found.status}”.")
        if analyses.is_sealed(member, found):
            raise Refused("The result gives away known values, which are still sealed for you.")
        dashboard = found.scoring.dashboard(found, member, {"names": "off"})
        tasks = {each.subject: each for each in member.study.variables.all()}
        return {
            "pooled": _pooled(found),
            "heps": [
                show_finding(index, finding, tasks.get(finding.subject))
                for index, finding in enumerate(dashboard.findings())
            ],
            "notices": dashboard.notices(),
            "engine_version": found.engine_version,
            "stored": export(found) if analyses.sees_known_values(member, found) else None,
        }


class Cancel(Endpoint):
    @call("analyses_cancel", Right.MANAGE, gives=AnalysisSerializer)
    def post(self, member: Member, analysis: int) -> dict[str, Any]:
        """Cancel an analysis that has not ended."""
        analyses.cancel_analysis(member, get_object_or_404(_all(member), number=analysis))
        return _show(member, _all(member).get(number=analysis))
