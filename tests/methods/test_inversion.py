"""Probabilistic inversion against the worked cases, and against the steps done run by run."""

import json

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import spearmanr

from scoring.methods import InvalidInput
from scoring.methods.inversion import LEVELS, Query, Runs, Settings, analyse
from scoring.methods.inversion._fitting import Problem
from tests.needs import REFERENCE, reference_data

USUAL = (0.05, 0.5, 0.95)


def case(name):
    document = json.loads((REFERENCE / "protocol" / f"inversion_{name}.json").read_text("utf-8"))
    tolerance = document["tolerance"]

    def close(expected):
        return pytest.approx(np.array(expected), rel=0, abs=tolerance["exact_abs"])

    return document["inputs"], document["exact"], close, tolerance


def in_cells(cells, masses):
    """Runs whose values are their cells' numbers, so that each ties with a quantile."""
    queries = [
        Query(f"Q{n}", tuple(np.cumsum(own)[:-1]), tuple(range(len(own) - 1)))
        for n, own in enumerate(masses)
    ]
    return Runs(queries, {query.name: own for query, own in zip(queries, cells, strict=True)})


def achieved(result):
    return np.array([[cell.achieved for cell in own] for own in result.cells])


@reference_data
@pytest.mark.parametrize("algorithm", ["ipf", "parfum"])
def test_the_plume(algorithm):
    given, exact, close, tolerance = case("power_law")
    grids = (np.linspace(*map(given[name].get, ("first", "last", "points"))) for name in "ab")
    a, b = (each.ravel() for each in np.meshgrid(*grids))
    pairs = zip(given["distances"], given["quantiles"], strict=True)
    queries = [Query(str(x), tuple(given["levels"]), tuple(own)) for x, own in pairs]
    columns = {"a": a, "b": b} | {str(x): a * x**b for x in given["distances"]}
    result, expected = analyse(Runs(queries, columns), Settings(algorithm)), exact[algorithm]
    assert [[cell.runs for cell in own] for own in result.cells] == exact["cell_counts"]
    assert (result.algorithm, result.is_fitted) == (algorithm, expected["fitted"])
    assert achieved(result) == close(expected["achieved"])
    assert result.effective_size == pytest.approx(expected["ess"], rel=tolerance["ess_rel"])
    assert [each.mean for each in result.targets] == close([expected["mean_a"], expected["mean_b"]])
    assert result.correlations[0][1] == close(expected["correlation_ab"])
    assert result.warnings == ()


@reference_data
def test_the_cases_by_hand():
    given, exact, close, _ = case("small")
    masses, expected = given["target_masses"], exact["feasible"]
    problem = Problem(np.array(given["feasible_cells"]), np.array(masses))
    assert problem.ipf(sweeps=1).weights == close(expected["ipf_after_one_sweep"])
    assert problem.parfum(sweeps=1).weights == close(expected["parfum_after_one_sweep"])
    assert analyse(in_cells(given["feasible_cells"], masses)).weights == close(
        expected["ipf_weights"]
    )

    result, expected = analyse(in_cells(given["infeasible_cells"], masses)), exact["infeasible"]
    assert (result.algorithm, result.is_infeasible) == ("parfum", not expected["ipf_fitted"])
    assert result.is_fitted == expected["parfum_fitted"]
    assert result.weights == close(expected["parfum_weights"])
    assert achieved(result) == close(expected["parfum_achieved"])
    assert result.largest_miss == close(expected["parfum_max_error"])

    assert (exact["empty"]["variable"], exact["empty"]["cell"]) == (0, 1)
    with pytest.raises(
        InvalidInput, match=r"^No run has Q0 above its 30% quantile \(0\): [^Q]*Q0.$"
    ):
        analyse(in_cells(given["empty_cells"], masses))


def plain(cells, masses, algorithm, sweeps):
    weights = np.full(cells.shape[1], 1 / cells.shape[1])

    def factor(m):
        return (masses[m] / np.bincount(cells[m], weights))[cells[m]]

    for _ in range(sweeps):
        if algorithm == "parfum":
            weights = weights * np.mean([factor(m) for m in range(len(cells))], axis=0)
        for m in range(len(cells) * (algorithm == "ipf")):
            weights = weights * factor(m)
    return weights


