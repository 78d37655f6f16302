"""A SLIM-MAUD session's edge cases, with numbers that can be checked on paper."""

import json
import math
from dataclasses import asdict, replace

import pytest
from pydantic import TypeAdapter

from scoring.methods import InvalidInput, slim
from scoring.methods.slim import Anchor, Change, Factor, Session, Settings, TradeOff

# Utilities are (1, 0, 0.75, 0.25) and (1, 0, 0.25, 0.25), so the SLIs are (1, 0, 0.5, 0.25).
TIME = Factor("time", (9, 1, 7, 3), 9, 100)
NOISE = Factor("noise", (1, 9, 7, 7), 1, 100)
SESSION = Session(
    ("good", "poor", "A", "B"), (TIME, NOISE), (Anchor("good", 0.001), Anchor("poor", 0.1))
)
# Two ratings on either side of the ideal point are equally far from it.
FLAT = Factor("stress", (3, 7, 3, 7), 5, 50)


def anchored(**heps):
    return replace(SESSION, anchors=tuple(Anchor(task, hep) for task, hep in heps.items()))


def codes(result):
    return [notice.code for notice in result.warnings]


def test_a_plain_session_survives_json():
    result = slim.score(SESSION)
    assert [task.hep for task in result.tasks] == pytest.approx([0.001, 0.1, 0.01, 10**-1.5])
    assert (result.refusal, result.warnings) == (None, ())
    adapter = TypeAdapter(slim.Result)
    assert adapter.validate_json(adapter.dump_json(result)) == result


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ratings": (9, 1, None, 3)}, "rating of A on time is missing"),
        ({"ratings": (9, 1, 7)}, "rating of B on time is missing"),
        ({"ratings": (9, 1, 7, 3, 3)}, "more ratings on time than tasks"),
        *(
            ({"ratings": (9, 1, bad, 3)}, "rating of A on time must be a whole number from 1 to 9")
            for bad in (0, 10, 4.5, math.nan, True)
        ),
        ({"ideal": 0}, "ideal point of time"),
        *(({"weight": bad}, "weight of time") for bad in (-1, math.nan, math.inf)),
        ({"id": "noise"}, "PSF noise is listed twice"),
    ],
)
def test_a_bad_factor_is_refused_by_name(change, message):
    with pytest.raises(InvalidInput, match=message):
        slim.score(replace(SESSION, factors=(replace(TIME, **change), NOISE)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"factors": (TIME,)}, "at least two PSFs"),
        ({"factors": (replace(TIME, weight=0), replace(NOISE, weight=0))}, "Every weight is 0"),
        ({"factors": (replace(TIME, weight=0), FLAT)}, "tells the tasks apart has a weight of 0"),
        ({"factors": (FLAT, replace(FLAT, id="heat"))}, "No PSF tells the tasks apart"),
        ({"tasks": ("good", "poor", "A", "A")}, "task A is listed twice"),
        *(
            ({"anchors": (Anchor("good", bad),)}, "good: the HEP must be above 0 and below 1")
            for bad in (0, 1, -0.1, math.nan)
        ),
        ({"anchors": (Anchor("good", 0.1, 0.9),)}, "good: the error factor must be 1 or more"),
        ({"anchors": (Anchor("other", 0.1),)}, "other is not among the tasks"),
        ({"anchors": (Anchor("A", 0.1), Anchor("A", 0.2))}, "A is given twice"),
    ],
)
def test_a_bad_session_is_refused(change, message):
    with pytest.raises(InvalidInput, match=message):
        slim.score(replace(SESSION, **change))


def test_a_flat_factor_is_excluded_in_range_mode():
    session = replace(SESSION, factors=(TIME, FLAT, NOISE))
    result = slim.score(session)
    assert (result.indices.excluded, result.indices.weights) == (("stress",), (0.5, 0, 0.5))
    assert result.indices.utilities[2] == (0.75, None, 0.25)
    assert result.tasks == slim.score(SESSION).tasks
    assert codes(result) == ["excluded"]
    assert {each.factor for each in result.sensitivity} == {"time", "noise"}
    assert slim.what_if(session, result, [Change("A", "stress", 5)])[2].ratio == 1


