"""The five procedures against NUREG/CR-2743's worked examples, as recomputed."""

import json
import math

import numpy as np
import pytest
from scipy.stats import friedmanchisquare

from scoring.methods import scaling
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
    Weight,
    _judged,
)
from scoring.methods.scaling._agreement import (
    DRAWS,
    concordance,
    enumerated_p,
    mean_squares,
    sampled_p,
)
from scoring.methods.scaling._deviates import complete_agreement, deviate_moments, planning_limit
from scoring.methods.scaling._judged import judged_bounds, widths_along
from scoring.methods.scaling._scales import (
    category_deviates,
    cells,
    counts_from_grades,
    paired_scale,
)
from scoring.methods.scaling._triads import chance_of_as_few
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data


def case(name):
    document = json.loads((REFERENCE / "scaling" / f"{name}.json").read_text("utf-8"))
    return document["inputs"], document["exact"]


def same(found, expected):
    found, expected = (np.array(each, dtype=float) for each in (found, expected))
    np.testing.assert_allclose(
        found[~np.isnan(expected)], expected[~np.isnan(expected)], rtol=1e-8, atol=1e-10
    )


def ids(size):
    return tuple(str(n) for n in range(1, size + 1))


def panel_of(size, experts, given=None, **more):
    anchors = tuple(
        Anchor(str(each["event"]), each["hep"]) for each in (given or {}).get("anchors", [])
    )
    return Panel(
        ids(size), tuple(Expert(str(n), **own) for n, own in enumerate(experts)), anchors, **more
    )


def from_counts(given, **more):
    """Experts whose choices add up to the counts."""
    counts, experts = given["counts"], [{} for _ in range(given["experts"])]
    for row, own in zip(given.get("standards", range(1, len(counts) + 1)), counts, strict=True):
        for column, count in enumerate(own, 1):
            for n, expert in enumerate(experts * (row != column)):
                pair = (column, row) if n < count else (row, column)
                expert.setdefault(frozenset(pair), Choice(*map(str, pair)))
    return panel_of(
        len(counts[0]), [{"choices": tuple(each.values())} for each in experts], given, **more
    )


def graded(rows, given=None):
    return panel_of(
        len(rows[0]), [{"grades": tuple(map(Grade, ids(len(row)), row))} for row in rows], given
    )


def estimated(rows):
    return panel_of(
        len(rows[0]), [{"estimates": tuple(map(Estimate, ids(len(row)), row))} for row in rows]
    )


def ratios(given):
    return tuple(Ratio(str(n + 1), str(n), v / u) for n, (u, v) in enumerate(given["ratios"], 1))


def column(result, key):
    return [getattr(task, key) for task in result.tasks]


@pytest.mark.parametrize(
    "name", ["a2_paired_comparison", "x_three_anchors", "x_unanimous_cells", "x_standards_design"]
)
def test_paired_comparison(name):
    given, exact = case(name)
    standards = tuple(map(str, given.get("standards", ())))
    result = scaling.paired(
        from_counts(given, design=Design("standards" if standards else "full", standards))
    )
    for key, ours in (
        ("scale", "scale"),
        ("hep", "hep"),
        ("hep_lower", "lower"),
        ("hep_upper", "upper"),
    ):
        if key in exact:
            same(column(result, ours), exact[key])
    same([result.line.a, result.line.b], [exact["a"], exact["b"]])
    if "se" in exact:
        same(
            [math.log10(task.hep / task.lower) / 2 / exact["a"] for task in result.tasks],
            exact["se"],
        )
    if "anchor_residuals_log10" in exact:
        same([fit.residual for fit in result.anchors], exact["anchor_residuals_log10"])
    if "z" in exact:
        same(cells(np.array(result.counts))[0], exact["z"])


def test_statistical_bounds():
    given, exact = case("a2_statistical_bounds_binomial")
    result = scaling.paired(from_counts(given))
    same(
        [column(result, "lower"), column(result, "upper")],
        [exact["experts_20"][key] for key in ("hep_lower", "hep_upper")],
    )
    for name, share in (("experts_20", 1), ("experts_10", 0.5)):
        counts = np.array(result.counts) * share
        same(cells(counts)[1], exact[name]["cell_variance"])
        same(paired_scale(counts, ids(6), Design()).errors, exact[name]["se"])


