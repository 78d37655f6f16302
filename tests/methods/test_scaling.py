"""The five procedures at their edges, and on synthetic panels."""

import math
from collections import Counter
from itertools import combinations
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.scaling import TARGET, measure
from scoring.methods import InvalidInput, scaling
from scoring.methods.anchoring import Anchor
from scoring.methods.scaling import (
    Choice,
    Design,
    Estimate,
    Expert,
    Grade,
    Limits,
    Panel,
    Rating,
    Ratio,
    Settings,
    Weight,
)
from scoring.methods.scaling._scales import paired_scale
from scoring.methods.scaling._triads import chance_of_as_few

ENDS = (Anchor("A", 0.001), Anchor("D", 0.1))
ORDERS = ("ABCD", "ACBD", "BACD")


def panel(answers, anchors=ENDS, tasks="ABCD", **more):
    return Panel(
        tuple(tasks),
        tuple(Expert(str(n), **own) for n, own in enumerate(answers, 1)),
        anchors,
        **more,
    )


def choosing(order, leave=()):
    return {"choices": tuple(Choice(b, a) for a, b in combinations(order, 2) if a + b not in leave)}


def grading(*values):
    return {
        "grades": tuple(
            Grade(task, value) for task, value in zip("ABCD", values, strict=True) if value
        )
    }


def estimating(*heps):
    return {
        "estimates": tuple(
            Estimate(task, hep) for task, hep in zip("ABCD", heps, strict=True) if hep
        )
    }


def chaining(*times):
    return {
        "ratios": tuple(Ratio(b, a, n) for a, b, n in zip("ABC", "BCD", times, strict=True) if n)
    }


def weighing(*scores):
    return {
        "weights": (Weight("F", 10),),
        "ratings": tuple(Rating(t, "F", s) for t, s in zip("ABCD", scores, strict=True)),
    }


def codes(result):
    return {notice.code for notice in result.warnings}


def heps(result):
    return [task.hep for task in result.tasks]


@pytest.mark.parametrize(
    ("anchors", "orders", "code"),
    [
        (ENDS[:1], ORDERS, "too_few_anchors"),
        ((Anchor("B", 0.1), Anchor("C", 0.01)), ORDERS[:2], "equal_values"),
        ((Anchor("A", 0.1), Anchor("D", 0.1)), ORDERS, "equal_heps"),
        ((Anchor("A", 0.1), Anchor("D", 0.01)), ORDERS, "wrong_slope"),
    ],
)
def test_without_a_line_there_is_a_scale_only(anchors, orders, code):
    result = scaling.paired(panel(map(choosing, orders), anchors))
    assert (result.refusal.code, heps(result)) == (code, [None] * 4)
    assert result.tasks[3].scale > result.tasks[0].scale


def test_a_confirmed_slope_still_warns():
    backwards = panel(map(choosing, ORDERS), (Anchor("A", 0.1), Anchor("D", 0.01)))
    result = scaling.paired(backwards, Settings(accept_slope=True))
    assert "wrong_slope" in codes(result)
    assert result.tasks[0].lower < result.tasks[0].hep == pytest.approx(0.1)


def test_beyond_the_anchors_is_flagged_and_past_1_is_invalid():
    result = scaling.paired(panel(map(choosing, ORDERS), (Anchor("A", 0.01), Anchor("C", 0.5))))
    assert [(t.extrapolated, t.invalid, t.hep) for t in result.tasks[3:]] == [(True, True, None)]
    assert (result.tasks[2].upper, result.tasks[2].capped) == (1, True)


@pytest.mark.parametrize(
    ("procedure", "answers", "words"),
    [
        (scaling.direct, estimating(1.0, 0, 0, 0), "below 1"),
        (
            scaling.direct,
            estimating(0.1, 0, 0, 0) | {"limits": (Limits("A", 0.2, 0.3),)},
            "enclose",
        ),
        (scaling.indirect, chaining(2, -1, 2), "above 0"),
        (scaling.indirect, chaining(2, 0, 2), "no chain of ratios joins A to C"),
        (scaling.utility, weighing(1, 2, 3, 4) | {"weights": (Weight("F", 0),)}, "above 0"),
        (scaling.paired, {"choices": (Choice("A", "B"), Choice("B", "A"))}, "answered twice"),
        (scaling.paired, {"choices": (Choice("A", "B"), Choice("C", "D"))}, "joins A to C"),
        (scaling.paired, {"choices": (Choice("A", "E"),)}, "no task E"),
    ],
)
def test_impossible_answers_are_refused(procedure, answers, words):
    with pytest.raises(InvalidInput, match=words):
        procedure(panel([answers, answers]))


def test_one_expert_gives_no_ordinal_scale_and_no_bounds():
    for procedure, answers in (
        (scaling.paired, choosing("ABCD")),
        (scaling.rating, grading(1, 2, 3, 4)),
    ):
        with pytest.raises(InvalidInput, match="One expert"):
            procedure(panel([answers]))
    result = scaling.direct(panel([estimating(0.1, 0.2, 0.3, 0.4)]))
    assert heps(result) == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert (result.tasks[0].lower, result.agreement.value, codes(result)) == (
        None,
        None,
        {"one_expert"},
    )


def test_identical_experts_and_two_experts_are_warned_of():
    result = scaling.paired(panel([choosing("ABCD")] * 2))
    assert result.agreement.value == 1
    assert {"identical", "two_experts"} <= codes(result)
    assert result.agreement.p == pytest.approx(1 / 24)


