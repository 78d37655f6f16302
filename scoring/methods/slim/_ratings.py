"""One factor's ratings as utilities, and what the utilities prompt the group to consider."""

import statistics
from collections.abc import Collection, Sequence
from itertools import combinations

from scoring.methods import InvalidInput

from ._data import Mode

LOWEST, HIGHEST = 1, 9
SUSPECT_CORRELATION = 0.8
NOISE = 1e-9


def check_rating(rating: object, what: str) -> None:
    if rating is None:
        raise InvalidInput(f"{what} is missing.")
    if isinstance(rating, bool) or rating not in range(LOWEST, HIGHEST + 1):
        raise InvalidInput(f"{what} must be a whole number from {LOWEST} to {HIGHEST}.")


def distances(ratings: Sequence[int], ideal: int, mode: Mode) -> tuple[int, int]:
    """The distances from the ideal point at which the utility is 1 and 0."""
    if mode not in ("range", "scale"):
        raise InvalidInput(f"The mode must be range or scale, not {mode}.")
    if not ratings:
        raise InvalidInput("There are no ratings.")
    check_rating(ideal, "The ideal point")
    for number, rating in enumerate(ratings, 1):
        check_rating(rating, f"The rating of task {number}")
    if mode == "scale":
        return 0, max(ideal - LOWEST, HIGHEST - ideal)
    folded = [abs(rating - ideal) for rating in ratings]
    return min(folded), max(folded)


def utilities(ratings: Sequence[int], ideal: int, mode: Mode) -> tuple[float, ...] | None:
    """u = (worst − |rating − ideal|)/(worst − best); None where best and worst coincide."""
    best, worst = distances(ratings, ideal, mode)
    if best == worst:
        return None
    return tuple((worst - abs(rating - ideal)) / (worst - best) for rating in ratings)


def is_constant(values: Sequence[float]) -> bool:
    return not values or max(values) - min(values) <= NOISE


def correlation(first_u: Sequence[float] | None, second_u: Sequence[float] | None) -> float | None:
    """Pearson's r; None if either factor is constant or excluded."""
    if first_u is None or second_u is None or is_constant(first_u) or is_constant(second_u):
        return None
    return max(-1.0, min(1.0, statistics.correlation(first_u, second_u)))


def is_suspect(r: float | None) -> bool:
    """Whether to ask the group if two factors are independent."""
    return r is not None and abs(r) >= SUSPECT_CORRELATION - NOISE


def next_triad(
    task_count: int,
    u_columns: Sequence[Sequence[float] | None],
    shown: Collection[tuple[int, int, int]],
) -> tuple[int, int, int] | None:
    """The three tasks, not yet shown together, that the factors so far tell apart least.

    Ties go to the earliest tasks, so the first three come first. None once all were shown.
    """
    columns = [column for column in u_columns if column is not None]
    seen = {frozenset(triad) for triad in shown}
    apart = {
        (first, second): sum(abs(column[first] - column[second]) for column in columns)
        for first, second in combinations(range(task_count), 2)
    }
    closest, least = None, float("inf")
    for triad in combinations(range(task_count), 3):
        total = sum(apart[pair] for pair in combinations(triad, 2))
        if total < least - NOISE and frozenset(triad) not in seen:
            closest, least = triad, total
    return closest
