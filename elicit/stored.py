"""Typed values as versioned JSON, validated on the way in and out of the database."""

from base64 import b64decode, b64encode
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import TypeAdapter

VERSION = 1

T = TypeVar("T")


@dataclass(frozen=True)
class Packed:
    """Many numbers as one string, which loads and hashes far faster than a list of them."""

    float64: str

    @classmethod
    def of(cls, values: ArrayLike) -> "Packed":
        return cls(b64encode(np.asarray(values, "<f8").tobytes()).decode())

    @property
    def values(self) -> NDArray[np.float64]:
        return np.frombuffer(b64decode(self.float64), "<f8")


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