@pytest.mark.parametrize("algorithm", ["ipf", "parfum"])
def test_blocks_and_shared_cells_change_no_weight(algorithm):
    chance, sizes = np.random.default_rng(1), (4, 6, 2, 4, 22, 4, 4, 6, 4, 3, 4)
    distinct = np.array([chance.integers(size, size=900) for size in sizes])
    cells = distinct[:, chance.integers(900, size=2000)]
    masses = [chance.dirichlet([9] * size) for size in sizes]
    fit = getattr(Problem(cells, masses), algorithm)(sweeps=4)
    assert fit.weights == pytest.approx(plain(cells, masses, algorithm, 4), rel=1e-11)


def test_ipf_gives_up_on_just_the_problems_that_linear_programming_finds_infeasible():
    chance, verdicts = np.random.default_rng(2), []
    for _ in range(60):
        cells = np.array([chance.permutation(np.arange(12) % 3) for _ in range(3)])
        masses = chance.dirichlet([3] * 3, size=3)
        rows = [own == cell for own in cells for cell in range(3)]
        is_feasible = linprog(np.zeros(12), A_eq=rows, b_eq=masses.ravel()).success
        fit = Problem(cells, masses).ipf()
        assert (fit.is_fitted, fit.is_infeasible) == (is_feasible, not is_feasible)
        verdicts.append(is_feasible)
    assert 15 < sum(verdicts) < 45


def test_a_fit_that_only_zero_weights_allow_is_not_called_infeasible():
    result = analyse(in_cells([[0, 0, 1], [0, 1, 1]], [[0.5, 0.5]] * 2))
    assert (result.is_fitted, result.is_infeasible, result.sweeps) == (False, False, 10_000)
    assert result.weights == pytest.approx([0.5, 0, 0.5], abs=1e-3)
    assert "stopped short" in result.warnings[0]


def test_weighted_figures_are_those_of_runs_repeated_in_proportion():
    chance = np.random.default_rng(3)
    a, b = chance.integers(30, size=(2, 200)) + np.arange(200) / 10 // 1
    output = np.arange(200) >= 100
    columns = {"a": a, "b": b, "fixed": np.full(200, 0.1), "Q": output}
    result = analyse(Runs([Query("Q", (0.25,), (0,))], columns))
    a, b = (np.repeat(each, 1 + 2 * output) for each in (a, b))
    assert result.targets[0].quantiles == tuple(np.quantile(a, LEVELS, method="inverted_cdf"))
    assert result.correlations[0][1] == pytest.approx(np.corrcoef(a, b)[0, 1])
    assert result.rank_correlations[0][1] == pytest.approx(spearmanr(a, b).statistic)
    assert result.correlations[2] == result.rank_correlations[2] == (None, None, None)
    assert result.effective_size == pytest.approx(160)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            np.repeat([0.5, 1.5, 2.5, 3.5], [1, 200, 200, 50]),
            "thin for Flow at or below its 5% quantile (1): 1 run must carry 5% of the weight. "
            "Sample the targets more widely, to give lower values of Flow.",
        ),
        (
            np.repeat([0.5, 1.5, 2.5, 3.5], [50, 200, 3, 50]),
            "too narrow: its effective size is 14, under 100, so a few runs decide the result. "
            "Runs are scarcest for Flow between its 50% and 95% quantiles (2 to 3), where 3 runs",
        ),
    ],
)
def test_a_poor_sample_is_told_where(values, words):
    [warning] = analyse(Runs([Query("Flow", USUAL, (1, 2, 3))], {"Flow": values})).warnings
    assert words in warning


def test_an_infeasible_problem_names_the_query_and_side_that_fall_short():
    x = np.linspace(0, 10, 2000)
    queries = [Query(name, USUAL, (1, 5, 9)) for name in "AB"]
    [warning] = analyse(
        Runs([*queries, Query("C", USUAL, (5.5, 6, 9))], dict.fromkeys("ABC", x))
    ).warnings
    assert warning.startswith("The problem is infeasible")
    assert "shortfall is for C between its 5% and 50% quantiles (5.5 to 6)" in warning


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Query("Q", USUAL, (1, 1, 2)), "quantiles of Q must increase"),
        (lambda: Query("Q", (5, 50), (1, 2)), "levels of Q must increase"),
        (lambda: Runs([Query("Q", (0.5,), (1,))], {"R": [1]}), "no column for Q"),
        (lambda: Runs([Query("Q", (0.5,), (1,))], {"Q": [1], "a": [np.nan]}), "Column a must"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(InvalidInput, match=words):
        make()
