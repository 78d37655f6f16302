"""Pool the experts' answers on a pair, and on a switch."""

from collections.abc import Mapping, Sequence

import numpy as np

from scoring.methods import classical
from scoring.methods.distributions import Tabulated

from ._copulas import from_exceedance, is_clamped
from ._data import (
    Assessment,
    Conditional,
    Family,
    Marginals,
    Omission,
    Pair,
    PooledPair,
    PooledSwitch,
    Switch,
)

Weights = Mapping[str, float]
# By expert, then by variable.
Curves = Mapping[str, Mapping[str, Tabulated]]
_NO_MASS = 1e-12


def own_curves(marginals: Marginals) -> Curves:
    """Each expert's distributions as the classical model draws them, on the panel's ranges."""
    return {
        expert.id: _pool(marginals.panel, {expert.id: 1}, marginals)
        for expert in marginals.panel.experts
        if any(answer and None not in answer for answer in expert.answers)
    }


def pool_pair(pair: Pair, curves: Curves, weights: Weights, family: Family) -> PooledPair:
    """Restate each answer at the pooled medians, through the expert's own copula, and average.

    The medians are those of the pool of the experts who count here. At any others, experts who
    all answered ½ would be pooled into a dependence that none of them holds.
    """
    own = {
        expert: (known[pair.x], known[pair.y])
        for expert in pair.answers
        if {pair.x, pair.y} <= (known := curves.get(expert, {})).keys()
    }
    copulas = {expert: from_exceedance(family, p) for expert, p in pair.answers.items()}
    counted = {expert: weights[expert] for expert in own if weights.get(expert)}
    medians, restated = None, {}
    if counted:
        x, y = (
            float(mixture([own[e][side] for e in counted], list(counted.values())).quantile(0.5))
            for side in (0, 1)
        )
        medians = x, y
        for expert, (of_x, of_y) in own.items():
            if (below := float(of_y.below(y))) < 1 - _NO_MASS:
                restated[expert] = copulas[expert].exceedance(float(of_x.below(x)), below)
    total = sum(counted.get(expert, 0) for expert in restated)

    def omission(expert: str) -> Omission | None:
        if expert not in own:
            return "no_marginal"
        return "no_weight" if expert not in counted else None if expert in restated else "no_mass"

    experts = tuple(
        Assessment(
            expert=expert,
            probability=probability,
            rank=copulas[expert].rank,
            clamped=is_clamped(probability),
            restated=restated.get(expert),
            weight=0.0 if omission(expert) else counted[expert] / total,
            omitted=omission(expert),
        )
        # Stored JSON need not keep the order of its keys.
        for expert, probability in sorted(pair.answers.items())
    )
    if not total:
        return PooledPair(x=pair.x, y=pair.y, experts=experts)
    pooled = min(sum(each.weight * (each.restated or 0) for each in experts), 1.0)
    return PooledPair(
        x=pair.x,
        y=pair.y,
        experts=experts,
        medians=medians,
        probability=pooled,
        rank=from_exceedance(family, pooled).rank,
        clamped=is_clamped(round(pooled, 9)),
    )


def pool_switch(switch: Switch, weights: Weights, marginals: Marginals) -> PooledSwitch | None:
    """The linear pool of the experts' joint distributions of the state and each variable.

    So P(s) = Σ wₑ·Pₑ(s), and within state s expert e weighs wₑ·Pₑ(s). One who gave no
    probabilities is lent the pooled ones. A variable that lacks a possible state is left out.
    """
    counted = [expert for expert in switch.chances if weights.get(expert)]
    if not counted:
        return None
    given = [switch.chances[expert] for expert in counted]
    chances = np.average(given, axis=0, weights=[weights[expert] for expert in counted])
    pooled = tuple((chances / chances.sum()).tolist())

    def in_state(variable: Conditional, state: int) -> Tabulated | None:
        answers = {e: answer for e, answer in variable.answers[state].items() if e in weights}
        plain = {expert: weights[expert] for expert in answers}
        shares = {e: weight * switch.chances.get(e, pooled)[state] for e, weight in plain.items()}
        if not (pooled[state] and any(plain.values())):
            return None
        experts = tuple(classical.Expert(expert, (answer,)) for expert, answer in answers.items())
        panel = classical.Panel((variable.item,), experts)
        return _pool(panel, shares if any(shares.values()) else plain, marginals)[variable.item.id]

    curves = {
        variable.item.id: tuple(in_state(variable, state) for state in range(len(pooled)))
        for variable in switch.variables
    }
    whole = {
        name: own
        for name, own in curves.items()
        if all(curve or not chance for curve, chance in zip(own, pooled, strict=True))
    }
    return PooledSwitch(switch.id, switch.states, pooled, whole)


def mixture(curves: Sequence[Tabulated], weights: Sequence[float]) -> Tabulated:
    values = np.unique(np.concatenate([curve.values for curve in curves]))
    heights = np.average([curve.below(values) for curve in curves], axis=0, weights=weights)
    heights = np.maximum.accumulate(heights)
    return Tabulated(tuple(values.tolist()), tuple((heights / heights[-1]).tolist()), curves[0].log)


def _pool(panel: classical.Panel, weights: Weights, like: Marginals) -> dict[str, Tabulated]:
    settings = classical.Settings(
        weights="user", user_weights=dict(weights), overshoot=like.overshoot, shape=like.shape
    )
    curves = classical.score(panel, settings).decision_maker.curves
    return {
        item.id: Tabulated(curve.values, curve.probabilities, item.log)
        for item, curve in zip(panel.items, curves, strict=True)
        if curve
    }
