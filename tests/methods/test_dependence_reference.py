"""Copulas, pooling and trees against the worked cases, at the tolerances that they state."""

import json
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import spearmanr

from scoring.methods import classical, dependence
from scoring.methods.dependence import Joint, from_exceedance, from_rank
from scoring.methods.distributions import Tabulated
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data
FAMILIES = [("minimum_information", "min_info"), ("gaussian", "gaussian")]


def case(name):
    document = json.loads((REFERENCE / "protocol" / f"dependence_{name}.json").read_text("utf-8"))
    return document["inputs"], document["exact"], document["tolerance"], document["published"]


def within(expected, tolerance):
    return pytest.approx(np.array(expected), abs=tolerance, rel=0)


def exceedances(family, given):
    copulas = (from_rank(family, rank) for rank in given["rank_correlations"])
    return np.array([[each.exceedance(r, r) for r in given["levels"]] for each in copulas])


def test_conversion():
    given, exact, tolerance, _ = case("conversion")
    for row in exact["from_p50"]:
        least, normal = (from_exceedance(family, row["p50"]) for family, _ in FAMILIES)
        assert least.parameter == pytest.approx(row["theta"], rel=tolerance["theta_rel"])
        expected = [row[name] for name in ("rank_min_info", "rho_gaussian", "rank_gaussian")]
        found = [least.rank, normal.parameter, normal.rank]
        assert found == within(expected, tolerance["exact_abs"])
    found = exceedances("minimum_information", given)
    assert found == within(exact["H_min_info"], tolerance["exact_abs"])
    limit, expected = type(least)(600), exact["limit_at_theta_600"]
    found = [limit.exceedance(0.5, 0.5), limit.rank]
    assert found == within([expected["p50"], expected["rank"]], tolerance["exact_abs"])


def test_the_gaussian_copula_against_a_published_table():
    given, exact, tolerance, published = case("gaussian")
    found = exceedances("gaussian", given)
    assert found == within(exact["H"], tolerance["exact_abs"])
    assert found == within(published["H"], tolerance["published_abs"])


@pytest.mark.parametrize(("family", "key"), FAMILIES)
def test_pooling(family, key):
    given, exact, tolerance, _ = case("pooling")
    answers = zip("ABC", given["x_quantiles"], given["y_quantiles"], strict=True)
    panel = classical.Panel(
        (classical.Item("X"), classical.Item("Y")),
        tuple(classical.Expert(name, (tuple(x), tuple(y))) for name, x, y in answers),
    )
    weights = dict(zip("ABC", given["weights"], strict=True))
    settings = classical.Settings(weights="user", user_weights=weights)
    marginals = dependence.marginals_of(panel, settings, classical.score(panel, settings))
    asked = dependence.Pair("X", "Y", dict(zip("ABC", given["p50"], strict=True)))
    [pair] = dependence.analyse(
        dependence.Panel(marginals, (asked,)), dependence.Settings(copula=family)
    ).pairs
    for found, expected in [
        (list(pair.medians), [exact["x_median"], exact["y_median"]]),
        ([each.rank for each in pair.experts], exact[key]["expert_rank"]),
        ([each.restated for each in pair.experts], exact[key]["P"]),
        ([pair.probability, pair.rank], [exact[key]["pooled_p50"], exact[key]["pooled_rank"]]),
    ]:
        assert found == within(expected, tolerance["exact_abs"])


@pytest.mark.parametrize(("family", "key"), FAMILIES)
def test_the_tree_and_its_samples(family, key):
    given, exact, tolerance, _ = case("tree")
    names, expected = given["variables"], exact[f"implied_rank_{key}"]
    copulas = {tuple(edge["pair"]): from_rank(family, edge["rank"]) for edge in given["edges"]}
    links = dependence.spanning_tree(copulas)
    assert sorted(sorted((each.parent, each.child)) for each in links) == exact["kept"]
    implied = np.array(dependence.implied_ranks(family, names, links))
    assert implied == within(expected, tolerance["exact_abs"])

    curves = (Tabulated((1, 100), (0, 1)),) * len(names)
    joint = Joint(copula=family, variables=tuple(names), curves=curves, links=links)
    values = dependence.draw(joint, 100_000, seed=1).values
    for (i, x), (j, y) in combinations(enumerate(names), 2):
        sampled = spearmanr(values[x], values[y]).statistic
        assert abs(sampled - expected[i][j]) < tolerance["sampled_abs_at_100000_draws"]