def test_a_flat_factor_counts_in_scale_mode_but_has_no_correlation():
    found = slim.indices(replace(SESSION, factors=(TIME, FLAT), mode="scale"))
    assert (found.excluded, found.sli[1]) == ((), pytest.approx(1 / 6))
    for mode in ("range", "scale"):
        assert slim.correlation(slim.utilities(FLAT.ratings, 5, mode), (1, 0, 0.5, 0)) is None


@pytest.mark.parametrize(
    ("session", "reason"),
    [
        (anchored(), "too_few_anchors"),
        (anchored(good=0.001), "too_few_anchors"),
        (anchored(good=0.1, poor=0.001), "wrong_direction"),
        (anchored(good=0.003, poor=0.003, B=0.003), "wrong_direction"),
        (
            replace(anchored(A=0.1, B=0.2), factors=(replace(TIME, weight=1e-8), NOISE)),
            "equal_indices",
        ),
    ],
)
@pytest.mark.parametrize("link", ["log_hep", "log_success"])
def test_without_a_line_there_are_indices_only(session, reason, link):
    result = slim.score(session, Settings(link))
    assert (result.refusal.reason, result.calibration, result.subset_range) == (reason, None, None)
    assert [(task.sli, task.hep) for task in result.tasks[:2]] == [
        (pytest.approx(1), None),
        (0, None),
    ]
    assert {each.heps for each in result.sensitivity} == {None}
    outcome = slim.what_if(session, result, [Change("poor", "noise", 5)])[1]
    assert (outcome.sli > 0, outcome.hep, outcome.ratio) == (True, None, None)


def test_thresholds_are_safe_against_rounding():
    anchors = (Anchor("poor", 0.1), Anchor("good", 0.001))
    line = slim.calibrate(anchors, (0.1, 0.3))
    assert not line.narrow_span
    assert slim.calibrate(anchors, (0.1, 0.299)).narrow_span
    assert [slim.estimate(line, 0.3 + by).extrapolated for by in (5e-10, 2e-9)] == [False, True]
    assert [slim.is_suspect(r) for r in (0.7 + 0.1, -0.8, 0.799, None)] == [
        True,
        True,
        False,
        False,
    ]
    assert slim.is_additive((0.7, 0.1))
    assert not slim.is_additive((0.7, 0.09))


def test_a_hep_above_one_is_capped():
    result = slim.score(anchored(A=0.001, B=0.1))
    poor = result.tasks[1]
    assert (poor.hep, poor.capped, poor.extrapolated) == (1, True, True)
    assert codes(result) == ["extrapolated", "capped"]


def test_the_success_link_can_give_no_value():
    result = slim.score(anchored(A=0.001, B=0.1), Settings("log_success"))
    assert (result.tasks[0].hep, result.tasks[0].no_value) == (None, True)
    assert codes(result) == ["extrapolated", "no_value"]
    assert result.subset_range == pytest.approx((0.001, 1 - 0.9**2 / 0.999))


def test_bounds_need_every_error_factor_and_stop_at_one():
    good, poor = Anchor("good", 0.001, 4), Anchor("poor", 0.1, 25)
    tasks = slim.score(replace(SESSION, anchors=(good, poor))).tasks
    assert (tasks[2].error_factor, tasks[2].lower, tasks[2].upper) == pytest.approx(
        (10, 0.001, 0.1)
    )
    assert tasks[1].upper == 1
    partial = slim.score(replace(SESSION, anchors=(good, Anchor("poor", 0.1))))
    assert {task.error_factor for task in partial.tasks} == {None}


@pytest.mark.parametrize("link", ["log_hep", "log_success"])
def test_anchors_that_nearly_coincide_warn_and_stay_finite(link):
    anchors = (Anchor("A", 0.001, 10), Anchor("B", 0.1, 10))
    session = replace(SESSION, factors=(replace(TIME, weight=1e-5), NOISE), anchors=anchors)
    result = slim.score(session, Settings(link))
    assert "narrow_span" in codes(result)
    json.dumps(asdict(result), allow_nan=False)


