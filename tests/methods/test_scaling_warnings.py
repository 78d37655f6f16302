"""What the five procedures do, and say, when answers are thin, lopsided or against the anchors."""

import math
from dataclasses import replace
from statistics import NormalDist, stdev

import numpy as np
import pytest

from scoring.methods import InvalidInput, scaling
from scoring.methods.anchoring import Anchor
from scoring.methods.scaling import Design, Limits, Rating, Ratio, Settings, Weight
from tests.methods.test_scaling import (
    ENDS,
    ORDERS,
    chaining,
    choosing,
    codes,
    estimating,
    grading,
    heps,
    panel,
    weighing,
)


def told(result, code):
    return " ".join(notice.message for notice in result.warnings if notice.code == code)


def test_subsets_are_fitted_by_least_squares_whether_or_not_the_design_is_named():
    answers = [choosing(order, ["AD"]) for order in ORDERS]
    named = scaling.paired(
        panel(answers, design=Design("subsets", blocks=scaling.blocks("ABCD", 3)))
    )
    z = NormalDist().inv_cdf(2 / 3)
    # AB, AC, BC, BD and CD, and a row that centres the scale.
    rows = [[-1, 1, 0, 0], [-1, 0, 1, 0], [0, -1, 1, 0], [0, -1, 0, 1], [0, 0, -1, 1], [1] * 4]
    expected = np.linalg.lstsq(rows, [z, 1.29, z, 1.29, 1.29, 0], rcond=None)[0]
    assert [task.scale for task in named.tasks] == pytest.approx(expected)
    assert named.tasks == scaling.paired(panel(answers)).tasks
    assert "least_squares" not in codes(named)
    assert "this design asks each for only some" in named.agreement.reason


def test_one_standard_is_warned_of():
    alone = panel(map(choosing, ORDERS), design=Design("standards", ("B",)))
    assert "one_standard" in codes(scaling.paired(alone))


def test_a_thinly_rated_task_keeps_its_agreed_place_and_is_named():
    result = scaling.rating(panel([grading(1, 2, 3, 4 * (n < 1)) for n in range(8)]))
    # Every share is 0 or 1, and z* is 1.60 for eight.
    assert [task.scale for task in result.tasks] == pytest.approx([-1.6, -1.6 / 3, 1.6 / 3, 1.6])
    assert told(result, "thinly_judged").endswith(": D.")


def test_a_thinly_compared_task_is_named():
    answers = [choosing("ABCD"), *[choosing("ABC")] * 3]
    assert told(scaling.paired(panel(answers)), "thinly_judged").endswith(": D.")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([(1, 2, 0, 0), (0, 0, 3, 4)], "no expert links"),
        ([(1, 0, 0, 7), (2, 0, 0, 1)], "do not tell the anchors apart"),
        ([(1, 2, 3, 7), (5, 4, 6, 4), (5, 4, 6, 4)], "opposite order"),
    ],
)
def test_rating_bounds_that_the_implied_pairs_cannot_give_are_withheld_with_a_reason(rows, cause):
    result = scaling.rating(panel(grading(*row) for row in rows))
    assert result.tasks[0].hep == pytest.approx(0.001)
    assert {task.lower for task in result.tasks} == {None}
    assert cause in told(result, "no_bounds")


def test_the_same_order_is_claimed_only_where_everybody_gave_it():
    whole = [grading(1, 2, 3, 4)] * 2
    assert "all gave the same order" in told(scaling.rating(panel(whole)), "identical")
    assert "identical" not in codes(scaling.rating(panel([*whole, grading(1, 4, 2, 0)])))
    assert "No two" in told(scaling.rating(panel([*whole, grading(1, 2, 3, 0)])), "identical")
    shared = scaling.paired(panel([choosing("ABC"), choosing("CD"), choosing("AD")]))
    assert {"identical", "one_judge"} & codes(shared) == {"one_judge"}


def test_identical_estimates_get_no_bounds():
    result = scaling.direct(panel([estimating(0.001, 0.01, 0.02, p) for p in (0.1, 0.2, 0.3)]))
    assert [task.lower is None for task in result.tasks] == [True, True, True, False]
    assert told(result, "no_spread").endswith(": A, B, C.")


def test_chains_against_the_anchors_need_confirming():
    backwards = panel(
        [chaining(3, 4, 10), chaining(5, 2, 8)], (Anchor("A", 0.1), Anchor("D", 0.001))
    )
    refused = scaling.indirect(backwards)
    assert (refused.refusal.code, heps(refused)) == ("wrong_slope", [None] * 4)
    assert {"wrong_slope", "poor_fit"} <= codes(
        scaling.indirect(backwards, Settings(accept_slope=True))
    )
    one = scaling.indirect(panel([chaining(3, 4, 10), chaining(5, 2, 8), chaining(1, 1, 0.5)]))
    assert (one.refusal, told(one, "wrong_slope")[:12]) == (None, "Expert 3 put")


def test_a_poor_fit_is_one_beyond_a_factor_of_3_and_the_error_factor():
    # The anchors are 100 apart and the chain 4, so each is missed by 5.
    anchors = (Anchor("A", 1e-8), Anchor("D", 1e-6, 10))
    result = scaling.indirect(panel([chaining(1, 2, 2)], anchors))
    assert "miss A by a factor of 5. " in told(result, "poor_fit")


