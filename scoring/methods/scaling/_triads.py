"""One expert's consistency in paired comparison: circular triads, and how few chance would give."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import groupby, product

from scipy.stats import chi2

MOST_TASKS_TO_ENUMERATE = 9


def circular_triads(wins: Sequence[int]) -> int:
    """Every triple that is not circular has exactly one task that beats both others."""
    return math.comb(len(wins), 3) - sum(math.comb(each, 2) for each in wins)


def consistency(triads: int, tasks: int) -> float | None:
    """Kendall's K: 1 with no circular triad, and 0 with as many as are possible."""
    return 1 - 24 * triads / (tasks * (tasks**2 - (1 if tasks % 2 else 4))) if tasks >= 3 else None


def chance_of_as_few(triads: int, tasks: int) -> float:
    """If each pair were decided by a coin: exactly, or by Kendall's chi-square approximation."""
    if tasks <= MOST_TASKS_TO_ENUMERATE:
        ways = _transitive_triples((0,) * tasks)
        return sum(n for each, n in ways.items() if math.comb(tasks, 3) - each <= triads) / sum(
            ways.values()
        )
    freedom = tasks * (tasks - 1) * (tasks - 2) / (tasks - 4) ** 2
    return float(
        chi2.sf(8 / (tasks - 4) * (math.comb(tasks, 3) / 4 - triads - 0.5) + freedom, freedom)
    )


@cache
def _transitive_triples(wins: tuple[int, ...]) -> dict[int, int]:
    """The ways to finish a round robin, by Σ C(wins, 2). `wins` holds those so far, sorted."""
    if not wins:
        return {0: 1}
    groups = [(score, len(list(same))) for score, same in groupby(wins[1:])]
    ways: dict[int, int] = defaultdict(int)
    for beaten in product(*(range(size + 1) for _, size in groups)):
        rest: Counter[int] = Counter()
        for (score, size), lost in zip(groups, beaten, strict=True):
            rest += Counter({score: lost, score + 1: size - lost})
        choices = math.prod(
            math.comb(size, lost) for (_, size), lost in zip(groups, beaten, strict=True)
        )
        for triples, n in _transitive_triples(tuple(sorted(rest.elements()))).items():
            ways[triples + math.comb(wins[0] + sum(beaten), 2)] += choices * n
    return ways
