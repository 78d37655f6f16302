"""The classical model against 49 real studies, EXCALIBUR's published figures and EUR 18820."""

import json
import math
from functools import cache

import numpy as np
import pytest

from elicit.exchange.formats import read_study
from elicit.text.display import rounded_down
from elicit.text.sources import Source
from scoring.methods.classical import Settings, score
from scoring.methods.classical._scores import bin_masses, calibration
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data

FOLDER = REFERENCE / "classical"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8")) if FOLDER.is_dir() else {}
STUDIES = EXPECTED.get("studies", {})
SCHEMES = {
    "equal": Settings(weights="equal"),
    "global": Settings(weights="global", alpha=0),
    "global_opt": Settings(weights="global"),
    "item": Settings(weights="item", alpha=0),
    "item_opt": Settings(weights="item"),
}
MISPRINT = ("icesheet2012", "global")


@cache
def panel_of(name):
    paths = [FOLDER / "studies" / f"{name}.{suffix}" for suffix in ("dtt", "rls")]
    return read_study([Source(path.name, path.read_bytes()) for path in paths]).panel


@cache
def result_of(name, scheme):
    return score(panel_of(name), SCHEMES[scheme])


def close(expected, relative=1e-6):
    return pytest.approx(expected, rel=relative, abs=1e-12)


def block(case, name):
    return case.get("spec", {}).get(name) or case["anduryl"][name]


def check_experts(experts, expected):
    for key in ("calibration", "info_seeds", "info_all"):
        assert [getattr(expert, key) for expert in experts] == close(expected[key]), key
    assert [list(expert.bin_counts) for expert in experts] == expected["bin_counts"]


def check_decision_maker(name, result, expected):
    pooled = result.decision_maker
    assert pooled.alpha == close(expected["alpha"])
    assert pooled.calibration == close(expected["calibration"])
    assert pooled.info_seeds == close(expected["info_seeds"])
    # The reference's own notes allow this: one item of that study is badly conditioned.
    assert pooled.info_all == close(expected["info_all"], 1e-4 if name == "erie_carps" else 1e-6)
    for index, item in enumerate(panel_of(name).items):
        wanted = expected["quantiles"][index]
        if wanted is None or None in wanted:
            assert pooled.quantiles[index] is None
            continue
        scale = np.log if item.log else np.array
        low, high = scale(result.ranges[index])
        assert scale(pooled.quantiles[index]) == pytest.approx(
            scale(wanted), rel=0, abs=1e-6 * (high - low)
        ), item.id
    if "weights" not in expected:  # The variants with item weights record only a count.
        assert sum(weight > 0 for weight in pooled.weights) == expected["experts_weighted"]
    elif isinstance(expected["weights"][0], list):
        for index, row in enumerate(expected["weights"]):
            shares = np.nan_to_num(np.array(row, dtype=float))
            assert list(pooled.item_weights[index]) == close(shares.tolist())
    else:
        assert list(pooled.weights) == close(expected["weights"])


def test_the_collection_is_whole():
    assert len(STUDIES) == 49


@pytest.mark.parametrize("name", STUDIES)
def test_files_are_read_as_recorded(name):
    panel, study = panel_of(name), STUDIES[name]
    assert [expert.id for expert in panel.experts] == study["expert_ids"]
    assert [item.id for item in panel.items] == study["item_ids"]
    assert ["log" if item.log else "uni" for item in panel.items] == study["scales"]
    assert [item.realization for item in panel.items] == study["realizations"]
    assert {item.levels for item in panel.items} == {tuple(study["levels"])}


@pytest.mark.parametrize("name", STUDIES)
def test_ranges_and_expert_scores(name):
    result, study = result_of(name, "global"), STUDIES[name]
    assert result.effective_seeds == study["effective_seeds"]
    for ends, wanted in zip(result.ranges, study["ranges"], strict=True):
        assert list(ends or [None, None]) == close(wanted or [None, None])
    check_experts(result.experts, block(study, "experts"))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("name", STUDIES)
def test_decision_makers(name, scheme):
    check_decision_maker(name, result_of(name, scheme), block(STUDIES[name], scheme))


@pytest.mark.parametrize("name", [name for name in STUDIES if "excalibur" in STUDIES[name]])
def test_published_figures(name):
    for scheme, printed in STUDIES[name]["excalibur"].items():
        if scheme == "best_expert":
            scored = max(result_of(name, "global").experts, key=lambda expert: expert.combined)
        else:
            scored = result_of(name, scheme).decision_maker
        computed = {key: getattr(scored, key) for key in printed}
        matches = computed == pytest.approx(printed, rel=0, abs=0.0056)
        assert matches == ((name, scheme) != MISPRINT), (scheme, computed, printed)


@pytest.mark.parametrize(
    "case", EXPECTED.get("variants", []), ids=lambda case: f"{case['study']}-{case['method']}"
)
def test_power_overshoot_fixed_cutoff_and_user_weights(case):
    panel = panel_of(case["study"])
    ids = [expert.id for expert in panel.experts]
    settings = Settings(
        weights=case["method"].removesuffix("_opt"),
        alpha=case["alpha"],
        power=case["power"],
        overshoot=case["overshoot"],
        user_weights=dict(zip(ids, case["user_weights"] or [], strict=False)),
    )
    result = score(panel, settings)
    check_experts(result.experts, block(case, "experts"))
    check_decision_maker(case["study"], result, block(case, case["method"]))


@pytest.mark.parametrize("name", STUDIES)
def test_the_cutoff_as_shown_keeps_the_same_experts(name):
    result = result_of(name, "global_opt")
    scores = [expert.calibration for expert in result.experts]
    shown = rounded_down(result.decision_maker.alpha, scores)
    assert (
        sum(each >= shown for each in scores)
        == block(STUDIES[name], "global_opt")["experts_weighted"]
    )


def test_effective_seeds_example_of_eur_18820():
    example = json.loads((FOLDER / "eur18820.json").read_text("utf-8"))["effective_seeds_example"]
    counts = np.array(example["inferred_bin_counts"], dtype=float)
    for case in example["cases"]:
        computed = float(
            calibration(counts, bin_masses(example["levels"]), case["effective_seeds"])
        )
        assert computed == close(case["computed"])
        assert math.floor(100 * computed) / 100 == case["printed"]
