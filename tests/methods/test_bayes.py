"""Greco's models at their edges, against plain integration and their own identities."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from scoring.methods import InvalidInput
from scoring.methods.bayes import Evidence, Judgment, Record, Settings, analyse
from scoring.methods.convergence import compare
from tests.methods.plain_bayes import plain_update


def counts(*pairs):
    return tuple(Record(f"T{n}", failures=k, trials=trials) for n, (k, trials) in enumerate(pairs))


def codes(result):
    return {each.code for each in result.warnings}


def test_stage_one_matches_a_plain_grid():
    pairs, estimate = [(1, 20), (0, 7), (4, 12)], Judgment("T1", estimate=0.01, error_factor=5)
    found = analyse(Evidence(counts(*pairs), (estimate,))).hep.summary
    assert astuple(found) == pytest.approx(
        plain_update([(1, 20), (0, 7, 0.01, 5), (4, 12)]), rel=5e-3
    )


def test_stage_two_is_the_row_posterior_with_the_plant_appended():
    *generic, plant = counts((1, 20), (0, 7), (2, 30))
    appended = analyse(Evidence((*generic, plant))).rows[-1].summary
    updated = analyse(Evidence((*generic, replace(plant, at_plant=True))), Settings(model="stage2"))
    assert astuple(updated.hep.summary) == pytest.approx(astuple(appended), rel=1e-3)


@pytest.mark.parametrize(
    ("pairs", "warned"),
    [
        ((), {"no_rows"}),
        (((1, 9),), {"few_rows"}),
        (((0, 1), (1, 1), (0, 1)), {"single_trials"}),
        (((0, 5000),) * 4, {"lower_limit"}),
        (((9, 9),) * 3, set()),
        (((10_000, 10**6), (10_010, 10**6), (9_990, 10**6)), set()),
    ],
)
def test_edge_cases_converge_and_say_what_they_rest_on(pairs, warned):
    result = analyse(Evidence(counts(*pairs)))
    assert warned <= codes(result)
    assert result.change < 0.005


def test_an_error_factor_of_one_fixes_the_plants_hep():
    exact = Judgment("Plant", estimate=0.02, error_factor=1, at_plant=True)
    found = analyse(Evidence(counts((1, 9)), (exact,)), Settings(model="stage2"))
    assert astuple(found.hep.summary) == (0.02,) * 4


def test_with_no_failure_the_bias_check_is_not_informative():
    evidence = Evidence(counts((0, 9)), (Judgment("T0", estimate=0.01, error_factor=5),))
    found = analyse(evidence, Settings(checks=("bias",))).bias
    assert (found.p_population, "not informative" in found.note) == (None, True)


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        (Evidence(counts((3, 2))), "no more failures than trials"),
        (Evidence((), (Judgment("A", estimate=0, error_factor=3),)), "above 0"),
        (Evidence((), (Judgment("A", estimate=0.1, error_factor=3),) * 2), "two estimates"),
        (Evidence((), (Judgment("A", estimate=1e-7, error_factor=1),)), "(?i)conflict|lie"),
    ],
)
def test_impossible_evidence_is_refused(evidence, message):
    with pytest.raises(InvalidInput, match=message):
        analyse(evidence)


def test_agreement_between_methods():
    first, second = {"A": 1e-3, "B": 1e-2, "C": 0.2, "D": 0.5}, {"A": 4e-3, "B": 2e-3, "C": 0.1}
    found, logs = compare(first, second), np.log([[1e-3, 1e-2, 0.2], [4e-3, 2e-3, 0.1]])
    assert astuple(found) == pytest.approx((3, 2.5 ** (1 / 3), 5, stats.pearsonr(*logs)[0], 0.5))
    assert compare(first, {"E": 0.1}) is None


def test_a_plant_unlike_a_tight_population():
    generic = [(20, 100)] * 20
    plant = Record("Plant", failures=0, trials=1000, at_plant=True)
    found = analyse(Evidence((*counts(*generic), plant)), Settings(model="stage2")).hep.summary
    assert astuple(found) == pytest.approx(plain_update([*generic, (0, 1000)], of_row=20), rel=5e-3)


def test_counts_that_contradict_their_estimate_are_flagged():
    def warned(estimate):
        judgment = Judgment("T0", estimate=estimate, error_factor=1.5)
        return "at_odds" in codes(analyse(Evidence(counts((10, 20)), (judgment,))))

    assert (warned(1e-4), warned(0.4)) == (True, False)


def test_rows_with_like_labels_stay_apart_and_far_tails_keep_their_digits():
    records = (Record("A, B", failures=9, trials=10), Record("A", "B", failures=0, trials=10))
    assert analyse(Evidence(records), Settings(model="lumped")).hep.summary.mean == pytest.approx(
        9.5 / 21
    )
    found = analyse(
        Evidence(counts((0, 3_000_000))), Settings(model="lumped", lumped_prior="uniform")
    )
    assert found.hep.summary.mean == pytest.approx(1e-5 + (1 - 1e-5) / 3_000_002)
    with pytest.raises(InvalidInput, match="limit of the spread"):
        analyse(Evidence(records), Settings(spread_limit=0))