def test_circular_triads():
    given, exact = case("a2_within_judge")
    choices = tuple(Choice(str(i + 1), str(j + 1)) for i, j in np.argwhere(given["choices"]))
    found = scaling.paired(panel_of(6, [{"choices": choices}] * 2)).experts[0]
    same(found.values, exact["wins"])
    same(
        [found.circular_triads, found.consistency, found.p_random],
        [exact[key] for key in ("circular_triads", "consistency", "p_random_at_most_c")],
    )
    same([chance_of_as_few(c, 6) for c in range(9)], exact["null_cdf_for_c_0_to_8"])


@pytest.mark.parametrize(
    ("name", "key"), [("a2_concordance", "ranks"), ("a3_concordance_ties", "ratings")]
)
def test_concordance(name, key):
    given, exact = case(name)
    found, p = concordance(np.array(given[key], dtype=float)), exact["p_permutation"]
    same([found.value, found.p], [exact["W"], p])
    centred = np.array(exact.get("ranks", given[key])) - 3
    assert abs(sampled_p(centred, exact["ss"], 0) - p) < 4 * math.sqrt(p * (1 - p) / DRAWS)


def test_tail_probabilities_of_concordance():
    given, exact = case("c1_concordance_critical")
    tables = (exact[f"{key}_enumerated"] for key in ("smallest_significant_W", "tail_probability"))
    cases = [
        (m, n, w, p)
        for m, *rows in zip(given["experts"], *tables, strict=True)
        for n, w, p in zip(given["events"], *rows, strict=True)
        # Elicit samples for larger panels of six or seven tasks, which take long to enumerate.
        if w and (n < 6 or (m, n) == (3, 6))
    ]
    assert len(cases) == 34
    for m, n, w, p in cases:
        centred = np.tile(np.arange(n) - (n - 1) / 2, (m, 1))
        same(enumerated_p(centred, w * m**2 * (n**3 - n) / 12), p)


def test_concordance_of_many_tasks_is_friedmans_test():
    tied = np.random.default_rng(1).integers(1, 5, (6, 9)).astype(float)
    found, expected = concordance(tied), friedmanchisquare(*tied.T)
    assert found.test == "chi-square"
    same([found.value * 6 * 8, found.p], [expected.statistic, expected.pvalue])


def test_rating():
    given, exact = case("x_rating_heps_and_bounds")
    result, grades = (
        scaling.rating(graded(given["ratings"], given)),
        np.array(given["ratings"], dtype=float),
    )
    for key, ours in (
        ("scale", "scale"),
        ("hep", "hep"),
        ("hep_lower", "lower"),
        ("hep_upper", "upper"),
    ):
        same(column(result, ours), exact[key])
    same(category_deviates(grades), case("a3_rating_scale")[1]["z"])
    same(column(result, "scale"), case("a3_rating_scale")[1]["scale"])
    pairs = case("a3_ratings_to_pairs")[1]
    same(counts_from_grades(grades), pairs["counts"])
    scale = paired_scale(counts_from_grades(grades), ids(5), Design())
    same([scale.values, scale.errors], [pairs["paired_scale"], pairs["se"]])


def test_direct_estimates():
    given, exact = case("a4_direct_bounds")
    result = scaling.direct(
        estimated([[1 / (1 + d) for d in row] for row in given["odds_denominators"]])
    )
    same(column(result, "hep"), case("a4_direct_aggregation")[1]["hep"])
    same(
        [column(result, "lower"), column(result, "upper")], [exact["hep_lower"], exact["hep_upper"]]
    )
    given, exact = case("a6_mau_aggregation")
    same(column(scaling.direct(estimated(given["hep"])), "hep"), exact["hep"])


def test_intraclass_correlation():
    given, exact = case("a4_intraclass")
    found = scaling.direct(estimated(given["hep"])).agreement
    same(
        [found.value, found.p, found.p_offsets],
        [exact["icc"], exact["p_events"], exact["p_experts"]],
    )
    same(mean_squares(np.log10(given["hep"])), exact["ms_events_experts_residual"])


def test_ratio_chain_and_its_judged_bounds():
    (given, exact), (doubts, widths) = case("a5_indirect_chain"), case("a5_indirect_bounds")
    limits = (Limits("1", 0.05 / 10**0.8, 0.05 * 10**0.8),)
    answers = {"ratios": ratios(given), "doubt_ratios": ratios(doubts), "limits": limits}
    result = scaling.indirect(panel_of(7, [answers], {"anchors": [given["anchor"]]}))
    same(column(result, "hep"), exact["hep"])
    same([math.log10(task.hep / task.judged_lower) for task in result.tasks], widths["half_width"])


