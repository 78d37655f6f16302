"""Which pairs each expert compares."""

from collections.abc import Sequence
from itertools import combinations

from scoring.methods import InvalidInput

from ._data import Design

Pair = tuple[str, str]


def blocks(tasks: Sequence[str], size: int, overlap: int = 2) -> tuple[tuple[str, ...], ...]:
    """Runs of a rough ordering, each sharing `overlap` tasks with the one before."""
    if not 2 <= overlap < size:
        raise InvalidInput("Blocks must share at least two tasks, and hold more than they share.")
    starts = range(0, max(len(tasks) - overlap, 1), size - overlap)
    return tuple(tuple(tasks[start : start + size]) for start in starts)


def design_pairs(tasks: Sequence[str], design: Design) -> tuple[Pair, ...]:
    if unknown := {*design.standards, *(task for block in design.blocks for task in block)} - set(
        tasks
    ):
        raise InvalidInput(f"The design names {min(unknown)}, which is not among the tasks.")
    pairs = combinations(tasks, 2)
    if design.kind == "standards":
        return tuple(pair for pair in pairs if set(pair) & set(design.standards))
    if design.kind == "subsets":
        return tuple(
            pair for pair in pairs if any(set(pair) <= set(block) for block in design.blocks)
        )
    return tuple(pairs)


def pairs_for(tasks: Sequence[str], design: Design, seat: int, seats: int) -> tuple[Pair, ...]:
    """Under rotation, seat i of m takes pairs ⌊it/m⌋ up to ⌊(i + g)t/m⌋ of t, wrapping around."""
    pairs = design_pairs(tasks, design)
    if design.kind != "rotation":
        return pairs
    judgments, total = min(design.judgments or seats, seats), len(pairs)
    return tuple(
        pairs[n % total] for n in range(seat * total // seats, (seat + judgments) * total // seats)
    )
