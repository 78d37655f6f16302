"""The scatter that plays an answer back, and the tree."""

from collections.abc import Sequence

import numpy as np

from elicit.charts.drawing import CHARACTER_WIDTH, Drawing, shorten
from elicit.dependence.questions import AboutPair
from elicit.text.display import given
from scoring.methods.dependence import Copula, Link, PooledPair, PooledSwitch

CASES, SIDE, TOP, LEFT = 200, 266, 22, 50
_GOLDEN = (5**0.5 - 1) / 2
ROW, INDENT, LONGEST = 44, 72, 20


def quadrants(asked: AboutPair, copula: Copula) -> Drawing:
    """On axes of rank, with no numbers but the expert's own medians.

    The cases lie on a lattice, so that the picture changes smoothly with the answer.
    """
    drawing = Drawing("Your answer: how the two go together", LEFT + SIDE + 4, TOP + SIDE + 40)
    across = (np.arange(CASES) + 0.5) / CASES
    up = copula.follow(across, (np.arange(CASES) + 0.5) * _GOLDEN % 1)
    right, bottom, half = LEFT + SIDE, TOP + SIDE, SIDE / 2
    drawing.box("area", LEFT + half, TOP, half, half)
    drawing.line("faint", (LEFT, TOP), (right, TOP), (right, bottom), (LEFT, bottom), (LEFT, TOP))
    drawing.line("faint", (LEFT + half, TOP), (LEFT + half, bottom))
    drawing.line("faint", (LEFT, TOP + half), (right, TOP + half))
    for y, x in zip(across.tolist(), up.tolist(), strict=True):
        look = "accent-dot" if y > 0.5 else "faint-dot"
        drawing.dot(look, LEFT + SIDE * y, bottom - SIDE * x, 2.5)
    names = (
        shorten(side.code, LONGEST) + (f", middle {given(median)}" if median is not None else "")
        for side, median in zip((asked.x, asked.y), asked.own, strict=True)
    )
    drawing.text("label-strong", 0, 8, next(names))
    drawing.text("label-strong", LEFT + half, bottom + 30, next(names), "middle")
    for words, share, anchor in (
        ("low", 0, "start"),
        ("middle", 0.5, "middle"),
        ("high", 1, "end"),
    ):
        drawing.text("label-muted", LEFT + SIDE * share, bottom + 12, words, anchor)
        drawing.text("label-muted", LEFT - 4, bottom - 6 - (SIDE - 12) * share, words, "end")
    return drawing


def tree(
    links: Sequence[Link], pairs: Sequence[PooledPair], switches: Sequence[PooledSwitch]
) -> Drawing:
    """One variable to a line, indented under its parent. Dropped pairs join at the right."""
    ranks = {frozenset((pair.x, pair.y)): pair.rank for pair in pairs}
    edges = {(e.parent, e.child): signed(ranks[frozenset((e.parent, e.child))]) for e in links}
    edges |= {(switch.id, name): "sets" for switch in switches for name in switch.curves}
    depths = _depths(list(edges))
    places = {
        name: (2 + INDENT * depth, 18 + ROW * row)
        for row, (name, depth) in enumerate(depths.items())
    }
    ends = {name: x + _width(name) for name, (x, _) in places.items()}
    dropped = [pair for pair in pairs if pair.rank is not None and not pair.kept]
    margin = max(ends.values()) + 44
    drawing = Drawing("Dependence tree", margin + 64 * len(dropped), ROW * len(places) - 6)
    for lane, pair in enumerate(dropped):
        x, shift = margin + 64 * lane, 8 * (lane % 3 - 1) * (len(dropped) > 1)
        first, last = ((ends[name], places[name][1] + shift) for name in (pair.x, pair.y))
        drawing.line("truth", first, (x, first[1]), (x, last[1]), last)
        drawing.text("label-truth", x + 6, (first[1] + last[1]) / 2, signed(pair.rank))
    for (parent, child), label in edges.items():
        (left, top), (x, y) = places[parent], places[child]
        look = "plain" if label == "sets" else "accent"
        drawing.line(look, (left + 14, top + 13), (left + 14, y), (x, y))
        drawing.text("label", left + 22, y - 11, label)
    for name, (x, y) in places.items():
        drawing.box("area", x, y - 13, _width(name), 26)
        drawing.text("label-strong", x + _width(name) / 2, y, shorten(name, LONGEST), "middle")
    return drawing


def signed(rank: float | None) -> str:
    return "" if rank is None else f"{round(rank, 2) + 0.0:.2f}".replace("-", "−")


def _depths(edges: Sequence[tuple[str, str]]) -> dict[str, int]:
    """Each parent is followed at once by all that hangs from it."""
    children = {child for _, child in edges}
    roots = dict.fromkeys(parent for parent, _ in edges if parent not in children)
    found, waiting = {}, [(root, 0) for root in roots]
    while waiting:
        name, depth = waiting.pop(0)
        found[name] = depth
        waiting[:0] = [(child, depth + 1) for parent, child in edges if parent == name]
    return found


def _width(name: str) -> float:
    """Codes are mostly capitals, which run wide."""
    return min(len(name), LONGEST) * CHARACTER_WIDTH * 1.15 + 20
