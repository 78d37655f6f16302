"""Parts from which the JSON of requests and responses is declared."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from elicit.errors import Refused
from elicit.text.display import editable
from elicit.text.numbers import read_number

MOST_AT_ONCE = 1000


class Shape(serializers.Serializer[Any]):
    # Only declared keys go out. An unknown key that comes in is refused: it may be a slip.
    # A docstring here would be published as the description of every shape.

    def to_internal_value(self, data: Any) -> Any:
        known = [name for name, field in self.fields.items() if not field.read_only]
        cause = [f"There is no such key. Use {', '.join(known)}."]
        unknown = {key: cause for key in data if key not in known} if isinstance(data, dict) else {}
        try:
            value = super().to_internal_value(data)
        except serializers.ValidationError as error:
            others: Any = error.detail
            raise serializers.ValidationError({**unknown, **others}) from None
        if unknown:
            raise serializers.ValidationError(unknown)
        return value


class Text(serializers.CharField):
    """Text that may be left out or empty, with the line ends that the pages store."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "allow_blank": True, **options})

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).replace("\r\n", "\n")


class Number(serializers.FloatField):
    """Within the sizes that the pages take."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isinstance(data, int | float):
            self.fail("invalid")
        try:
            read_number(editable(data))
        except Refused as refusal:
            raise serializers.ValidationError(str(refusal)) from None
        return float(data)


_SCALARS = [{"type": "string"}, {"type": "number"}]


@extend_schema_field(
    {
        "anyOf": [
            {"type": "string", "nullable": True},
            {"type": "number"},
            {"type": "boolean"},
            {"type": "array", "items": {"anyOf": _SCALARS}},
        ]
    }
)
class Entry(serializers.Field[Any, Any, Any, Any]):
    """What one input of a method's form holds."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"allow_null": True, **options})

    def to_internal_value(self, data: Any) -> Any:
        parts = data if isinstance(data, list) else [data]
        if not all(isinstance(part, str | int | float) for part in parts):
            raise serializers.ValidationError("Give text, a number, true, false, or a flat list.")
        return data

    def to_representation(self, value: Any) -> Any:
        return value