def test_a_missing_answer_changes_its_own_cell_and_only_complete_experts_are_tested():
    result = scaling.paired(panel([choosing("ABCD", ["AB"]), *map(choosing, ORDERS[1:])]))
    assert result.tasks[0].scale == pytest.approx((0 - 1.29 - 1.29) / 4)
    assert (result.agreement.experts, result.experts[0].consistency) == (2, None)


def test_a_pair_that_nobody_judged_is_bridged_by_least_squares():
    result = scaling.paired(panel([choosing("ABC", ["AC"])] * 3, (), "ABC"))
    assert [task.scale for task in result.tasks] == pytest.approx([-1.29, 0, 1.29])
    assert "least_squares" in codes(result)


def test_subsets_are_linked_through_their_shared_tasks():
    truth, tasks = np.array([0, 0.3, 0.9, 1.2, 2, 2.1]), "ABCDEF"
    design = Design("subsets", blocks=scaling.blocks(tasks, 4))
    counts = np.zeros((6, 6))
    for a, b in scaling.design_pairs(tasks, design):
        j, k = tasks.index(a), tasks.index(b)
        counts[j, k] = 10 * NormalDist().cdf(truth[k] - truth[j])
        counts[k, j] = 10 - counts[j, k]
    scale = paired_scale(counts, tasks, design)
    assert scale.values - scale.values[0] == pytest.approx(truth)


def test_an_unused_category_changes_nothing():
    dense, sparse = (
        [grading(*(step * g for g in row)) for row in ((1, 2, 2, 3), (1, 1, 3, 3))]
        for step in (1, 3)
    )
    assert scaling.rating(panel(dense)).tasks == scaling.rating(panel(sparse)).tasks


def test_what_is_undefined_says_so():
    assert "tied" in scaling.rating(panel([grading(2, 2, 2, 2)] * 3)).agreement.reason
    assert (
        "apart"
        in scaling.direct(panel([estimating(*[p] * 4) for p in (0.1, 0.2)])).agreement.reason
    )
    assert scaling.paired(panel([choosing("AB")] * 2, (), "AB")).experts[0].consistency is None


def test_r_is_1_without_a_residual_and_negative_when_experts_oppose():
    rising = (0.001, 0.002, 0.01, 0.04)
    offset = scaling.direct(
        panel([estimating(*rising), estimating(*(3 * p for p in rising))])
    ).agreement
    assert (offset.value, offset.p, offset.p_offsets) == (1, 0, 0)
    opposed = scaling.direct(panel([estimating(*rising), estimating(*rising[::-1])]))
    assert opposed.agreement.value < -0.9
    assert "no_agreement" in codes(opposed)
    assert len(opposed.experts) == 2


def test_tasks_fixed_by_construction_get_no_bounds():
    chained = scaling.indirect(panel([chaining(2, 3, 4), chaining(3, 5, 8)], ENDS[:1]))
    assert [task.lower is None for task in chained.tasks] == [True, False, False, False]
    weighed = scaling.utility(panel([weighing(90, 60, 40, 10), weighing(80, 70, 30, 20)]))
    assert [task.lower is None for task in weighed.tasks] == [True, False, False, True]


def test_an_experts_hep_of_1_or_more_is_not_pooled():
    result = scaling.utility(panel([weighing(90, 70, 0, 50), weighing(90, 70, 70, 50)]))
    assert result.tasks[2].hep == pytest.approx(0.01)
    assert "invalid" in codes(result)


def test_a_fitted_half_width_below_0_is_withheld():
    doubts = {
        "doubt_grades": grading(1, 2, 3, 4)["grades"],
        "limits": (Limits("C", 0.01, 0.02), Limits("D", 1e-4, 0.5)),
    }
    result = scaling.paired(panel([choosing(order) | doubts for order in ORDERS]))
    assert [task.judged_lower is None for task in result.tasks] == [True, True, False, False]
    assert "no_width" in codes(result)


def test_the_chance_of_few_triads_in_a_long_list_is_near_that_of_simulated_guessing():
    upper = np.triu(np.random.default_rng(1).random((20_000, 12, 12)) < 0.5, 1)
    wins = upper.sum(axis=2) + (np.triu(np.ones((12, 12), bool), 1) & ~upper).sum(axis=1)
    triads = math.comb(12, 3) - (wins * (wins - 1) // 2).sum(axis=1)
    assert chance_of_as_few(45, 12) == pytest.approx(np.mean(triads <= 45), abs=0.01)


@given(st.integers(3, 12), st.integers(2, 15), st.integers(1, 15))
def test_a_rotation_gives_every_pair_the_same_number_of_judges(size, seats, judgments):
    tasks, design = list(map(str, range(size))), Design("rotation", judgments=judgments)
    judged = Counter(
        pair for seat in range(seats) for pair in scaling.pairs_for(tasks, design, seat, seats)
    )
    assert list(judged.values()) == [min(judgments, seats)] * math.comb(size, 2)


@given(st.lists(st.permutations("ABCD"), min_size=2, max_size=5), st.permutations("ABCD"))
def test_the_order_of_tasks_and_experts_changes_no_scale_value(orders, tasks):
    one = scaling.paired(panel(map(choosing, orders), ()))
    other = scaling.paired(panel(map(choosing, orders[::-1]), (), tasks))
    assert {t.id: t.scale for t in other.tasks} == pytest.approx({t.id: t.scale for t in one.tasks})


def test_every_procedure_recovers_the_order_of_synthetic_tasks():
    assert [title for title, correlation, _ in measure() if correlation < TARGET] == []