def test_a_variant_that_reverses_the_anchors_has_no_heps():
    factors = (Factor("time", (9, 1, 5, 5), 9, 100), Factor("noise", (9, 1, 5, 5), 1, 90))
    variants = slim.score(replace(SESSION, factors=factors)).sensitivity
    refused = [(each.factor, each.multiplier) for each in variants if each.heps is None]
    assert refused == [("time", 0.8), ("noise", 1.2)]


def test_the_size_of_a_session_is_warned_of():
    factors = tuple(Factor(str(n), (1, 9), 9, n == 0) for n in range(9))
    result = slim.score(Session(("A", "B"), factors))
    assert codes(result) == ["subset_size", "many_factors", "one_factor"]


def test_changes_to_one_task_add_up():
    changes = [Change("B", "time", 9), Change("B", "noise", 9)]
    outcome = slim.what_if(SESSION, slim.score(SESSION), changes)[3]
    assert (outcome.sli, outcome.hep, outcome.ratio) == pytest.approx((0.5, 0.01, 10**-0.5))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([Change("Z", "time", 5)], "no task Z"),
        ([Change("A", "heat", 5)], "no PSF heat"),
        ([Change("A", "time", 10)], "rating of A on time must be"),
        ([Change("A", "time", 5), Change("A", "time", 6)], "changed twice"),
    ],
)
def test_a_bad_scenario_is_refused(changes, message):
    with pytest.raises(InvalidInput, match=message):
        slim.what_if(SESSION, slim.score(SESSION), changes)


def test_triads_start_with_the_first_three_and_run_out():
    shown = []
    while triad := slim.next_triad(4, [], shown):
        shown.append(triad[::-1])
    assert shown == [(2, 1, 0), (3, 1, 0), (3, 2, 0), (3, 2, 1)]
    assert slim.next_triad(2, [], []) is None


def test_trade_offs_connect_in_any_order():
    trade_offs = [TradeOff(2, 1, 0.5), TradeOff(1, 0, 0.5)]
    assert slim.trade_off_weights(3, trade_offs) == pytest.approx((1 / 7, 2 / 7, 4 / 7))


@pytest.mark.parametrize(
    ("trade_offs", "message"),
    [
        ([(0, 1, 0.5)], "need 2 trade-offs"),
        ([(0, 1, 0.5), (1, 0, 0.5)], "connects PSF 3"),
        ([(0, 1, 0), (1, 2, 0.5)], "above 0 and at most 1"),
        ([(0, 1, 1.1), (1, 2, 0.5)], "above 0 and at most 1"),
        ([(0, 3, 0.5), (1, 2, 0.5)], "two of the 3 PSFs"),
    ],
)
def test_bad_trade_offs_are_refused(trade_offs, message):
    with pytest.raises(InvalidInput, match=message):
        slim.trade_off_weights(3, [TradeOff(*each) for each in trade_offs])


def test_pooled_weights():
    assert slim.pool_weights([(100, 25, 0), (1, 1, 1)]) == pytest.approx((2 / 3, 1 / 3, 0))
    with pytest.raises(InvalidInput, match="cannot be pooled"):
        slim.pool_weights([(100, 0), (0, 100)])


def test_the_lower_bound_of_a_capped_hep_comes_from_the_line():
    factors = [slim.Factor(name, (9, 5, 3), 9, 1) for name in ("Time", "Training")]
    anchors = (Anchor("good", 0.005, 3), Anchor("poor", 0.5, 3))
    session = slim.Session(("good", "poor", "worse"), tuple(factors), anchors=anchors)
    worse = slim.score(session).tasks[2]
    # Half a span beyond the poor anchor: the line gives 5, and the error factor is 3^(0.5 + 1.5).
    assert (worse.hep, worse.lower, worse.upper) == pytest.approx((1, 5 / 9, 1))
