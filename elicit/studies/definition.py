"""A variable as an expert is asked it. Opening a round freezes this."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from elicit import stored
from elicit.errors import Refused
from elicit.text.display import given, one_in
from elicit.text.numbers import read_number


@dataclass(frozen=True, kw_only=True)
class Definition:
    """It does not tell a seed from a query, and holds no known value."""

    code: str
    text: str
    conditions: str = ""
    left_open: str = ""
    criterion: str = ""
    unit: str = ""
    scale: str = "uniform"
    levels: tuple[float, ...] = (0.05, 0.5, 0.95)
    lower: float | None = None
    upper: float | None = None
    practice: bool = False

    def dump(self) -> dict[str, Any]:
        return {"kind": type(self).__name__, **stored.dump(self)}

    @classmethod
    def load(cls, document: dict[str, Any]) -> "Definition":
        """A method that asks about something else than a variable does so with a subclass."""
        return stored.load(_kind(document["kind"]), document)

    @classmethod
    def _kinds(cls) -> dict[str, type["Definition"]]:
        below = (pair for kind in cls.__subclasses__() for pair in kind._kinds().items())
        return {cls.__name__: cls, **dict(below)}

    @property
    def is_task(self) -> bool:
        return self.scale == "task"

    @property
    def is_log(self) -> bool:
        return self.scale != "uniform"

    @property
    def floor(self) -> float | None:
        """What every value must exceed."""
        return max(self.lower or 0.0, 0.0) if self.is_log else self.lower

    @property
    def ceiling(self) -> float | None:
        """What every value must stay under."""
        return min(1.0 if self.upper is None else self.upper, 1.0) if self.is_task else self.upper

    @property
    def limits(self) -> str:
        sides = (("above", self.floor), ("below", self.ceiling))
        return " and ".join(f"{side} {given(limit)}" for side, limit in sides if limit is not None)

    def read(self, text: str, *, bounds_allowed: bool = False) -> float:
        value = read_number(text, probability=self.is_task, unit=self.unit)
        on_a_bound = value in (self.floor, self.ceiling) and not (self.is_log and value == 0)
        if not (bounds_allowed and on_a_bound):
            self.check(value)
        return value

    def check(self, value: float) -> None:
        if self.is_log and value <= 0:
            raise Refused(
                f"{given(value)} cannot be placed on a log scale. Give a number above 0, "
                "however small."
            )
        if self.floor is not None and value <= self.floor:
            raise Refused(f"{given(value)} is too low: it must be above {given(self.floor)}.")
        if self.ceiling is not None and value >= self.ceiling:
            hint = " For a percentage, add the % sign." if self.is_task and value < 100 else ""
            raise Refused(
                f"{given(value)} is too high: it must be below {given(self.ceiling)}.{hint}"
            )

    def in_words(self, value: float) -> str:
        """A stated value with its unit or, for a probability, its odds."""
        odds = one_in(value) if self.is_task else ""
        return self.with_unit(given(value)) + (f" ({odds})" if odds else "")

    def with_unit(self, shown: str) -> str:
        return f"{shown}{'' if self.unit in ('', '%') else ' '}{self.unit}"


@cache
def _kind(name: str) -> type[Definition]:
    return Definition._kinds()[name]
