"""Whether a recomputed result is the stored one, but for rounding."""

import math
from collections.abc import Iterator
from typing import Any

from elicit.stored import Packed

RELATIVE, ABSOLUTE = 1e-6, 1e-12
# Where a result names the software that made it.
_INCIDENTAL = ("libraries",)


def differences(stored: Any, recomputed: Any, place: str = "result") -> Iterator[str]:
    """In words, each place where two JSON documents differ."""
    if _is_packed(stored) and _is_packed(recomputed):
        unpacked = (Packed(**each).values.tolist() for each in (stored, recomputed))
        yield from differences(next(unpacked), next(unpacked), place)
    elif isinstance(stored, dict) and isinstance(recomputed, dict):
        for key in {**stored, **recomputed}:
            if key not in _INCIDENTAL:
                inner = place if key == "data" else f"{place}.{key}"
                yield from differences(stored.get(key), recomputed.get(key), inner)
    elif (
        isinstance(stored, list) and isinstance(recomputed, list) and len(stored) == len(recomputed)
    ):
        for index, pair in enumerate(zip(stored, recomputed, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif not _is_close(stored, recomputed):
        yield f"{place} is {str(stored)[:60]}, and recomputes to {str(recomputed)[:60]}"


def _is_packed(value: Any) -> bool:
    return isinstance(value, dict) and value.keys() == {"float64"}


def _is_close(stored: Any, recomputed: Any) -> bool:
    if type(stored) in (int, float) and type(recomputed) in (int, float):
        return math.isclose(stored, recomputed, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return bool(stored == recomputed)
