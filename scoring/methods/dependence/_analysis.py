"""From the experts' answers to a joint distribution, held against a sample of it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
from scipy.stats import spearmanr

from scoring.methods import classical
from scoring.methods.distributions import Tabulated

from ._checks import check
from ._copulas import from_exceedance
from ._data import (
    LEVELS,
    Joint,
    Marginals,
    Panel,
    PooledPair,
    PooledSwitch,
    Result,
    Settings,
    Spread,
)
from ._pooling import mixture, own_curves, pool_pair, pool_switch
from ._sampling import draw
from ._trees import implied_ranks, spanning_tree


def marginals_of(
    panel: classical.Panel,
    settings: classical.Settings,
    result: classical.Result,
    only: Collection[str] | None = None,
) -> Marginals:
    """The pooled queries of a classical result, or `only` some of them.

    Item weights differ between the two variables of a pair, so the global weights at the same
    cutoff take their place.
    """
    maker = result.decision_maker
    pooled = {
        n: Tabulated(curve.values, curve.probabilities, item.log)
        for n, (item, curve) in enumerate(zip(panel.items, maker.curves, strict=True))
        if curve and item.realization is None and (only is None or item.id in only)
    }
    weights = {
        expert.id: expert.combined or 0.0 if weight and settings.weights == "item" else weight
        for expert, weight in zip(result.experts, maker.weights, strict=True)
    }
    experts = tuple(
        classical.Expert(expert.id, tuple(expert.answers[n] for n in pooled))
        for expert in panel.experts
        if expert.id in weights
    )
    return Marginals(
        panel=classical.Panel(tuple(panel.items[n] for n in pooled), experts),
        pooled=tuple(pooled.values()),
        weights=weights,
        overshoot=settings.overshoot,
        shape=settings.shape,
    )


def analyse(
    panel: Panel,
    settings: Settings | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Result:
    """Pool each pair and switch, join them in a tree, and draw the sample once to measure it.

    Raises `scoring.methods.InvalidInput` for data or settings that cannot be pooled.
    """
    settings = settings or Settings()
    check(panel, settings)
    marginals = panel.marginals
    weights = marginals.weights
    if settings.weights == "equal":
        weights = dict.fromkeys(weights, 1.0)
    own, pairs = own_curves(marginals) if panel.pairs else {}, []
    for pair in panel.pairs:
        pairs.append(pool_pair(pair, own, weights, settings.copula))
        progress(len(pairs) / (len(panel.pairs) + 1))
    switches = [found for s in panel.switches if (found := pool_switch(s, weights, marginals))]
    joint = _join(marginals, pairs, switches, settings)

    names, values = joint.variables, draw(joint, settings.size, settings.seed).values
    ranks = implied_ranks(joint.copula, names, joint.links)
    kept = [{link.parent, link.child} for link in joint.links]
    under = {name: switch.id for switch in switches for name in switch.curves}
    return Result(
        joint=joint,
        pairs=tuple(
            replace(
                pair,
                kept={pair.x, pair.y} in kept,
                implied=ranks[names.index(pair.x)][names.index(pair.y)],
                sampled=float(spearmanr(values[pair.x], values[pair.y]).statistic),
            )
            for pair in pairs
        ),
        ranks=tuple(
            tuple(
                None if x != y and under.get(x, x) == under.get(y, y) else rank
                for y, rank in zip(names, row, strict=True)
            )
            for x, row in zip(names, ranks, strict=True)
        ),
        spreads=tuple(
            Spread(
                name,
                tuple(curve.quantile(LEVELS).tolist()),
                tuple(np.quantile(values[name], LEVELS).tolist()),
            )
            for name, curve in zip(names, joint.curves, strict=True)
        ),
        unpooled=tuple(
            (switch.id, each.item.id)
            for switch in panel.switches
            for each in switch.variables
            if each.item.id not in under
        ),
    )


def _join(
    marginals: Marginals,
    pairs: Sequence[PooledPair],
    switches: Sequence[PooledSwitch],
    settings: Settings,
) -> Joint:
    """Under a switch, the mixture over its states replaces a variable's classical curve."""
    curves = dict(zip((item.id for item in marginals.panel.items), marginals.pooled, strict=True))
    for switch in switches:
        for name, own in switch.curves.items():
            curves[name] = mixture(list(filter(None, own)), list(filter(None, switch.chances)))
    copulas = {
        (pair.x, pair.y): from_exceedance(settings.copula, pair.probability)
        for pair in pairs
        if pair.probability is not None
    }
    return Joint(
        copula=settings.copula,
        variables=tuple(curves),
        curves=tuple(curves.values()),
        links=spanning_tree(copulas),
        switches=tuple(switches),
    )
