"""The classical model against hand calculations and a plain second version. Needs no data."""

import doctest
import math
import random
import subprocess
import sys
from dataclasses import replace

import pytest

from scoring.methods import InvalidInput, classical
from scoring.methods.classical import Expert, Item, Panel, Settings, compare, score
from tests.methods.plain_model import PlainModel, chi_square_tail

EQUAL = Settings(weights="equal")


def panel(items, *answers):
    return Panel(
        tuple(items), tuple(Expert(chr(65 + n), tuple(own)) for n, own in enumerate(answers))
    )


def seeds(count):
    return [Item(f"S{n}", realization=0) for n in range(count)]


def answers_with(counts):
    """Answers that put a realization of 0 into each bin so many times."""
    by_bin = [(1, 2, 3), (-1, 1, 2), (-2, -1, 1), (-3, -2, -1)]
    return [answer for answer, count in zip(by_bin, counts, strict=True) for _ in range(count)]


def random_case(seed):
    chance = random.Random(seed)
    items = [
        (chance.random() < 0.5, chance.randint(1, 20) if n < 8 else None, None) for n in range(11)
    ]
    answers = [
        [
            None if n and chance.random() < 0.15 else tuple(sorted(chance.sample(range(1, 25), 3)))
            for n in range(11)
        ]
        for _ in range(chance.randint(1, 6))
    ]
    built = [Item(str(n), log=log, realization=truth) for n, (log, truth, _) in enumerate(items)]
    return panel(built, *answers), PlainModel(items, answers)


@pytest.mark.parametrize("weights", ["equal", "global", "item"])
@pytest.mark.parametrize("seed", range(25))
def test_random_panels_with_gaps_and_ties_match_the_plain_version(seed, weights):
    case, plain = random_case(seed)
    result = score(case, Settings(weights=weights))
    alpha = 0 if weights == "equal" else plain.best_alpha(weights)
    pooled, ours = plain.pool(weights, alpha), result.decision_maker
    for scored, expected in zip(
        [*result.experts, ours], [*plain.scores, plain.score(pooled)], strict=True
    ):
        assert (scored.calibration, scored.info_seeds, scored.info_all) == pytest.approx(
            expected, rel=1e-9
        )
    assert ours.alpha == pytest.approx(alpha, rel=1e-9)
    expected = {i: pytest.approx(tuple(q), rel=1e-9) for i, q in plain.in_units(pooled).items()}
    assert {i: q for i, q in enumerate(ours.quantiles) if q} == expected


def test_information_by_hand():
    result = score(panel([Item("S", realization=5)], [(0, 4, 10)]))
    assert result.ranges == ((-1, 11),)
    by_hand = (
        math.log(12) + 0.1 * math.log(0.05) + 0.45 * math.log(0.45 / 4) + 0.45 * math.log(0.45 / 6)
    )
    assert result.experts[0].info_seeds == pytest.approx(by_hand, rel=1e-12)


def test_calibration_at_its_extremes_and_with_less_power():
    case = panel(seeds(20), answers_with((1, 9, 9, 1)), answers_with((20, 0, 0, 0)))
    perfect, hopeless = (expert.calibration for expert in score(case).experts)
    assert perfect == pytest.approx(1, rel=1e-12)
    assert hopeless == pytest.approx(chi_square_tail(40 * math.log(20)), rel=1e-9, abs=0)
    halved = score(case, Settings(power=0.5)).experts[1].calibration
    assert halved == pytest.approx(chi_square_tail(20 * math.log(20)), rel=1e-9, abs=0)


def test_a_realization_equal_to_a_quantile_falls_in_the_lower_bin():
    items = [Item(str(x), log=True, realization=x) for x in (0.1, 0.3, 0.7)]
    result = score(panel(items, [(0.1, 0.3, 0.7)] * 3))
    assert result.experts[0].bin_counts == result.decision_maker.bin_counts == (1, 1, 1, 0)


def test_a_pool_of_one_is_binned_like_its_expert_however_close_the_values():
    result = score(panel([Item("S", realization=2e-13)], [(1e-13, 3e-13, 1)]))
    assert result.experts[0].bin_counts == result.decision_maker.bin_counts == (0, 1, 0, 0)


def test_mirrored_counts_tie_so_no_cutoff_parts_them():
    result = score(panel(seeds(14), answers_with((2, 6, 5, 1)), answers_with((1, 6, 5, 2))))
    assert result.experts[0].calibration == result.experts[1].calibration
    assert all(result.decision_maker.weights)


