"""The Bayesian models against Greco's tables, as recomputed at a finer resolution."""

import json
import math
from functools import cache

import pytest

from scoring.methods import bayes
from scoring.methods.bayes import Model, Prior, Row, Settings
from scoring.methods.bayes._analysis import _stage_two
from scoring.methods.bayes._cells import Cells, Z
from scoring.methods.bayes._models import beta_posterior, lognormal_masses, model_of, updated
from scoring.methods.bayes._quadrature import fit
from scoring.methods.bayes._requirement import single_trials, size_of
from scoring.methods.bayes._sensitivity import bias
from scoring.methods.distributions import summarise
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data
FILES = sorted(path.stem for path in (REFERENCE / "bayes").glob("table_*.json"))


@cache
def document(name):
    return json.loads((REFERENCE / "bayes" / f"{name}.json").read_text("utf-8"))


def cases(name):
    return {case["name"]: case for case in document(name)["cases"]}


def row_of(given):
    [estimate] = given.get("estimates", [{}])
    return Row(
        given["k"], given["n"], estimate.get("p"), estimate.get("ef"), given.get("repeat", 1)
    )


def prior_of(given):
    return Prior(
        given["type"],
        given["min"],
        given["max"],
        tuple(given[key] for key in ("mean", "sd", "a", "b") if key in given),
    )


def model_in(given):
    return Model(
        family=given["family"],
        support=tuple(given["support"]),
        location=prior_of(given["location_prior"]),
        scale=prior_of(given["scale_prior"]),
        normalise_likelihood=given["normalise_likelihood"],
    )


@cache
def _fit(rows, model):
    return fit(rows, model, by_row=True)


def fit_in(given):
    if isinstance(given, str):
        name, case = given.split("#")
        given = cases(name)[case]["inputs"]
    return _fit(tuple(map(row_of, given["rows"])), model_in(given))


def figures(summary):
    return {**vars(summary), "ef": summary.error_factor}


def solve(given):
    if given["model"] == "lumped_beta":
        return beta_posterior(
            "", (given["a0"], given["b0"]), row_of(given), given["support"]
        ).summary
    if given["model"] == "hierarchical":
        return fit_in(given).summary()
    if prior := given.get("prior"):
        cells, ends = (
            Cells.over(prior["support"]),
            (math.exp(prior["mu"] + side * Z * prior["sigma"]) for side in (-1, 1)),
        )
        return updated("", cells, lognormal_masses(cells, *ends), row_of(given["plant"])).summary
    return _stage_two(
        "", fit_in(given["stage1"]), row_of(given["plant"]), Settings(hand_off=given["handoff"])
    ).summary


@pytest.mark.parametrize("name", FILES)
def test_tables(name):
    tolerance = document(name)["tolerance"]["exact"]["rel"]
    for title, case in cases(name).items():
        given = case["inputs"]
        assert figures(solve(given)) == pytest.approx(case["exact"], rel=tolerance), title
        for row, expected in zip(
            given.get("rows", []), case.get("row_posteriors", []), strict=False
        ):
            assert figures(fit_in(given).summary(row_of(row))) == pytest.approx(
                expected["exact"], rel=tolerance
            ), title


def test_the_bias_check():
    for case in cases("section_4_3_3_3_bias_check").values():
        found = bias(list(map(row_of, case["inputs"]["rows"])), model_in(case["inputs"]))
        assert {key: getattr(found, key) for key in case["exact"]} == pytest.approx(
            case["exact"], abs=0.001
        )


@pytest.mark.parametrize("number", range(10))
def test_the_data_requirement(number):
    case = document("section_2_4_2_data_requirement")["cases"][number]
    given, count = case["inputs"], case["inputs"]["single_trial_rows"]
    sets = list(
        single_trials(
            count,
            Settings(true_median=given["truth"]["median"], true_error_factor=given["truth"]["ef"]),
        )
    )
    size = size_of(
        count,
        [fit(rows, model_in(given), 0.5).summary() for rows, _ in sets],
        [weight for _, weight in sets],
    )
    assert {
        "mean": size.mean[0],
        "p50": size.median[0],
        "ef": size.error_factor[0],
    } == pytest.approx(case["exact"], rel=0.005)


@pytest.mark.parametrize(
    ("name", "case", "settings"),
    [
        ("table_4_3_stage1", 0, Settings(bounds=(5e-3, 0.5))),
        ("table_G_3_stage1", 0, Settings()),
        ("table_2_3_variability", 1, Settings(model="variability", normalise_likelihood=False)),
        (
            "table_B_1_prior_sensitivity",
            4,
            Settings(
                model="variability",
                normalise_likelihood=False,
                location_prior="bounds",
                bounds=(5e-4, 0.05),
                informative_spread=True,
            ),
        ),
        (
            "table_C_2_hurex",
            0,
            Settings(
                model="variability",
                normalise_likelihood=False,
                location_prior="jeffreys",
                lowest=1e-7,
            ),
        ),
        ("table_E_1_grouping", 0, Settings(model="patterns")),
        ("table_E_2_families", 0, Settings(model="patterns", family="lognormal")),
        ("table_E_2_families", -1, Settings(model="patterns", family="logit_normal")),
    ],
)
def test_the_settings_give_the_sources_priors(name, case, settings):
    def numbers(model):
        return [
            *model.support,
            *(
                n
                for prior in (model.location, model.scale)
                for n in (prior.low, prior.high, *prior.shape)
            ),
        ]

    ours, theirs = model_of(settings), model_in(document(name)["cases"][case]["inputs"])
    assert (ours.family, ours.location.kind, ours.scale.kind) == (
        theirs.family,
        theirs.location.kind,
        theirs.scale.kind,
    )
    assert numbers(ours) == pytest.approx(numbers(theirs), abs=1e-6)


def test_one_analysis_gives_the_three_models_of_table_4_3():
    data_only, both, lumped = document("table_4_3_stage1")["cases"][:3]
    rows = list(enumerate(map(row_of, both["inputs"]["rows"])))
    evidence = bayes.Evidence(
        tuple(bayes.Record(str(n), failures=row.failures, trials=row.trials) for n, row in rows),
        tuple(
            bayes.Judgment(str(n), estimate=row.estimate, error_factor=row.error_factor)
            for n, row in rows
        ),
    )
    result = bayes.analyse(evidence, Settings(bounds=(5e-3, 0.5), lumped_prior="constrained"))
    for found, case in zip(result.comparison[1:], (lumped, data_only, both), strict=True):
        assert figures(found.summary) == pytest.approx(case["exact"], rel=0.005)
        assert figures(summarise(found.curve)) == pytest.approx(case["exact"], rel=0.005)
    assert result.change < 0.005