def test_anchors_are_fixed_as_judged_and_not_as_declared():
    chained = scaling.indirect(panel([chaining(2, 3, 0), chaining(3, 5, 0), chaining(4, 2, 0)]))
    alone = scaling.indirect(
        panel([chaining(2, 3, 0), chaining(3, 5, 0), chaining(4, 2, 0)], ENDS[:1])
    )
    assert (chained.agreement, codes(chained)) == (alone.agreement, codes(alone))
    answers = [weighing(90, 60, 40, 10), weighing(80, 70, 30, 20), weighing(70, 60, 50, 0)]
    for as_group in (False, True):
        three = panel(answers, (*ENDS, Anchor("E", 0.5)), "ABCDE", as_group=as_group)
        found, two = scaling.utility(three), scaling.utility(replace(three, anchors=ENDS))
        assert (found.tasks, found.agreement) == (two.tasks, two.agreement)


def test_an_unjudged_anchor_is_named():
    result = scaling.indirect(panel([chaining(2, 3, 0)] * 2, ENDS[1:]))
    assert "No usable answer places D" in result.refusal.message
    assert "there are none" in result.agreement.reason


def test_a_hep_too_small_for_a_float_is_not_called_too_large():
    result = scaling.indirect(panel([chaining(1e200, 1e200, 2)], ENDS[1:]))
    assert (told(result, "too_small")[-4:], told(result, "invalid")) == (": A.", "")


def test_a_group_takes_its_hep_and_its_bounds_from_the_same_experts():
    weightless = weighing(90, 10, 20, 10) | {"weights": ()}
    answers = [weightless, weighing(90, 60, 40, 10), weighing(90, 40, 30, 10)]
    result = scaling.utility(panel(answers, as_group=True))
    task = result.tasks[1]
    assert (task.hep, task.experts) == (pytest.approx(0.01), 2)
    assert math.log10(task.upper / task.hep) == pytest.approx(2 * 2 / 80 * stdev((60, 40)) / 2**0.5)
    assert "expert 1 (F)" in told(result, "left_out")
    assert "two_experts" in codes(result)


@pytest.mark.parametrize(
    ("stray", "others", "words"),
    [
        (
            {"weights": (Weight("F", 1), Weight("G", 1))},
            2,
            "Only expert 1 gave a weight for the factor “G”",
        ),
        ({"ratings": (Rating("A", "G", 1),)}, 2, "Nobody gave a weight for the factor “G”"),
        ({"weights": (Weight("F", 1), Weight("G", 1))}, 0, "Check how the factors are spelled"),
    ],
)
def test_a_stray_factor_is_refused(stray, others, words):
    usual = weighing(90, 60, 40, 10)
    with pytest.raises(InvalidInput, match=words):
        scaling.utility(panel([usual | stray, *[usual] * others]))


def test_experts_who_cannot_be_anchored_are_in_no_count_or_scale():
    result = scaling.utility(panel([weighing(90, 60, 40, 10), *[weighing(50, 20, 80, 50)] * 2]))
    assert [(task.scale, task.experts) for task in result.tasks] == [
        (90, 1),
        (60, 1),
        (40, 1),
        (10, 1),
    ]
    assert [expert.is_left_out for expert in result.experts] == [False, True, True]
    assert "one_expert" in codes(result)


def test_a_chain_that_reaches_no_anchor_is_in_no_count():
    result = scaling.indirect(panel([chaining(2, 3, 4), *[chaining(0, 2, 2)] * 2], ENDS[:1]))
    assert ({task.experts for task in result.tasks}, "one_expert" in codes(result)) == ({1}, True)


def test_individual_utility_flags_by_each_experts_own_line():
    beyond = scaling.utility(panel([weighing(60, 90, 55, 50), *[weighing(90, 40, 50, 10)] * 2]))
    assert [task.extrapolated for task in beyond.tasks] == [False, True, False, False]
    past_1 = scaling.utility(panel([weighing(90, 70, 0, 50), weighing(90, 60, 5, 50)]))
    assert [(task.invalid, task.experts) for task in past_1.tasks[1:3]] == [(False, 2), (True, 0)]
    assert "unjudged" not in codes(past_1)


@pytest.mark.parametrize(
    ("doubts", "words"),
    [
        ({}, "the 95% limits judged by 1 expert"),
        (
            {"doubt_grades": grading(4, 3, 2, 1)["grades"]},
            "3 experts ranked the tasks by uncertainty, and the 95% limits that 1 expert gave "
            "for A, D",
        ),
        ({"doubt_ratios": (Ratio("A", "B", 2),)}, "3 experts gave ratios"),
    ],
)
def test_judged_bounds_say_where_they_came_from(doubts, words):
    answers = [choosing(order) | doubts for order in ORDERS]
    answers[0]["limits"] = (Limits("A", 1e-4, 1e-2), Limits("D", 0.05, 0.2))
    assert words in scaling.paired(panel(answers)).judged_bounds.explanation
