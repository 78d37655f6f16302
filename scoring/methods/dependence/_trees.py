"""Dependence trees: which pairs they keep, and what they imply for the rest."""

from collections.abc import Iterator, Mapping, Sequence

from ._copulas import Copula, family_named
from ._data import Family, Link

# Rank correlations that agree this far are tied, whatever a machine's rounding makes of them.
_DECIMALS = 9


def spanning_tree(copulas: Mapping[tuple[str, str], Copula]) -> tuple[Link, ...]:
    """Take pairs by falling absolute rank correlation, dropping each that would close a cycle.

    Of tied pairs the earlier is taken first. Variables that no pair joins give separate trees.
    """
    groups = {name: {name} for pair in copulas for name in pair}
    kept = {}
    for x, y in sorted(copulas, key=lambda pair: -round(abs(copulas[pair].rank), _DECIMALS)):
        if y not in groups[x]:
            kept[x, y] = copulas[x, y]
            joined = groups[x] | groups[y]
            groups |= dict.fromkeys(joined, joined)
    links: list[Link] = []
    reached: set[str] = set()
    for root in groups:
        if root not in reached:
            for parent, child, path in _walk(kept, root):
                links.append(Link(parent, child, path[-1].parameter))
            reached |= groups[root]
    return tuple(links)


def implied_ranks(
    family: Family, variables: Sequence[str], links: Sequence[Link]
) -> list[list[float]]:
    """The rank correlation of every two variables: 0 where no path joins them."""
    kind = family_named(family)
    edges = {(link.parent, link.child): kind(link.parameter) for link in links}
    rows = []
    for root in variables:
        found = {child: kind.rank_along(path) for _, child, path in _walk(edges, root)}
        rows.append([found.get(name, float(name == root)) for name in variables])
    return rows


def _walk(
    edges: Mapping[tuple[str, str], Copula], root: str
) -> Iterator[tuple[str, str, list[Copula]]]:
    """Outwards from the root: each parent and child, with the copulas from the root to it."""
    paths: dict[str, list[Copula]] = {root: []}
    for parent in (waiting := [root]):
        for pair, copula in edges.items():
            if parent in pair and (child := pair[pair[0] == parent]) not in paths:
                paths[child] = [*paths[parent], copula]
                waiting.append(child)
                yield parent, child, paths[child]
