"""Robustness, validation and the other accuracy scores against their reference values."""

import json
from dataclasses import astuple

import pytest

from scoring.methods.classical import Request, Settings, check, score
from scoring.methods.classical._robustness import verdict_of
from tests.methods.test_classical_reference import EXPECTED, SCHEMES, close, panel_of
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data


def cases(section):
    return [(study, name) for study, own in EXPECTED.get(section, {}).items() for name in own]


@pytest.mark.parametrize(("study", "scheme"), cases("robustness"))
@pytest.mark.parametrize(("kind", "key"), [("seeds", "items"), ("experts", "experts")])
def test_leaving_one_out(study, scheme, kind, key):
    blocks = EXPECTED["robustness"][study][scheme][key]
    expected = blocks["anduryl"] | blocks["spec"]
    rows = check(panel_of(study), Request(kind=kind, settings=SCHEMES[scheme])).robustness.rows
    assert {row.omitted[0] for row in rows} == expected.keys()
    for row in rows:
        info_all, *others = expected[row.omitted[0]]
        assert [row.info_seeds, row.calibration] == close(others), row.omitted
        # The reference's own notes allow this: one item of that study is badly conditioned.
        assert row.info_all == close(info_all, 1e-4 if study == "erie_carps" else 1e-6)


@pytest.mark.parametrize(("study", "scheme"), cases("cross_validation"))
def test_validation_over_all_splits(study, scheme):
    found = check(panel_of(study), Request(kind="cross_validation", settings=SCHEMES[scheme]))
    for row, expected in zip(
        found.cross_validation, EXPECTED["cross_validation"][study][scheme], strict=True
    ):
        assert (row.training_size, row.splits) == (expected["training_size"], expected["splits"])
        assert [*astuple(row.weighted), *astuple(row.equal)] == close(
            expected["weighted"] + expected["equal"]
        )


@pytest.mark.parametrize(("study", "test"), cases("accuracy_scores"))
def test_other_accuracy_scores(study, test):
    found = [each.calibration for each in score(panel_of(study), Settings(accuracy=test)).experts]
    expected = EXPECTED["accuracy_scores"][study][test]
    assert found == pytest.approx(expected, rel=0, abs=0.003 if test == "ad" else 1e-6)


def test_the_verdicts_of_eur_18820():
    case = json.loads((REFERENCE / "protocol" / "robustness_eur18820.json").read_text("utf-8"))
    for name, given in case["inputs"].items():
        assert (
            verdict_of(given["perturbed"], given["discrepancy"]) == case["exact"][name]["verdict"]
        )
