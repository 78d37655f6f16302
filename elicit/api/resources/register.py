from typing import Any

from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import Invalid
from elicit.api.forms import filled_in
from elicit.api.resources.analyses import FindingSerializer, show_finding
from elicit.api.shapes import Number, Shape, Text
from elicit.register.forms import AdoptionForm
from elicit.register.reading import Entry, Register
from elicit.studies.access import Right
from elicit.studies.models import Member
from scoring.methods.distributions import Lognormal

_LOGNORMAL_KEYS = ("centre", "value", "error_factor")


class CandidateSerializer(FindingSerializer):
    analysis = serializers.IntegerField()
    stale = serializers.CharField(help_text="Why it no longer reflects the study, or empty.")
    warnings = serializers.ListField(child=serializers.CharField())


class ChosenSerializer(Shape):
    analysis = serializers.IntegerField()
    finding = serializers.IntegerField(help_text="Its `index` among the analysis's HEPs.")
    reason = Text(required=True, allow_blank=False, help_text="A reviewer will read it.")


class AdoptSerializer(ChosenSerializer):
    shape = serializers.ChoiceField(
        ["own", "lognormal"], required=False, help_text="Unless given, its own if it has one."
    )
    centre = serializers.ChoiceField(
        ["p50", "mean"], required=False, help_text="What a lognormal's `value` is."
    )
    value = Number(required=False, help_text="Unless given, the result's, to three figures.")
    error_factor = Number(required=False, help_text="Unless given, from its percentiles.")


class AdoptionSerializer(ChosenSerializer):
    shape = serializers.ChoiceField(["own", "lognormal"])
    mean = serializers.FloatField()
    p05 = serializers.FloatField()
    p50 = serializers.FloatField()
    p95 = serializers.FloatField()
    doubt = serializers.CharField(help_text="Why it should be looked at again, or empty.")


class TaskSerializer(Shape):
    variable = serializers.IntegerField()
    code = serializers.CharField()
    results = CandidateSerializer(many=True, help_text="Each exercise's latest, and the adopted.")
    adoption = AdoptionSerializer(allow_null=True)


def _show(entry: Entry) -> dict[str, Any]:
    adoption = entry.adoption
    return {
        "variable": entry.task.number,
        "code": entry.task.code,
        "results": [
            {
                **vars(each),
                **show_finding(each.place, each.finding, entry.task),
                "analysis": each.analysis.number,
            }
            for each in entry.results
        ],
        "adoption": adoption
        and {
            **vars(adoption),
            **vars(adoption.summary),
            "analysis": adoption.analysis.number,
            "shape": "lognormal" if isinstance(adoption.distribution, Lognormal) else "own",
            "doubt": entry.doubt,
        },
    }


class Tasks(Endpoint):
    @call("register_list", Right.SEE_RESULTS, lists=TaskSerializer)
    def get(self, member: Member) -> Listing:
        """List the tasks, each with its results and its adopted HEP."""
        return Listing(Register(member).entries, _show)


class Adopt(Endpoint):
    @call("register_adopt", Right.MANAGE, takes=AdoptSerializer, gives=TaskSerializer)
    def post(self, member: Member, variable: int, data: dict[str, Any]) -> dict[str, Any]:
        """Adopt a result for a task, in place of any before."""
        entry = Register(member, every_run=True).entry(variable)
        wanted = f"{data['analysis']}-{data['finding']}"
        result = next((each for each in entry.results if each.key == wanted), None)
        if not result:
            raise Invalid(("body.finding", f"That is not among the results for {entry.task.code}."))
        form = filled_in(lambda typed: AdoptionForm(typed, result), data, "body.{}".format)
        unused = [key for key in _LOGNORMAL_KEYS if key in data]
        if unused and form.cleaned_data["shape"] == "own":
            raise Invalid((f"body.{unused[0]}", "This needs the shape “lognormal”."))
        form.adopt(member, entry.task)
        return _show(Register(member).entry(variable))
