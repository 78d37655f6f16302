"""The multiple sequential failure model against NUREG/CR-3837's cases, as recomputed."""

import json
import math

import numpy as np
import pytest
from scipy import stats

from scoring.methods import msf
from scoring.methods.distributions import Tabulated
from scoring.methods.msf import Actions, Level, Quantity, Settings
from scoring.methods.msf._counted import fitted
from scoring.methods.msf._fitting import Observations, Region, best_p, minimum
from scoring.methods.msf._model import beta_factor, conditionals, therp
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data


def case(name):
    document = json.loads((REFERENCE / "msf" / f"{name}.json").read_text("utf-8"))
    return document["inputs"], document["exact"]


def forward(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)


def estimated(expected):
    if isinstance(expected, list | dict):
        pairs = expected.items() if isinstance(expected, dict) else enumerate(expected)
        near = {key: None if value is None else estimated(value) for key, value in pairs}
        return near if isinstance(expected, dict) else list(near.values())
    return pytest.approx(expected, rel=1e-5, abs=1e-7)


def interval(expected):
    return pytest.approx(expected, rel=1e-4, abs=1e-7)


def by_need(units, failure):
    return {f"{need}_of_{units}_G": failure(need) for need in range(1, units + 1)}


def observations(frequencies):
    sequences = tuple((f"{n:03b}", count) for n, count in enumerate(frequencies))
    counts = tuple(
        sum(n for each, n in sequences if each.count("1") == errors) for errors in range(4)
    )
    return {"count": Observations(counts), "sequence": Observations(counts, sequences)}


def test_the_model_forwards():
    given, exact = case("appendix_a_3_1_comparators")
    for each in [*case("table_a_1_system_formulas")[1]["cases"], given | exact]:
        n, p, k = each["n"], each["p"], each["k"]
        assert [error for error, _ in conditionals(n, p, k)] == forward(each["conditional"])
        assert msf.count_probabilities(n, p, k) == forward(each["count_probability"])
        assert by_need(n, lambda need, n=n, p=p, k=k: msf.system_failure(n, need, p, k)) == forward(
            each["system_failure"]
        )
    assert msf.count_probabilities(3, 0.01, 0) == forward(
        case("table_2_1_three_pumps")[1]["independent_count_probability"]
    )


def test_nesting():
    actions = Actions(
        2,
        1,
        "parameters",
        quantities=(Quantity("p", 0.01), Quantity("k", 0.9)),
        outer=(Level(3, 1, 0.2),),
    )
    result, exact = msf.analyse(actions), case("appendix_a_3_4_nested_valves")[1]
    assert [result.by_need[0], result.estimate.system_failure] == forward(
        [exact["inner"], exact["outer"]]
    )


def test_the_other_models():
    given, exact = case("comparison_models")
    for n in given["n"]:
        for name, level in given["dependence"].items():
            for need in range(1, n + 1):
                expected = {
                    model: each[f"{need}_of_{n}_G"]
                    for model, each in exact["by_n"][str(n)]["levels"][name].items()
                }
                assert {
                    "msf": msf.system_failure(n, need, 0.01, level),
                    "therp_reset": therp(n, need, 0.01, level, resets=True),
                    "therp_success_dependent": therp(n, need, 0.01, level, resets=False),
                    "beta_factor": beta_factor(n, need, 0.01, level),
                } == forward(expected)


def counted_cases():
    for name in ("appendix_c_sample_run", "section_2_2_expert_counts", "table_2_1_three_pumps"):
        given, exact = case(name)
        yield given["counts"], exact
    yield from (
        (each["counts"], each) for each in case("csis_partial_data")[1]["as_complete_data"].values()
    )
    given, exact = case("edge_cases")
    yield from ((counts, exact[name]) for name, counts in given.items() if "moments" in exact[name])


def test_moments_and_likelihood_with_intervals():
    for counts, exact in counted_cases():
        units, likely = len(counts) - 1, exact["maximum_likelihood"]
        for need, expected in enumerate(
            likely.get("system_failure_interval_95", {"": None}).values(), 1
        ):
            result = msf.analyse(Actions(units, need, "observed", counts=tuple(counts)))
            assert expected is None or result.failure_interval == interval(expected)
        ours, theirs = result.estimate, exact["moments"]
        assert ([ours.p, ours.k], ours.status) == (
            estimated([theirs["p"], theirs["k"]]),
            theirs["status"],
        )
        assert list(result.by_need) == estimated(list(theirs["system_failure"].values()))
        assert [result.others[0].p, result.others[0].k] == estimated([likely["p"], likely["k"]])
        assert [*result.p_interval, *result.k_interval] == interval(
            likely["p_interval_95"] + likely["k_interval_95"]
        )


