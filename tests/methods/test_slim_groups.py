"""Sorting tasks, agreement between groups, and the questionnaire."""

from itertools import combinations

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform
from scipy.stats import zscore

from scoring.methods import InvalidInput, questionnaire, slim
from scoring.methods.sorting import Panel, Settings, cluster

TASKS = ("A", "B", "C")


def subset(tasks, *sli):
    return dict(zip(tasks, sli, strict=True))


def test_unequal_subsets_are_standardised_apart_and_matched_by_their_tasks():
    ours = [subset("ABC", 0.1, 0.9, 0.4), subset("DEFGH", 0.2, 0.3, 0.9, 0.5, 0.6)]
    theirs = [subset("HGFED", 0.1, 0.8, 0.7, 0.2, 0.4), subset("ABC", 0.3, 0.5, 0.2)]
    first = np.concatenate([zscore([0.1, 0.9, 0.4]), zscore([0.2, 0.3, 0.9, 0.5, 0.6])])
    second = np.concatenate([zscore([0.3, 0.5, 0.2]), zscore([0.4, 0.2, 0.7, 0.8, 0.1])])
    (pair,) = slim.reliability([ours, theirs]).pairs
    assert (pair.r, pair.task_count) == (pytest.approx(np.corrcoef(first, second)[0, 1]), 8)


def test_indices_are_never_compared_across_subsets():
    found = slim.reliability([[subset("ABC", 0, 0.5, 1)], [subset("ABCD", 0, 0.5, 1, 0.2)]])
    assert (found.pairs[0].r, found.pairs[0].task_count, found.overall) == (None, 0, None)


def test_a_constant_subset_is_omitted_and_named():
    varied = subset("DEF", 0, 0.5, 1)
    found = slim.reliability(
        [[subset("ABC", 0.3, 0.1 + 0.2, 0.3), varied], [subset("ABC", 0, 0.5, 1), varied]]
    )
    assert found.pairs[0].omitted == (slim.Omitted(tasks=TASKS, reason="constant"),)
    assert (found.pairs[0].task_count, found.overall) == (3, pytest.approx(0.999999, abs=1e-9))


def test_convergence_uses_the_tasks_that_the_other_method_has():
    group = [subset("ABCD", 0, 0.5, 1, 0.9), subset("EFG", 0, 0.5, 1), subset("HIJ", 0, 0.5, 1)]
    heps = subset("ABCEFHIJ", 0.1, 0.01, 0.001, 0.1, 0.2, 0.3, 0.3, 0.3)
    (found,) = slim.convergence([group], heps).groups
    assert (found.r, found.task_count) == (pytest.approx(1), 3)
    assert [each.reason for each in found.omitted] == ["too_few_tasks", "constant"]
    with pytest.raises(InvalidInput, match="for A must be above 0"):
        slim.convergence([group], {"A": 0})


def test_spread():
    assert slim.spread([0.1, None, 0.001]) == slim.Spread(
        geometric_mean=pytest.approx(0.01), minimum=0.001, maximum=0.1, count=2
    )
    assert slim.spread([None]) is None


def test_clustering_agrees_with_scipy_where_there_are_no_ties():
    random, tasks = np.random.default_rng(1), tuple("ABCDEFGH")
    ratings = tuple(
        tuple((*pair, int(random.integers(1, 10))) for pair in combinations(tasks, 2))
        for _ in range(200)
    )
    result = cluster(Panel(tasks, ratings=ratings), Settings(2))
    expected = linkage(squareform(result.distances), "average")
    assert [merge.height for merge in result.merges] == pytest.approx(expected[:, 2])
    assert [len(merge.tasks) for merge in result.merges] == list(expected[:, 3])


def test_ties_go_to_the_earliest_tasks():
    apart = Panel(tuple("DCBA"), sorts=(tuple((task,) for task in "ABCD"),))
    assert cluster(apart, Settings(2)).subsets == (("D", "C", "B"), ("A",))
    assert cluster(apart, Settings(4)).subsets == (("D",), ("C",), ("B",), ("A",))


def test_a_pair_is_averaged_over_those_who_judged_it():
    panel = Panel(
        TASKS, sorts=((("B", "C"),),), ratings=((("A", "B", 9), ("A", "C", 1)), (("B", "A", 5),))
    )
    assert cluster(panel, Settings(1)).distances == ((0, 0.25, 1), (0.25, 0, 0), (1, 0, 0))


def test_one_pile_maps_to_one_point():
    result = cluster(Panel(TASKS, sorts=((TASKS,),)), Settings(1))
    assert (result.coordinates, result.eigenvalues) == (((0, 0),) * 3, (0, 0))


@pytest.mark.parametrize(
    ("answers", "subsets", "message"),
    [
        ({"ratings": ((("A", "B", 9), ("A", "C", 1)),)}, 2, "how alike B and C are"),
        ({"ratings": ((("A", "B", 10),),)}, 2, "Rate A and B with a whole number"),
        ({"ratings": ((("A", "B", 1), ("B", "A", 1)),)}, 2, "rates B and A twice"),
        ({"ratings": ((("A", "A", 9),),)}, 2, "against itself"),
        ({"sorts": ((TASKS, ("A",)),)}, 2, "A appears twice"),
        ({"sorts": ((TASKS, ("Z",)),)}, 2, "Z is not among"),
        ({"sorts": ((TASKS,),)}, 4, "from 1 to 3 subsets"),
    ],
)
def test_bad_sorting_is_refused(answers, subsets, message):
    with pytest.raises(InvalidInput, match=message):
        cluster(Panel(TASKS, **answers), Settings(subsets))


def test_the_questionnaire_waits_for_three_answers():
    assert questionnaire.summarise((1, 1, 0, 0, 0)) is None
    assert questionnaire.summarise((1, 1, 0, 0, 1)).percent_agreeing == pytest.approx(200 / 3)
    with pytest.raises(InvalidInput, match="five levels"):
        questionnaire.summarise((1, 1, 1))
