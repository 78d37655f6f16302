"""Seeded draws from a joint distribution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.methods.distributions import Array

from ._copulas import family_named
from ._data import Joint


@dataclass(frozen=True)
class Sample:
    """Each variable's values, and each switch's states by their place."""

    values: dict[str, Array]
    states: dict[str, NDArray[np.intp]]


def draw(joint: Joint, size: int, seed: int) -> Sample:
    """The same seed gives the same rows, and a smaller sample is the start of a larger one."""
    noise = _uniform(size, len(joint.variables) + len(joint.switches), seed)
    levels = dict(zip(joint.variables, noise, strict=False))
    kind = family_named(joint.copula)
    for link in joint.links:
        levels[link.child] = kind(link.parameter).follow(levels[link.parent], levels[link.child])
    values = {
        name: curve.quantile(levels[name])
        for name, curve in zip(joint.variables, joint.curves, strict=True)
    }
    states = {}
    for switch, own in zip(joint.switches, noise[len(joint.variables) :], strict=True):
        sums = np.cumsum(switch.chances)
        states[switch.id] = drawn = np.searchsorted(sums / sums[-1], own)
        for name, curves in switch.curves.items():
            for state, curve in enumerate(curves):
                if curve:
                    values[name][drawn == state] = curve.quantile(levels[name][drawn == state])
    return Sample(values, states)


def _uniform(rows: int, columns: int, seed: int) -> Array:
    """By column, strictly between 0 and 1. Of numpy's streams only the raw bits never change."""
    bits = np.random.PCG64(seed).random_raw((rows, columns))
    return np.asarray(((bits >> np.uint64(12)) + 0.5).T / 2**52)
