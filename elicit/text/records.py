"""One row of a table, whose cells are read with their problems reported by file, row and column."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from elicit.errors import Refused
from elicit.text.numbers import UNKNOWN_MARK, Exact, as_fraction, is_doubtful, read_number
from elicit.text.reading import (
    is_missing,
)
from scoring.methods import InvalidInput

LARGEST_COUNT = 10**12
ORDINAL_ENDINGS = ("st", "nd", "rd", "th")


@dataclass(frozen=True)
class Record:
    place: str
    cells: dict[str, str]
    mark: str
    # The columns headed as percentages, and those in which some cell is written as one.
    in_percent: frozenset[str] = frozenset()
    with_percent: frozenset[str] = frozenset()

    def text(self, column: str) -> str:
        if not self.cells[column]:
            raise Refused(f"{self.place}, column {column}: it is empty.")
        return self.cells[column]

    def number(self, column: str, *, probability: bool = False, unit: str = "") -> float:
        text = self.text(column)
        with self.blame(column):
            value = read_number(text, probability=probability, unit=unit, mark=self.mark)
        is_plain = not any(sign in text.casefold() for sign in ("%", "/", ":", "in"))
        return (
            as_fraction(value) if probability and is_plain and column in self.in_percent else value
        )

    def number_before(self, column: str, endings: Sequence[str]) -> float:
        """One that may be written with an ending, as `2nd` or `10x` is."""
        return self.number(column, unit=next(filter(self.text(column).endswith, endings), ""))

    def points(self, column: str) -> float:
        """A rating or weight, for which `40%` is 40."""
        value, text = self.number(column, unit="%"), self.cells[column]
        if column in self.with_percent and not text.endswith("%") and 0 < value <= 1:
            raise Refused(
                f"{self.place}, column {column}: “{text}” stands among percentages, and may be a "
                "fraction. Write them all alike."
            )
        return value

    def count(self, column: str) -> int:
        text = self.text(column)
        # 1.2 is no count, so `1,200` has one reading here. `1,000` still has two.
        is_grouped = is_doubtful(text) and not isinstance(text, Exact) and text[-3:] != "000"
        if is_grouped and self.mark in ("", UNKNOWN_MARK):
            number = read_number(text[:-4] + text[-3:])
        else:
            number = self.number(column)
        if not 0 <= number <= LARGEST_COUNT or number != int(number):
            raise Refused(
                f"{self.place}, column {column}: a count is a whole number, from 0 to 10¹²."
            )
        return int(number)

    def is_missing(self, column: str) -> bool:
        return is_missing(self.cells[column])

    @contextmanager
    def blame(self, column: str = "") -> Iterator[None]:
        try:
            yield
        except (Refused, InvalidInput) as problem:
            raise Refused(f"{self.place}{column and f', column {column}'}: {problem}") from None