def test_unidentified_dependence():
    given, exact = case("edge_cases")
    none, every = (
        msf.analyse(Actions(3, 1, "observed", counts=tuple(given[name])))
        for name in ("no_failures", "every_action_fails")
    )
    assert (none.estimate.p, none.estimate.k, none.estimate.system_failure) == (0, None, None)
    assert none.p_interval[1] == estimated(exact["no_failures"]["p_upper_95_one_sided"])
    assert (every.estimate.p, every.estimate.k) == (1, None)


@pytest.mark.parametrize(
    ("estimator", "key"), [("moments", "moments"), ("likelihood", "maximum_likelihood_p_fixed")]
)
def test_partial_data(estimator, key):
    exact = case("csis_partial_data")[1]
    actions = Actions(
        2, 1, "no_total", quantities=(Quantity("p", 0.01), Quantity("x1", 95), Quantity("x2", 11))
    )
    result = msf.analyse(actions, Settings(estimator=estimator))
    assert sum(result.counts) == forward(exact["N"])
    assert [result.estimate.p, result.estimate.k, *result.by_need] == estimated(
        [exact[key]["p"], exact[key]["k"], *exact[key]["system_failure"].values()]
    )
    assert result.failure_interval is None


def chi_square_cases():
    given, exact = case("appendix_c_sample_run")
    yield Observations(tuple(given["counts"])), exact["minimum_chi_square"]
    for name in ("table_b_2_all_blocks", "table_b_3_edited_blocks_fit"):
        given, exact = case(name)
        for key, frequencies in given["frequencies"].items():
            yield from (
                (data, exact[key][kind]) for kind, data in observations(frequencies).items()
            )
    given, exact = case("table_b_4_pooled")
    for key, group in given["groups"].items():
        yield from (
            (data, exact[key][kind]["pooled_fit"])
            for kind, data in observations(group["frequencies"]).items()
        )


def test_minimum_chi_square():
    for data, exact in chi_square_cases():
        (p, k), alone = minimum(data.chi_square), best_p(data.chi_square, 0)
        found = {
            "p0": alone,
            "chi2_0": data.chi_square(alone, 0),
            "p": p,
            "k": k if data.identifies_k else None,
            "chi2": data.chi_square(p, k),
        }
        assert found == estimated({key: exact[key] for key in found})


def test_the_experiments_moments_and_likelihoods():
    given, exact = case("table_b_2_all_blocks")
    for key, frequencies in given["frequencies"].items():
        ours, theirs = (
            fitted(Actions(3, 1, "observed"), observations(frequencies)["count"], "moments"),
            exact[key]["moments"],
        )
        assert ([ours.p, ours.k], ours.status) == (
            estimated([theirs["p"], theirs["k"]]),
            theirs["status"],
        )
    for each in case("table_b_8_edited_blocks")[1].values():
        for kind, data in observations(each["frequencies"]).items():
            ours, theirs, region = (
                fitted(Actions(3, 1, "observed"), data, "likelihood"),
                each["maximum_likelihood"][kind],
                Region(data),
            )
            assert [ours.p, ours.k, -data.deviance(ours.p, ours.k or 0) / 2] == estimated(
                [theirs[key] for key in ("p", "k", "log_likelihood")]
            )
            assert [*region.range_of(lambda p, k: p), *region.k_interval] == interval(
                theirs["p_interval_95"] + theirs["k_interval_95"]
            )


def test_judged_distributions_are_propagated():
    levels = np.linspace(1e-7, 1 - 1e-7, 20_001)
    p, k = stats.lognorm(math.log(3) / stats.norm.ppf(0.95), scale=0.01), stats.beta(2, 8)
    quantities = tuple(
        Quantity(name, Tabulated(tuple(each.ppf(levels)), tuple(levels)))
        for name, each in (("p", p), ("k", k))
    )
    for need, exact in enumerate(case("uncertainty_propagation")[1].values(), 1):
        result = msf.analyse(Actions(3, need, "parameters", quantities=quantities))
        assert list(vars(result.summary).values()) == pytest.approx(
            [exact[key] for key in ("mean", "q05", "q50", "q95")], rel=0.08
        )
        assert result.estimate.system_failure == pytest.approx(exact["at_medians"], rel=1e-5)