def test_user_weights_pool_probabilities():
    case = panel([Item("Q")], [(0, 1, 2)], [(8, 9, 10)])
    pooled = score(case, Settings(weights="user", user_weights={"A": 3, "B": 1})).decision_maker
    # Between 1 and 2: 0.75·(0.5 + 0.45(x - 1)) + 0.25·0.05(x + 1)/9 = 0.5.
    assert pooled.quantiles[0][1] == pytest.approx((0.4625 - 1 / 720) / (0.3375 + 1 / 720))
    assert (pooled.weights, pooled.calibration) == ((0.75, 0.25), None)


def test_who_and_what_stretches_the_range():
    items = [Item("S", realization=1), Item("Q")]
    case = panel(items, [(0, 1, 2), (0, 5, 10)], [(0, 1, 2), (None, None, 20)], [None, (0, 1, 100)])
    by_performance = score(case)
    assert (by_performance.ranges[1], by_performance.unscored) == ((-2, 22), ("C",))
    assert by_performance.decision_maker.item_weights[1] == (1, 0)
    assert score(case, EQUAL).ranges[1] == (-10, 110)
    assert score(case, Settings(excluded=("B",))).ranges[1] == (-1, 11)


def test_own_levels_overshoots_and_bounds():
    item = Item("Q", levels=(0.25, 0.75), overshoot_below=0.5, upper=10.5)
    result = score(panel([Item("S", realization=1), item], [(0, 1, 2), (0, 10)]))
    assert (result.ranges[1], result.decision_maker.quantiles[1]) == ((-5, 10.5), (0, 10))


@pytest.mark.parametrize("seed", range(20))
def test_pooled_curves_of_a_task_never_pass_one(seed):
    chance = random.Random(seed)
    items = [Item(str(n), log=True, upper=1, realization=0.01 if n else None) for n in range(4)]
    answers = [
        [(10 ** chance.uniform(-7, -3), 0.02, chance.uniform(0.5, 0.999)) for _ in items]
        for _ in range(3)
    ]
    for curve in score(
        panel(items, *answers), Settings(weights="item", alpha=0)
    ).decision_maker.curves:
        assert max(curve.values) == 1
        assert (curve.probabilities[0], max(curve.probabilities)) == (0, 1)


def test_a_group_is_scored_as_if_it_were_the_whole_panel():
    case, _ = random_case(0)
    grouped = replace(
        case, experts=tuple(replace(e, groups=("X",) if e.id in "AB" else ()) for e in case.experts)
    )
    [group] = compare(grouped).groups
    alone = score(replace(case, experts=case.experts[:2]))
    assert len(case.experts) > 2
    assert (group.result.experts, group.result.decision_maker.quantiles) == (
        alone.experts,
        alone.decision_maker.quantiles,
    )


@pytest.mark.parametrize(
    ("item", "answer", "settings", "message"),
    [
        (
            Item("V"),
            (1, 1, 2),
            EQUAL,
            r"Expert A, variable V: the 50% quantile \(1\) equals the 5%",
        ),
        (Item("V"), (1, 3, 2), EQUAL, r"the 95% quantile \(2\) is below the 50% quantile \(3\)"),
        (Item("V"), (1, 2, math.nan), EQUAL, "not a number that can be scored"),
        (Item("V", log=True), (0, 1, 2), EQUAL, "must be above 0 on a log scale"),
        (Item("V", log=True, realization=-1), (1, 2, 3), EQUAL, "Variable V: the realization"),
        (Item("V", upper=3), (1, 2, 3), EQUAL, "must be below the upper bound 3"),
        (Item("V"), (1, 2, 3), Settings(), "need seed variables"),
        (Item("V", realization=9), (1, 2, 3), Settings(alpha=0.9), "No expert reaches the cutoff"),
        (Item("V"), (1, 2, 3), Settings(weights="user"), "needs a weight above 0"),
        (Item("V"), (1, 2, 3), Settings(weights="equal", overshoot=0), "overshoot must be above 0"),
        (Item("V"), (1, 2, 3), Settings(weights="equal", excluded=("Z",)), "not on the panel"),
    ],
)
def test_what_cannot_be_scored_is_refused_by_name(item, answer, settings, message):
    with pytest.raises(InvalidInput, match=message):
        score(panel([item], [answer]), settings)


def test_the_docstring_example_runs_and_django_is_not_needed():
    assert doctest.testmod(classical) == (0, 2)
    check = "import sys, scoring.methods.classical; sys.exit('django' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", check]) == 0
