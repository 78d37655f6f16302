"""Typed values as versioned JSON, validated on the way in and out of the database."""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

VERSION = 1

T = TypeVar("T")


def dump(value: object) -> dict[str, Any]:
    adapter = _adapter(type(value))  # type: ignore[arg-type]
    data = adapter.dump_python(value, mode="json", warnings="error")
    return {"version": VERSION, "data": data}


def load(kind: type[T], document: dict[str, Any]) -> T:
    if document["version"] != VERSION:
        raise ValueError(f"This release cannot read version {document['version']} of {kind}.")
    value: T = _adapter(kind).validate_python(document["data"])  # type: ignore[arg-type]
    return value


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
