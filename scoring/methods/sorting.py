"""Group tasks into subsets from card sorts or relatedness ratings, and map them.

>>> panel = Panel(("A", "B", "C"), sorts=((("A", "C"), ("B",)),))
>>> cluster(panel, Settings(2)).subsets
(('A', 'C'), ('B',))
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np

from scoring.methods import InvalidInput

__all__ = ["Merge", "Panel", "Result", "Settings", "cluster"]

# Positions of two tasks, the earlier first. Distances are fractions, so that ties are exact.
_Pair = tuple[int, int]
_NOISE = 1e-9


@dataclass(frozen=True)
class Panel:
    """`sorts[expert]` holds piles; `ratings[expert]` holds (task, task, 1 to 9), 9 most alike."""

    tasks: tuple[str, ...]
    sorts: tuple[tuple[tuple[str, ...], ...], ...] = ()
    ratings: tuple[tuple[tuple[str, str, int], ...], ...] = ()


@dataclass(frozen=True)
class Settings:
    subsets: int


@dataclass(frozen=True, kw_only=True)
class Merge:
    """The cluster that one step forms, and the mean distance between the two that it joins."""

    tasks: tuple[str, ...]
    height: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """`distances[task][task]` and `coordinates[task]` follow the panel's tasks."""

    distances: tuple[tuple[float, ...], ...]
    merges: tuple[Merge, ...]
    subsets: tuple[tuple[str, ...], ...]
    coordinates: tuple[tuple[float, float], ...]
    eigenvalues: tuple[float, float]


def cluster(
    panel: Panel, settings: Settings, progress: Callable[[float], None] = lambda share: None
) -> Result:
    """Cluster by average linkage. Ties go to the pair with the earliest tasks."""
    tasks, count = panel.tasks, len(panel.tasks)
    if count < 2:
        raise InvalidInput("Sorting needs at least two tasks.")
    _check_once(tasks, "is listed twice")
    if not 1 <= settings.subsets <= count:
        raise InvalidInput(f"Choose from 1 to {count} subsets for {count} tasks.")
    apart = _distances(panel)
    matrix = tuple(
        tuple(float(apart.get(_pair(row, column), 0)) for column in range(count))
        for row in range(count)
    )
    # A cluster goes by the position of its earliest task.
    clusters = {at: [at] for at in range(count)}
    subsets: tuple[tuple[str, ...], ...] = tuple((task,) for task in tasks)
    merges: list[Merge] = []
    while apart:
        progress(len(merges) / (count - 1))
        height, (kept, gone) = min((distance, pair) for pair, distance in apart.items())
        _join(clusters, apart, kept, gone)
        merges.append(Merge(tasks=tuple(tasks[at] for at in clusters[kept]), height=float(height)))
        if len(clusters) == settings.subsets:
            subsets = tuple(tuple(tasks[at] for at in members) for members in clusters.values())
    coordinates, eigenvalues = _map(matrix)
    return Result(
        distances=matrix,
        merges=tuple(merges),
        subsets=subsets,
        coordinates=coordinates,
        eigenvalues=eigenvalues,
    )


def _join(
    clusters: dict[int, list[int]], apart: dict[_Pair, Fraction], kept: int, gone: int
) -> None:
    first, second = clusters[kept], clusters.pop(gone)
    clusters[kept] = sorted(first + second)
    del apart[kept, gone]
    for other in clusters.keys() - {kept}:
        total = len(first) * apart[_pair(kept, other)] + len(second) * apart.pop(_pair(gone, other))
        apart[_pair(kept, other)] = total / len(clusters[kept])


def _distances(panel: Panel) -> dict[_Pair, Fraction]:
    """Each pair's mean distance over those who judged it."""
    position = {task: at for at, task in enumerate(panel.tasks)}
    judged: dict[_Pair, list[Fraction]] = {
        pair: [] for pair in combinations(range(len(position)), 2)
    }
    for answers in (
        *(_sorted_pairs(piles, position) for piles in panel.sorts),
        *(_rated_pairs(rated, position) for rated in panel.ratings),
    ):
        for pair, distance in answers:
            judged[pair].append(distance)
    for (first, second), given in judged.items():
        if not given:
            raise InvalidInput(
                f"Nobody has judged how alike {panel.tasks[first]} and {panel.tasks[second]} are."
            )
    return {pair: sum(given, Fraction()) / len(given) for pair, given in judged.items()}


def _sorted_pairs(
    piles: Sequence[Sequence[str]], position: Mapping[str, int]
) -> Iterator[tuple[_Pair, Fraction]]:
    """A card that was left out says nothing about its pairs."""
    _check_once([task for pile in piles for task in pile], "appears twice in one card sort")
    pile_of = {_find(task, position): n for n, pile in enumerate(piles) for task in pile}
    for first, second in combinations(sorted(pile_of), 2):
        yield (first, second), Fraction(pile_of[first] != pile_of[second])


def _rated_pairs(
    rated: Sequence[tuple[str, str, int]], position: Mapping[str, int]
) -> Iterator[tuple[_Pair, Fraction]]:
    seen = set()
    for first, second, rating in rated:
        pair = _pair(_find(first, position), _find(second, position))
        if first == second:
            raise InvalidInput(f"Task {first} cannot be rated against itself.")
        if pair in seen:
            raise InvalidInput(f"One expert rates {first} and {second} twice.")
        if isinstance(rating, bool) or rating not in range(1, 10):
            raise InvalidInput(f"Rate {first} and {second} with a whole number from 1 to 9.")
        seen.add(pair)
        yield pair, Fraction(9 - int(rating), 8)


def _map(
    distances: Sequence[Sequence[float]],
) -> tuple[tuple[tuple[float, float], ...], tuple[float, float]]:
    """Classical scaling: the top eigenvectors of −½·J·D²·J, times their eigenvalues' roots."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-0.5 * centring @ np.square(distances) @ centring)
    top = [float(value) if value > _NOISE else 0.0 for value in (values[-1], values[-2])]
    axes = []
    for value, vector in zip(top, (vectors[:, -1], vectors[:, -2]), strict=True):
        # An eigenvector's sign is arbitrary: put the first task that is off centre above zero.
        sign = np.sign(vector[np.abs(vector) > _NOISE][0])
        axes.append((sign * np.sqrt(value) * vector + 0.0).tolist())
    return tuple(zip(axes[0], axes[1], strict=True)), (top[0], top[1])


def _pair(first: int, second: int) -> _Pair:
    return min(first, second), max(first, second)


def _find(task: str, position: Mapping[str, int]) -> int:
    if task not in position:
        raise InvalidInput(f"Task {task} is not among the tasks to sort.")
    return position[task]


def _check_once(tasks: Sequence[str], fault: str) -> None:
    for task, times in Counter(tasks).items():
        if times > 1:
            raise InvalidInput(f"Task {task} {fault}.")
