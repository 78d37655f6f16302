"""The participants' questionnaire: percentages from anonymous counts.

>>> summarise((1, 2, 1, 0, 0)).percent_agreeing
75.0
"""

from collections.abc import Sequence
from dataclasses import dataclass

from scoring.methods import InvalidInput

__all__ = ["FEWEST_ANSWERS", "LEVELS", "Summary", "summarise"]

LEVELS = ("strongly agree", "agree", "neutral", "disagree", "strongly disagree")
FEWEST_ANSWERS = 3


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`counts` and `percent` follow LEVELS."""

    counts: tuple[int, ...]
    answered: int
    percent: tuple[float, ...]
    percent_agreeing: float


def summarise(counts: Sequence[int]) -> Summary | None:
    """One statement's answers; None while so few would show who said what."""
    if len(counts) != len(LEVELS) or not all(isinstance(n, int) and n >= 0 for n in counts):
        raise InvalidInput("Give a count of 0 or more for each of the five levels of agreement.")
    answered = sum(counts)
    if answered < FEWEST_ANSWERS:
        return None
    return Summary(
        counts=tuple(counts),
        answered=answered,
        percent=tuple(100 * count / answered for count in counts),
        percent_agreeing=100 * sum(counts[:2]) / answered,
    )
