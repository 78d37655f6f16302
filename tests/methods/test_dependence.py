"""Pooling's edge cases, switches, and what the samples must return."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr

from scoring.methods import InvalidInput, classical
from scoring.methods.classical import Expert, Item
from scoring.methods.dependence import (
    Conditional,
    Pair,
    Panel,
    Settings,
    Switch,
    analyse,
    draw,
    from_exceedance,
    marginals_of,
)

FAMILIES = ("minimum_information", "gaussian")
QUANTILES = classical.Panel(
    (
        Item("X"),
        Item("Y", log=True),
        Item("Z"),
        Item("S1", realization=4),
        Item("S2", realization=7),
    ),
    (
        Expert("A", ((1, 3, 8), (10, 20, 40), (0, 1, 2), (1, 3, 9), (5, 8, 9))),
        Expert("B", ((6, 9, 12), (30, 60, 90), (1, 2, 5), (3, 5, 6), (1, 6, 20))),
        Expert("C", ((2, 4, 12), None, (0, 3, 4), (5, 6, 7), (1, 2, 3))),
    ),
)
PAIRS = (
    Pair("X", "Y", {"A": 0.85, "B": 0.9}),
    Pair("Z", "Y", {"A": 0.1, "B": 0.15}),
    Pair("X", "Z", {"A": 0.5, "B": 0.55, "C": 0.5}),
)
SWITCH = Switch(
    "PUMP",
    ("runs", "fails"),
    {"A": (0.9, 0.1), "B": (0.5, 0.5)},
    (
        Conditional(
            Item("T"), ({"A": (1, 2, 3), "B": (2, 4, 6)}, {"A": (10, 20, 30), "B": (20, 30, 50)})
        ),
    ),
)


def marginals(**settings):
    settings = classical.Settings(**settings or {"weights": "equal"})
    return marginals_of(QUANTILES, settings, classical.score(QUANTILES, settings))


@pytest.mark.parametrize("family", FAMILIES)
def test_samples_return_the_pooled_quantiles_and_the_trees_rank_correlations(family):
    size = 100_000
    result = analyse(Panel(marginals(), PAIRS), Settings(copula=family))
    assert [pair.kept for pair in result.pairs] == [True, True, False]
    values = draw(result.joint, size, seed=5).values
    pooled = classical.score(QUANTILES, classical.Settings(weights="equal")).decision_maker
    for name, quantiles in zip("XYZ", pooled.quantiles, strict=False):
        for level, quantile in zip((0.05, 0.5, 0.95), quantiles, strict=True):
            error = np.sqrt(level * (1 - level) / size)
            assert abs(np.mean(values[name] < quantile) - level) < 4 * error
    for pair in result.pairs:
        assert (
            abs(spearmanr(values[pair.x], values[pair.y]).statistic - pair.implied) < 4 / size**0.5
        )
        assert (pair.implied == pytest.approx(pair.rank)) == pair.kept


def test_a_seed_fixes_the_rows_and_a_small_sample_starts_a_large_one():
    joint = analyse(Panel(marginals(), PAIRS, (SWITCH,))).joint
    small, large, other = draw(joint, 100, 1), draw(joint, 300, 1), draw(joint, 100, 2)
    for name, values in small.values.items():
        assert values == pytest.approx(large.values[name][:100], rel=1e-14)
        assert not np.isin(values, other.values[name]).any()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("answered", ["A", "AB"])
def test_independence_pools_to_independence_whoever_answered(family, answered):
    pair = Pair("X", "Z", dict.fromkeys(answered, 0.5))
    [pooled] = analyse(Panel(marginals(), (pair,)), Settings(copula=family)).pairs
    assert (pooled.probability, pooled.rank) == pytest.approx((0.5, 0), abs=1e-9)


def test_answers_without_a_marginal_or_a_weight_are_shown_and_do_not_count():
    given = marginals(weights="user", user_weights={"A": 1, "C": 1})
    panel = Panel(
        given, (Pair("X", "Y", {"A": 0.7, "B": 0.1, "C": 0.2}), Pair("Z", "Y", {"B": 0.9}))
    )
    first, second = analyse(panel).pairs
    assert [(e.omitted, e.weight) for e in first.experts] == [
        (None, 1),
        ("no_weight", 0),
        ("no_marginal", 0),
    ]
    assert first.probability == pytest.approx(0.7)
    assert (second.rank, second.kept, second.implied) == (None, False, 0)
    assert analyse(panel, Settings(weights="equal")).pairs[1].probability == pytest.approx(0.9)


def test_global_weights_stand_in_for_item_weights_and_no_seed_is_taken():
    by_item, by_global = (marginals(weights=each, alpha=0.05) for each in ("item", "global"))
    total = sum(by_item.weights.values())
    assert {e: w / total for e, w in by_item.weights.items()} == pytest.approx(by_global.weights)
    assert by_item.weights["C"] == 0 < by_item.weights["A"]
    assert by_item.pooled != by_global.pooled
    assert [item.id for item in by_item.panel.items] == ["X", "Y", "Z"]


@pytest.mark.parametrize("family", FAMILIES)
def test_extreme_answers_are_clamped_and_flagged(family):
    assert from_exceedance(family, 0).exceedance(0.5, 0.5) == pytest.approx(0.033)
    result = analyse(Panel(marginals(), (Pair("X", "Y", {"A": 1}),)), Settings(copula=family))
    [pair] = result.pairs
    assert pair.experts[0].clamped
    assert pair.probability == pytest.approx(0.967)
    assert pair.sampled == pytest.approx(pair.rank, abs=0.002)


def test_a_switch_pools_the_experts_joint_distributions():
    size = 100_000
    joint = analyse(Panel(marginals(), (), (SWITCH,))).joint
    assert joint.switches[0].chances == pytest.approx((0.7, 0.3))
    # Where it fails, A weighs 0.1 to B's 0.5, and has 50% below 20 to B's 5%.
    below = (0.1 * 0.5 + 0.5 * 0.05) / 0.6
    assert joint.switches[0].curves["T"][1].below(20) == pytest.approx(below)
    assert joint.curves[joint.variables.index("T")].below(20) == pytest.approx(0.7 + 0.3 * below)
    drawn = draw(joint, size, seed=3)
    fails = drawn.states["PUMP"] == 1
    assert abs(fails.mean() - 0.3) < 4 * (0.21 / size) ** 0.5
    assert abs(np.mean(drawn.values["T"][fails] < 20) - below) < 4 * (0.11 / fails.sum()) ** 0.5
    assert drawn.values["T"][~fails].max() <= 6.5  # The end of that state's range.


def test_a_state_needs_a_distribution_only_if_it_can_occur():
    lacking = replace(SWITCH, variables=(Conditional(Item("T"), ({"A": (1, 2, 3)}, {})),))
    result = analyse(Panel(marginals(), (), (lacking,)))
    assert (result.unpooled, result.joint.variables) == ((("PUMP", "T"),), ("X", "Y", "Z"))
    result = analyse(Panel(marginals(), (), (replace(lacking, chances={"A": (1, 0)}),)))
    assert result.unpooled == ()
    assert result.spreads[-1].pooled == pytest.approx((1, 2, 3))


@pytest.mark.parametrize(
    ("pairs", "switch", "words"),
    [
        ((Pair("X", "Y", {"A": 1.2}),), SWITCH, "X and Y, expert A: a probability lies"),
        ((Pair("X", "S1", {}),), SWITCH, "S1 is no query"),
        ((Pair("X", "Y", {}), Pair("Y", "X", {})), SWITCH, "appear once"),
        (PAIRS, replace(SWITCH, variables=(Conditional(Item("X"), ({}, {})),)), "under a switch"),
        ((), replace(SWITCH, chances={"A": (0.5, 0.4)}), "add up to 1, not 0.9"),
        ((), replace(SWITCH, id="X"), "name of a variable"),
    ],
)
def test_what_cannot_be_pooled_is_refused(pairs, switch, words):
    with pytest.raises(InvalidInput, match=words):
        analyse(Panel(marginals(), pairs, (switch,)))
