"""Subsets as rows of a mask: all of one size in a fixed order, or drawn at random."""

from math import comb

import numpy as np

from ._scores import Mask

_LARGEST = 2**62


def subsets(among: int, size: int, start: int, stop: int) -> Mask:
    """Those from `start` up to `stop`, in the order of `itertools.combinations`."""
    ranks, wanted = np.arange(start, stop), np.full(stop - start, size)
    chosen = np.empty((len(ranks), among), bool)
    for place in range(among):
        # By the number still wanted: how many of the subsets left hold this place.
        holding = np.array([0, *(min(comb(among - place - 1, n), _LARGEST) for n in range(size))])[
            wanted
        ]
        chosen[:, place] = taken = ranks < holding
        ranks, wanted = ranks - holding * ~taken, wanted - taken
    return chosen


def random_subsets(among: int, size: int, count: int, chance: np.random.Generator) -> Mask:
    return np.asarray(chance.random((count, among)).argsort(axis=1) < size)
