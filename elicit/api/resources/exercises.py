from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import Invalid
from elicit.api.forms import InputSerializer, filled_in, inputs_of, misfits
from elicit.api.shapes import Entry, Shape
from elicit.judgments import phases
from elicit.judgments.exercises import create_exercise, edit_exercise
from elicit.judgments.forms import ExerciseForm
from elicit.judgments.models import Exercise
from elicit.judgments.protocols.declared import PROTOCOLS
from elicit.judgments.views.lookups import find_exercise
from elicit.studies.access import Right, changing
from elicit.studies.models import Member
from scoring.registry import Method, method_named, panel_methods


class ProtocolSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    options = InputSerializer(many=True)


class MethodSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    protocols = ProtocolSerializer(many=True, help_text="The usual one first.")


class ScopeSerializer(Shape):
    title = serializers.CharField(max_length=200)
    variables = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        allow_null=True,
        help_text="Their numbers. Null is all that suit the method, with those added later.",
    )
    experts = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        allow_null=True,
        help_text="Their keys. Null is all, with those added later.",
    )


class PlanSerializer(ScopeSerializer):
    method = serializers.CharField(help_text="A name from the list of methods.")
    protocol = serializers.CharField(required=False, help_text="Unless given, the usual one.")
    options = serializers.DictField(
        child=Entry(), required=False, help_text="By the names in the list of methods."
    )


class ExitSerializer(Shape):
    to = serializers.CharField(help_text="The phase that it leads to.")
    title = serializers.CharField()
    opens_round = serializers.BooleanField()


class ExerciseSerializer(PlanSerializer):
    number = serializers.IntegerField()
    phase = serializers.CharField(help_text="From `draft` to `closed`, by way of the protocol's.")
    step = serializers.IntegerField(help_text="It counts the changes of phase.")
    open_round = serializers.IntegerField(allow_null=True)
    exits = ExitSerializer(many=True, help_text="The ways on, the usual one first.")


class AdvanceSerializer(Shape):
    to = serializers.CharField(required=False, help_text="Unless given, the usual exit.")
    step = serializers.IntegerField(
        required=False, help_text="The step that you saw. With it, a repeated call is refused."
    )


def show_exercise(member: Member, number: int) -> dict[str, Any]:
    exercise = get_object_or_404(member.study.exercises, number=number)
    form = ExerciseForm(None, member.study, exercise)
    options = inputs_of(form, _option_names(form, exercise.method, exercise.protocol_name))
    return {
        **vars(exercise),
        "method": exercise.method_name,
        "protocol": exercise.protocol_name,
        "options": {each["name"]: each["value"] for each in options},
        "variables": None if exercise.every_variable else form.initial["variables"],
        "experts": None if exercise.every_expert else form.initial["experts"],
        "phase": exercise.phase_name,
        "open_round": exercise.open_round and exercise.open_round.number,
        "exits": [
            {"to": way.to, "title": way.label, "opens_round": opens_round(exercise, way.to)}
            for way in phases.exits(exercise)
        ],
    }


def opens_round(exercise: Exercise, phase: str) -> bool:
    return exercise.protocol.phases[phase].asks is not None


def _option_names(form: ExerciseForm, method: Method, protocol: str) -> list[str]:
    """The limits of consensus have an input for each variable."""
    read = (*PROTOCOLS[protocol].options, *method.options)
    limits = [field.name for _, field in form.consensus_fields()] if "consensus" in read else []
    return [name for name in read if name in form.fields] + limits


def _form(member: Member, data: dict[str, Any], exercise: Exercise | None = None) -> ExerciseForm:
    given = {**data.get("options", {}), **data}
    for chosen, every in (("variables", "every_variable"), ("experts", "every_expert")):
        if chosen in data:
            given[every] = data[chosen] is None
    own = PlanSerializer().fields
    return filled_in(
        lambda typed: ExerciseForm(typed, member.study, exercise),
        given,
        lambda name: f"body.{name}" if name in own else f"body.options.{name}",
    )


class Methods(Endpoint):
    @call("exercises_methods", Right.MANAGE, lists=MethodSerializer)
    def get(self, member: Member) -> Listing:
        """List the methods, with the protocols and options of each."""
        form = ExerciseForm(None, member.study)

        def show(method: Method) -> dict[str, Any]:
            protocols = [
                vars(PROTOCOLS[name])
                | {"options": inputs_of(form, _option_names(form, method, name))}
                for name in method.protocols
            ]
            return {**vars(method), "protocols": protocols}

        return Listing(panel_methods(), show)


class Exercises(Endpoint):
    @call("exercises_list", Right.SEE_STUDY, lists=ExerciseSerializer)
    def get(self, member: Member) -> Listing:
        """List the exercises.

        Those under the protocol `desk` are sheets of evidence: they can be read and analysed.
        """
        return Listing(member.study.exercises.all(), lambda e: show_exercise(member, e.number))

    @call(
        "exercises_create", Right.MANAGE, takes=PlanSerializer, gives=ExerciseSerializer, status=201
    )
    def post(self, member: Member, data: dict[str, Any]) -> dict[str, Any]:
        """Set up an exercise."""
        if data["method"] not in (names := [method.name for method in panel_methods()]):
            raise Invalid(("body.method", f"Choose one of {', '.join(names)}."))
        method = method_named(data["method"])
        protocol = data.setdefault("protocol", next(iter(method.protocols)))
        if protocol not in method.protocols:
            raise Invalid(("body.protocol", f"Choose one of {', '.join(method.protocols)}."))
        with changing(member):
            blank = ExerciseForm(None, member.study)
            options = _option_names(blank, method, protocol)
            if faults := misfits(blank, data.get("options", {}), "body.options", options):
                raise Invalid(*faults)
            exercise = create_exercise(member, _form(member, data).plan())
        return show_exercise(member, exercise.number)


class OneExercise(Endpoint):
    @call("exercises_read", Right.SEE_STUDY, gives=ExerciseSerializer)
    def get(self, member: Member, exercise: int) -> dict[str, Any]:
        """Read an exercise, with its phase and the ways on."""
        return show_exercise(member, exercise)

    @call("exercises_edit", Right.MANAGE, takes=ScopeSerializer, gives=ExerciseSerializer)
    def patch(self, member: Member, exercise: int, data: dict[str, Any]) -> dict[str, Any]:
        """Change an exercise's title, variables or panel."""
        with changing(member):
            found = find_exercise(member, exercise)
            edit_exercise(member, found, _form(member, data, found).plan())
        return show_exercise(member, exercise)


class Advance(Endpoint):
    @call("exercises_advance", Right.MANAGE, takes=AdvanceSerializer, gives=ExerciseSerializer)
    def post(self, member: Member, exercise: int, data: dict[str, Any]) -> dict[str, Any]:
        """Move on to the next phase.

        This closes the open round, if there is one, and reveals answers or opens a round as the
        protocol says.
        """
        phases.advance(member, find_exercise(member, exercise), **data)
        return show_exercise(member, exercise)