def test_judged_bounds_along_a_scale_of_uncertainty():
    given, exact = case("a2_judged_bounds")
    stated = np.full(6, np.nan)
    for anchor in given["bound_anchors"]:
        stated[anchor["event"] - 1] = anchor["half_width"]
    widths, notices = widths_along(np.array(given["T"]), stated)
    same(widths, exact["half_width"])
    assert [notice.code for notice in notices] == ["judged_slope"]


def test_judged_bounds_are_centred_on_the_heps(monkeypatch):
    given, exact = case("a2_judged_bounds")
    # The report prints the scale of uncertainty, but not the comparisons behind it.
    monkeypatch.setattr(_judged, "category_scale", lambda grades: np.array(given["T"]))
    limits = tuple(
        Limits(str(each["event"]), 10 ** (-3 - each["half_width"]), 10 ** (-3 + each["half_width"]))
        for each in given["bound_anchors"]
    )
    panel = panel_of(6, [{"limits": limits, "doubt_grades": (Grade("1", 1),)}])
    low, high, _ = judged_bounds(panel, np.array(given["printed_log10_hep"]))
    same([low, high], [exact["log10_lower"], exact["log10_upper"]])
    same([10**low, 10**high], [exact["hep_lower"], exact["hep_upper"]])


def scored(weights, by_factor):
    ratings = (
        Rating(task, f, value)
        for f, row in zip(ids(len(weights)), by_factor, strict=True)
        for task, value in zip(ids(len(row)), row, strict=True)
    )
    return {"weights": tuple(map(Weight, ids(len(weights)), weights)), "ratings": tuple(ratings)}


def test_utility():
    given, exact = case("a6_mau_index")
    result = scaling.utility(
        panel_of(5, [scored(given["weights"], list(zip(*given["ratings"], strict=True)))])
    )
    same(column(result, "scale"), exact["index"])

    given, exact = case("a6_mau_group_inputs")
    experts = [
        scored(w, [row] * 5)
        for w, row in zip(given["weights"], given["training_ratings"], strict=True)
    ]
    result = scaling.utility(panel_of(5, experts, as_group=True))
    same([each.value for each in result.weights], exact["normalised_weights"])
    same(column(result, "scale"), exact["rating_means"])

    given, exact = case("a6_mau_bounds")
    anchors = {
        "anchors": [{"event": n, "hep": hep} for n, hep in ((2, 0.01), (3, 0.003), (5, 0.001))]
    }
    result = scaling.utility(
        panel_of(5, [scored([10], [row]) for row in given["index"]], anchors, as_group=True)
    )
    same(
        [math.log10(task.hep / task.lower) / 2 / abs(result.line.a) for task in result.tasks],
        exact["se"],
    )


def test_moments_of_a_deviate():
    given, exact = case("b1_deviate_moments")
    for z in (1, 2, 3):
        found = np.array(
            [[deviate_moments(p, m, z) for p in given["proportions"]] for m in given["experts"]]
        )
        same(found[..., 0], np.array(exact["mean"]) @ (z, 1))
        same(found[..., 1], np.array(exact["variance"]) @ (z * z, z, 1))


def test_complete_agreement():
    given, exact = case("b2_complete_agreement")
    same(list(map(complete_agreement, given["experts_product_rule"])), exact["z_product_rule"])
    for table in ("b3", "b5"):
        same(
            [deviate_moments(p, 8, given[f"z_for_table_{table}"])[1] for p in given["proportions"]],
            exact[f"table_{table}_variance"],
        )


def test_panel_size():
    given, exact = case("b3_number_of_experts")
    plan, printed = given["planning"], list(zip(given["experts"], given["z_complete"], strict=True))
    same([[planning_limit(n, m, z) for m, z in printed] for n in given["events"]], exact["limits"])
    same(
        [planning_limit(plan["events"], m) for m in plan["experts_product_rule"]],
        exact["planning_limits_product_rule"],
    )
    needed = scaling.experts_needed(
        plan["events"], exact["planning_log_range"], plan["target_half_width"]
    )
    assert needed == exact["planning_experts_product_rule"]


def test_reduced_designs():
    _, exact = case("s2_reduced_designs")
    rotation = Design("rotation", judgments=2)
    pairs = scaling.design_pairs(ids(9), rotation)
    own = [scaling.pairs_for(ids(9), rotation, seat, 4) for seat in range(4)]
    assert [[pairs.index(each[n]) + 1 for n in (0, -1)] for each in own] == exact[
        "rotation_first_last"
    ]
    sizes = [
        len(scaling.design_pairs(ids(20), design))
        for design in (Design(), Design("standards", ids(5)))
    ]
    assert sizes == [exact["full_pairs"], exact["pairs_with_standards"]]
