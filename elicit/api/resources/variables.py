from itertools import pairwise
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import Fault, Invalid, refusal_at
from elicit.api.shapes import Number, Shape, Text
from elicit.studies import variables
from elicit.studies.access import Right, changing, known_values, variables_with_open_values
from elicit.studies.models import Member, Variable
from elicit.studies.variables import FIELDS, Known
from elicit.text.numbers import MOST_LEVELS

# Levels name the inputs of a form, which must tell them apart.
_LEVEL_DECIMALS = 10


def _optional_number(help_text: str) -> Number:
    return Number(required=False, allow_null=True, help_text=help_text)


class KnownSerializer(Shape):
    value = Number()
    source = Text()  # type: ignore[assignment]
    error_factor = _optional_number("Of an anchor's HEP.")

    def validate(self, data: dict[str, Any]) -> Known:
        if "value" not in data:  # An edit may leave out any other key.
            raise serializers.ValidationError({"value": "This field is required."})
        return Known(**data)


class DefinitionSerializer(Shape):
    code = serializers.CharField(max_length=100, help_text="A short name, unique in the study.")
    text = Text(required=True, allow_blank=False, help_text="The question.")
    role = serializers.ChoiceField(Variable.Role.values, required=False)
    scale = serializers.ChoiceField(
        Variable.Scale.values, required=False, help_text="A `task` is a human error probability."
    )
    unit = Text(max_length=60)
    levels = serializers.ListField(
        child=Number(),
        min_length=2,
        max_length=MOST_LEVELS,
        required=False,
        help_text="Of the quantiles. Unless given, 0.05, 0.5 and 0.95.",
    )
    lower = _optional_number("Answers must lie above it.")
    upper = _optional_number("Answers must lie below it.")
    conditions = Text(help_text="What the expert should assume.")
    left_open = Text(help_text="Influences that the expert's uncertainty must cover.")
    criterion = Text(help_text="What counts as success at a task.")
    level = serializers.ChoiceField(Variable.Level.values, required=False, allow_blank=True)
    seed_class = serializers.ChoiceField(
        Variable.SeedClass.values, required=False, allow_blank=True
    )
    overshoot_below = _optional_number("Replaces the analysis's setting.")
    overshoot_above = _optional_number("Replaces the analysis's setting.")
    known = KnownSerializer(
        required=False, allow_null=True, help_text="A seed's true value, or an anchor's HEP."
    )

    def validate_levels(self, given: list[float]) -> list[float]:
        levels = [round(level, _LEVEL_DECIMALS) for level in given]
        if not all(low < high for low, high in pairwise((0, *levels, 1))):
            raise serializers.ValidationError(
                "Levels must increase and lie between 0 and 1, such as 0.05, 0.5, 0.95."
            )
        return levels


class VariableEditSerializer(DefinitionSerializer):
    reason = Text(help_text="For the change. It goes on the record.")


class VariableSerializer(DefinitionSerializer):
    number = serializers.IntegerField()
    is_sealed = serializers.BooleanField(help_text="You may not see `known` yet, so it is null.")


class _Shown:
    def __init__(self, viewer: Member) -> None:
        self.known, self.open = known_values(viewer), variables_with_open_values(viewer)

    def __call__(self, variable: Variable) -> dict[str, Any]:
        return {
            **vars(variable),
            "known": self.known.get(variable.number),
            "is_sealed": variable.role != Variable.Role.QUERY and variable.pk not in self.open,
        }


def _find(member: Member, number: int) -> Variable:
    return get_object_or_404(member.study.variables, number=number)


def _apply(data: dict[str, Any], variable: Variable, place: str) -> list[Fault]:
    for name in data.keys() & FIELDS:
        setattr(variable, name, data[name])
    return [(f"{place}.{name}", cause) for name, cause in variables.problems_of(variable).items()]


class Variables(Endpoint):
    @call("variables_list", Right.SEE_STUDY, lists=VariableSerializer)
    def get(self, member: Member) -> Listing:
        """List the variables, in the order in which they are asked."""
        return Listing(member.study.variables.all(), _Shown(member))

    @call(
        "variables_add",
        Right.MANAGE,
        takes=DefinitionSerializer,
        gives=VariableSerializer,
        many=True,
        status=201,
    )
    def post(self, member: Member, data: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Add variables, all or none."""
        added, faults = [Variable() for _ in data], []
        with changing(member):
            for index, (given, variable) in enumerate(zip(data, added, strict=True)):
                faults += _apply(given, variable, f"body.{index}")
            if faults:
                raise Invalid(*faults)
            for index, (given, variable) in enumerate(zip(data, added, strict=True)):
                with refusal_at(f"body.{index}"):
                    variables.add_variables(member, [(variable, given.get("known"))])
        return list(map(_Shown(member), added))


class OneVariable(Endpoint):
    @call("variables_read", Right.SEE_STUDY, gives=VariableSerializer)
    def get(self, member: Member, variable: int) -> dict[str, Any]:
        """Read a variable."""
        return _Shown(member)(_find(member, variable))

    @call("variables_edit", Right.MANAGE, takes=VariableEditSerializer, gives=VariableSerializer)
    def patch(self, member: Member, variable: int, data: dict[str, Any]) -> dict[str, Any]:
        """Edit a variable, or its known value.

        `known` is replaced as a whole, and null removes it. Rounds keep the wording they froze.
        """
        with changing(member), refusal_at("body"):
            found, held = _find(member, variable), known_values(member).get(variable)
            if faults := _apply(data, found, "body"):
                raise Invalid(*faults)
            kept = Known(held.value, held.source, held.error_factor) if held else None
            variables.edit_variable(member, found, data.get("known", kept), data.get("reason", ""))
        return _Shown(member)(found)

    @call("variables_delete", Right.MANAGE, status=204)
    def delete(self, member: Member, variable: int) -> None:
        """Delete a variable that was never asked."""
        variables.delete_variable(member, _find(member, variable))
