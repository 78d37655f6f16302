"""The ranked vote of the nominal group technique."""

from collections.abc import Sequence
from dataclasses import dataclass

from scoring.methods import InvalidInput

__all__ = ["Placing", "tally"]


@dataclass(frozen=True, kw_only=True)
class Placing:
    """`awards` holds the points from each voter who ranked the item, highest first."""

    item: str
    rank: int
    awards: tuple[int, ...]

    @property
    def points(self) -> int:
        return sum(self.awards)

    @property
    def voters(self) -> int:
        return len(self.awards)


def tally(items: Sequence[str], ballots: Sequence[Sequence[str]], *, k: int) -> list[Placing]:
    """Each ballot names k items, best first, which earn k down to 1 points.

    A tie in points goes to the item with more voters; items tied in both share a rank.
    """
    awards: dict[str, list[int]] = {item: [] for item in items}
    for number, ballot in enumerate(ballots, 1):
        if len(ballot) != k or len(set(ballot) & set(awards)) != k:
            raise InvalidInput(f"Ballot {number} must rank {k} different items of the list.")
        for place, item in enumerate(ballot):
            awards[item].append(k - place)
    strength = {item: (sum(points), len(points)) for item, points in awards.items()}
    placings = [
        Placing(
            item=item,
            rank=1 + sum(other > strength[item] for other in strength.values()),
            awards=tuple(sorted(awards[item], reverse=True)),
        )
        for item in items
    ]
    return sorted(placings, key=lambda placing: placing.rank)
