"""SLIM-MAUD, sorting and the questionnaire against the worked cases."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from scoring.methods import InvalidInput, questionnaire, slim, sorting
from scoring.methods.slim._calibration import error_factor
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data


def document(name):
    return json.loads((REFERENCE / "slim" / f"{name}.json").read_text("utf-8"))


def case(name):
    return document(name)["inputs"], document(name)["exact"]


def close(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-10)


def session_of(given, mode="range"):
    columns = zip(*given["ratings"], strict=True)
    factors = tuple(
        slim.Factor(psf["name"], ratings, psf["ideal"], points)
        for psf, ratings, points in zip(given["psfs"], columns, given["swing_points"], strict=True)
    )
    anchors = tuple(slim.Anchor(**anchor) for anchor in given["anchors"])
    return slim.Session(tuple(given["tasks"]), factors, anchors, mode)


@pytest.mark.parametrize("mode", ["range", "scale"])
def test_session(mode):
    given, exact = case("session")
    result, expected = slim.score(session_of(given, mode)), exact[mode]
    assert result.indices.weights == close(exact["weights"])
    assert np.array(result.indices.utilities) == close(np.array(expected["u"]))
    assert np.array(result.indices.contributions) == close(
        np.array(expected["u"]) * exact["weights"]
    )
    assert (result.calibration.a, result.calibration.b) == close((expected["a"], expected["b"]))
    for key in expected.keys() & {"sli", "hep", "error_factor", "lower", "upper"}:
        assert [getattr(task, key) for task in result.tasks] == close(expected[key]), key
    assert result.subset_range == close(exact["range"]["subset_bounds"])


def test_converted_weights_give_the_same_heps_in_scale_mode():
    given, exact = case("session")
    session, factors = session_of(given, "scale"), []
    for factor in session.factors:
        best, worst = slim.distances(factor.ratings, factor.ideal, "range")
        _, whole = slim.distances(factor.ratings, factor.ideal, "scale")
        factors.append(replace(factor, weight=factor.weight * whole / (worst - best)))
    result = slim.score(replace(session, factors=tuple(factors)))
    expected = exact["scale_with_converted_weights"]
    assert result.indices.weights == close(expected["weights"])
    assert result.indices.sli == close(expected["sli"])
    assert [task.hep for task in result.tasks] == close(expected["hep"])


def test_independence_and_the_next_triad():
    given, exact = case("session")
    u = {f.id: slim.utilities(f.ratings, f.ideal, "range") for f in session_of(given).factors}
    for expected in exact["range"]["psf_correlations"]:
        r = slim.correlation(*(u[name] for name in expected["pair"]))
        assert (r, slim.is_suspect(r)) == (close(expected["r"]), expected["flag"])
    triad = slim.next_triad(len(given["tasks"]), list(u.values()), ())
    assert [given["tasks"][at] for at in triad] == exact["range"]["next_triad_none_shown_yet"]


def test_weights():
    given, exact = case("weights")
    at = given["psfs"].index
    trade_offs = [
        slim.TradeOff(at(each["stronger"]), at(each["weaker"]), each["u_star"])
        for each in given["trade_offs"]
    ]
    assert slim.normalise(given["swing_points"]) == close(exact["swing"])
    assert slim.trade_off_weights(len(given["psfs"]), trade_offs) == close(exact["trade_off"])
    for chances, expected in zip(given["lotteries"], exact["lotteries"], strict=True):
        assert slim.normalise(chances) == close(expected["weights"])
        assert slim.is_additive(chances) != expected["warn"]


def test_calibration():
    reasons = {"equal SLIs": "equal_indices", "reversed anchors": "wrong_direction"}
    for given, expected in zip(*case("calibration"), strict=True):
        anchors = [
            slim.Anchor(str(n), each["hep"], each.get("error_factor"))
            for n, each in enumerate(given["anchors"])
        ]
        arguments = (anchors, [each["sli"] for each in given["anchors"]], given["link"])
        if given["name"] == "zero HEP":
            with pytest.raises(InvalidInput, match="above 0 and below 1"):
                slim.calibrate(*arguments)
            continue
        line = slim.calibrate(*arguments)
        if "refused" in expected:
            assert line.reason == reasons[given["name"]]
            continue
        assert (line.a, line.b) == close((expected["a"], expected["b"]))
        assert line.residuals == close(expected.get("residuals", [0, 0]))
        assert line.narrow_span == expected["narrow_span_warning"]
        found = [slim.estimate(line, sli) for sli in given["sli"]]
        assert [each.hep for each in found] == [hep and close(hep) for hep in expected["hep"]]
        assert [each.extrapolated for each in found] == expected["extrapolated"]
        assert [(each.capped, each.no_value) for each in found] == [
            (raw > 1, raw <= 0) for raw in expected["raw"]
        ]
        assert [error_factor(line, anchors, sli) for sli in given["sli"]] == (
            close(expected["error_factor"]) if "error_factor" in expected else [None] * len(found)
        )


def test_what_if():
    given, exact = case("what_if")
    session = session_of(given, given["mode"])
    result = slim.score(session)
    for expected in exact["changes"]:
        change = slim.Change(expected["task"], expected["psf"], expected["new_rating"])
        outcomes = {each.id: each for each in slim.what_if(session, result, [change])}
        changed = outcomes.pop(change.task)
        for key in ("sli", "hep", "ratio", "extrapolated"):
            assert getattr(changed, key) == close(expected[key]), key
        assert {each.ratio for each in outcomes.values()} == {1}


def test_improvements():
    given, exact = case("what_if")
    tasks = slim.score(session_of(given)).tasks
    for task, ratios in zip(tasks, exact["hep_ratio_if_moved_to_ideal"], strict=True):
        ranked = sorted(zip(ratios, (psf["name"] for psf in given["psfs"]), strict=True))
        assert [(each.ratio, each.factor) for each in task.improvements] == [
            (close(ratio), name) for ratio, name in ranked if ratio < 1
        ]


def test_weight_sensitivity():
    given, exact = case("what_if")
    variants = slim.score(session_of(given)).sensitivity
    assert [(each.factor, each.multiplier, each.heps) for each in variants] == [
        (each["psf"], each["factor"], close(each["hep"])) for each in exact["weight_sensitivity"]
    ]


def test_reliability_and_convergence():
    given, exact = case("reliability")
    subset_of = given["subset_of_task"]
    groups = [
        [{str(n): sli for n, sli in enumerate(row) if subset_of[n] == s} for s in set(subset_of)]
        for row in given["sli_by_group"]
    ]
    between = slim.reliability(groups)
    assert [[pair.first, pair.second] for pair in between.pairs] == exact["pairs"]
    assert [pair.r for pair in between.pairs] == close(exact["pair_r"])
    assert between.overall == close(exact["overall_r"])
    by_task = zip(*given["direct_hep_by_expert"], strict=True)
    direct = {str(n): slim.spread(heps).geometric_mean for n, heps in enumerate(by_task)}
    assert list(direct.values()) == close(exact["direct_geometric_mean"])
    with_direct = slim.convergence(groups, direct)
    assert [each.r for each in with_direct.groups] == close(exact["convergent_r_by_group"])
    assert with_direct.overall == close(exact["convergent_overall_r"])


@pytest.mark.parametrize("name", ["card_sort", "relatedness"])
def test_sorting(name):
    given, expected = (part[name] for part in case("sorting"))
    tasks = given["tasks"]
    if name == "card_sort":
        panel = sorting.Panel(tasks, sorts=given["sorts"])
    else:
        pairs = combinations(range(len(tasks)), 2)
        rated = tuple((tasks[a], tasks[b], given["ratings"][a][b]) for a, b in pairs)
        panel = sorting.Panel(tasks, ratings=(rated,))
    result = sorting.cluster(panel, sorting.Settings(given["k"]))
    assert np.array(result.distances) == close(np.array(expected["distance"]))
    assert [(list(each.tasks), each.height) for each in result.merges] == [
        (each["cluster"], close(each["height"])) for each in expected["merges"]
    ]
    assert list(map(list, result.subsets)) == expected["subsets"]
    assert result.eigenvalues == close(expected["mds_top_eigenvalues"])
    assert np.array(result.coordinates) == close(np.array(expected["mds_coordinates"]))


def test_questionnaire_of_1985():
    whole = document("questionnaire_nureg4016")
    summaries = [questionnaire.summarise(counts) for counts in whole["inputs"]["counts"]]
    printed = whole["tolerance"]["published_abs_percentage_points"]
    for key in ("percent", "percent_agreeing"):
        found = np.array([getattr(summary, key) for summary in summaries])
        assert found == close(np.array(whole["exact"][key]))
        assert found == pytest.approx(np.array(whole["published"][key]), abs=printed)
