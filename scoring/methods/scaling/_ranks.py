"""A ranking as the grades that the calculation takes."""

from collections.abc import Mapping, Sequence

from scipy.stats import rankdata

from scoring.methods import InvalidInput

from ._data import Grade


def grades_from_ranks(ranks: Mapping[str, float], tasks: Sequence[str]) -> tuple[Grade, ...]:
    """Rank 1 gets the highest grade. Ties share their mean rank, however they were numbered.

    A rank says nothing apart from the whole list, so a partial ranking is refused.

    >>> [each.value for each in grades_from_ranks({"A": 1, "B": 1, "C": 2}, "ABC")]
    [2.5, 2.5, 1.0]
    """
    if lacking := [task for task in tasks if task not in ranks]:
        raise InvalidInput(f"A ranking holds everything, and this lacks {', '.join(lacking)}.")
    if odd := [task for task in tasks if not 1 <= ranks[task] <= len(tasks)]:
        raise InvalidInput(
            f"The rank of {odd[0]} is {ranks[odd[0]]:g}, but ranks run from 1 to {len(tasks)}."
        )
    codes = sorted(tasks)
    return tuple(map(Grade, codes, rankdata([-ranks[code] for code in codes]).tolist()))
