"""The batched kernel against the plain version, and what must not change its results."""

import math
import random
from dataclasses import astuple, replace
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize, stats

from scoring.methods import InvalidInput
from scoring.methods.classical import (
    Expert,
    Item,
    Panel,
    Request,
    Run,
    Settings,
    check,
    compare,
    score,
)
from scoring.methods.classical._accuracy import uniformity
from scoring.methods.classical._answers import Answers
from scoring.methods.classical._scores import _chi_square_tail
from scoring.methods.classical._shuffling import deals
from scoring.methods.classical._subsets import subsets
from tests.methods import plain_model as plain

SEEDS = 4


def random_case(seed, gaps=0.3):
    """Small whole numbers make ties common, and the last expert may be a twin of the first."""
    chance = random.Random(seed)
    items = [
        (chance.random() < 0.5, chance.randint(2, 11) if n < SEEDS else None, None)
        for n in range(SEEDS + 2)
    ]
    answers = [
        [
            None
            if e and n != e % SEEDS and chance.random() < gaps
            else tuple(sorted(chance.sample(range(1, 13), 3)))
            for n in range(len(items))
        ]
        for e in range(4)
    ]
    answers[-1] = answers[0] if seed % 3 == 0 else answers[-1]
    built = tuple(
        Item(str(n), log=log, realization=truth) for n, (log, truth, _) in enumerate(items)
    )
    return (
        Panel(built, tuple(Expert(str(e), tuple(own)) for e, own in enumerate(answers))),
        items,
        answers,
    )


def near(values):
    return [None if each is None else pytest.approx(each, rel=1e-8, abs=1e-10) for each in values]


@pytest.mark.parametrize(
    ("weights", "alpha"), [("global", None), ("item", None), ("global", 0.02), ("equal", None)]
)
@pytest.mark.parametrize("seed", range(5))
def test_omissions_match_a_plain_recalculation(seed, weights, alpha):
    panel, items, answers = random_case(seed, 0.6 if seed % 2 else 0.2)
    for kind in ("seeds", "experts"):
        found = check(
            panel, Request(kind=kind, leave_out=2, settings=Settings(weights=weights, alpha=alpha))
        ).robustness
        assert len({row.omitted for row in found.rows}) == 4 + 6
        for row in found.rows:
            expected = plain.omission(
                items, answers, weights, alpha, **{kind: list(map(int, row.omitted))}
            )
            assert list(astuple(row)[1:-1]) == near(expected), (kind, row.omitted)
    model = plain.PlainModel(items, answers)
    equal = model.pool("equal", 0)
    discrepancy = [
        plain.mean(
            [plain.relative_information(q, equal[i], *model.ranges[i]) for i, q in own.items()]
        )
        for own in model.answers
    ]
    assert list(found.discrepancy) == near(discrepancy)


@pytest.mark.parametrize("weights", ["global", "item"])
@pytest.mark.parametrize("seed", range(8))
def test_validation_matches_plain_splits(seed, weights):
    panel, items, answers = random_case(seed)
    model = plain.PlainModel(items, answers)
    for row in check(
        panel, Request(kind="cross_validation", settings=Settings(weights=weights))
    ).cross_validation:
        splits = [
            plain.split(model, weights, set(each))
            for each in combinations(range(SEEDS), row.training_size)
        ]
        scores = [(c, i, c * i, d, j, d * j) for c, i, d, j in filter(None, splits)]
        assert (row.splits, row.unscored) == (len(scores), splits.count(None))
        assert [*astuple(row.weighted), *astuple(row.equal)] == near(np.mean(scores, axis=0))


def figures(panel, settings):
    """Every check's numbers, by what they are about."""
    found = compare(panel, settings)
    rows = {
        (kind, row.omitted): astuple(row)[1:-1]
        for kind, each in found.robustness.items()
        for row in each.rows
    }
    sizes = check(panel, Request(kind="cross_validation", settings=settings)).cross_validation
    rows |= {("split", each.training_size): astuple(each.weighted) for each in sizes}
    return [value for key in sorted(rows) for value in rows[key]]


@pytest.mark.parametrize(
    "settings",
    [
        Settings(),
        Settings(weights="item", accuracy="crps"),
        Settings(shape="metalog", accuracy="ad"),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_order_and_units_change_nothing(seed, settings):
    panel, _, _ = random_case(seed)
    order = random.Random(seed).sample(range(len(panel.items)), len(panel.items))

    def convert(place, value):
        return value and (value * 60 if panel.items[place].log else value * 1.8 + 32)

    changed = Panel(
        tuple(
            replace(panel.items[i], realization=convert(i, panel.items[i].realization))
            for i in order
        ),
        tuple(
            Expert(
                e.id,
                tuple(e.answers[i] and tuple(convert(i, q) for q in e.answers[i]) for i in order),
            )
            for e in reversed(panel.experts)
        ),
    )
    assert figures(changed, settings) == near(figures(panel, settings))


@pytest.mark.parametrize("kind", ["seeds", "experts", "cross_validation"])
def test_small_batches_parts_and_tables_change_nothing(kind, monkeypatch):
    panel, request = random_case(1)[0], Request(kind=kind, leave_out=2)

    def numbers():
        found = check(panel, request)
        rows = (
            [astuple(row)[1:-1] for row in found.robustness.rows]
            if found.robustness
            else [astuple(row.weighted) for row in found.cross_validation]
        )
        return [value for row in rows for value in row]

    whole = numbers()
    for name, value in {
        "_runs._MOST_ROWS_PER_PART": 3,
        "_kernel.BATCH": 50,
        "_columns.LARGEST_TABLE": 90,
        "_columns.KEPT_TABLES": 100,
    }.items():
        monkeypatch.setattr(f"scoring.methods.classical.{name}", value)
    assert Run(panel, request).size.parts > 3
    assert numbers() == near(whole)


def test_subsets_come_in_order_from_any_start():
    expected = [[n in each for n in range(7)] for each in combinations(range(7), 3)]
    assert subsets(7, 3, 4, 35).tolist() == expected[4:]
    assert subsets(200, 198, 0, 19900).sum(axis=0).tolist() == [math.comb(199, 197)] * 200


def wide_panel(seeds, spreads=(1, 1, 1, 0.3, 0.3, 3)):
    chance = random.Random(seeds)
    experts = (
        Expert(
            str(e),
            tuple(
                (m - 1.645 * spread, m, m + 1.645 * spread)
                for m in (chance.gauss() for _ in range(seeds))
            ),
        )
        for e, spread in enumerate(spreads)
    )
    return Panel(tuple(Item(str(n), realization=0) for n in range(seeds)), tuple(experts))


def test_a_sample_is_seeded_and_its_error_is_the_true_one():
    panel = wide_panel(12)
    exact = check(panel, Request(kind="cross_validation")).cross_validation[5]
    samples = [
        check(panel, Request(kind="cross_validation", sample=100, seed=n % 40)).cross_validation
        for n in range(41)
    ]
    assert samples[0] == samples[-1] != samples[1]
    assert (exact.weighted_error, samples[0][0].weighted_error, samples[0][5].splits) == (
        None,
        None,
        100,
    )
    deviates = [
        (each[5].weighted.combined - exact.weighted.combined) / each[5].weighted_error.combined
        for each in samples[1:]
    ]
    assert stats.kstest(deviates, "norm").pvalue > 0.01


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "seeds", "leave_out": 30}, "That takes over 10\\^17 recalculations"),
        ({"kind": "experts", "leave_out": 6}, "at most 5 can be left out"),
        ({"kind": "cross_validation", "sample": 10**9}, "Ask for less"),
        ({"kind": "cross_validation", "settings": Settings(weights="equal")}, "against equal ones"),
        ({"kind": "random_experts", "shuffles": 10**9}, "Ask for less"),
    ],
)
def test_an_absurd_request_is_refused_before_any_work(options, message):
    with pytest.raises(InvalidInput, match=message):
        Run(wide_panel(60), Request(**options))


def test_shuffles_keep_each_seeds_answers_and_tell_skill_from_luck():
    panel, items, answers = random_case(1)
    seeds = Answers(panel, Settings()).seeds.whole
    dealt = deals(seeds, 50, np.random.default_rng(0))
    assert (np.sort(dealt) == np.arange(4)).all()
    assert (dealt == np.arange(4))[:, ~seeds.answered].all()
    shuffled = [
        [answers[dealt[0, i, e]][i] if i < SEEDS else q for i, q in enumerate(own)]
        for e, own in enumerate(answers)
    ]
    before, after = plain.PlainModel(items, answers), plain.PlainModel(items, shuffled)
    assert after.ranges == before.ranges
    found = check(panel, Request(kind="random_experts")).random_experts
    combined = [c * i for c, i, _ in before.scores]
    assert [each.real for each in found[3:]] == near(
        [max(combined), np.mean(combined), np.std(combined)]
    )

    unlike, alike = (
        check(wide_panel(40, s), Request(kind="random_experts")).random_experts[1].p
        for s in ((1, 1, 1, 0.2, 0.2, 0.2), (1,) * 6)
    )
    assert unlike < 0.01 < 0.05 < alike


def test_crps_against_a_quarter_circle_and_a_ball():
    assert uniformity(
        "crps", np.array([[0.2, 0.7, np.nan], [0.2, 0.7, 0.6], [0.1, np.nan, np.nan]])
    ) == pytest.approx([1 - math.pi / 4 * 0.52, 1 - math.pi / 6 * 0.56**1.5, 0.2], abs=1e-8)


def metalog(y, low, middle, high):
    """Keelin's closed form for a symmetric triplet."""
    odds, edge = math.log(y / (1 - y)), math.log(19)
    return (
        middle
        + (high - low) / 2 / edge * odds
        + (high + low - 2 * middle) / (0.9 * edge) * (y - 0.5) * odds
    )


def test_the_metalog_pools_smoothly_and_falls_back_where_none_fits():
    answers = [(1, 4, 10), (3, 6, 8)]
    panel = Panel(
        (Item("A"), Item("B")),
        (Expert("1", (answers[0], (0, 1, 100))), Expert("2", (answers[1], None))),
    )
    result = score(panel, Settings(weights="equal", shape="metalog"))

    def below(x, answer):
        return optimize.brentq(lambda y: metalog(y, *answer) - x, 1e-12, 1 - 1e-12)

    median = optimize.brentq(lambda x: below(x, answers[0]) + below(x, answers[1]) - 1, 4, 6)
    assert result.decision_maker.quantiles[0][1] == pytest.approx(median, abs=1e-3 * 9)
    assert (result.not_metalog, result.decision_maker.quantiles[1]) == ((("1", "B"),), (0, 1, 100))
    curve = result.decision_maker.curves[0]
    assert (curve.values[0], curve.values[-1]) == pytest.approx((0.1, 10.9))


def test_quantile_averaging_is_on_each_items_scale():
    panel = Panel(
        (Item("A", realization=4), Item("B", log=True)),
        (Expert("1", ((1, 3, 5), (1, 2, 4))), Expert("2", ((3, 5, 11), (4, 8, 100)))),
    )
    found = compare(panel).averaged
    assert [*found.quantiles[0], *found.quantiles[1]] == pytest.approx([2, 4, 8, 2, 4, 20])
    assert [found.calibration, found.info_seeds] == near(
        [plain.calibration([0, 1, 0, 0], 1), plain.information((2, 4, 8), 0, 12)]
    )


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 5, 7, 21])
def test_the_chi_square_tail_far_out(freedom):
    halves = np.array([0, 1e-9, 0.2, 3, 40, 600])
    assert _chi_square_tail(freedom, halves) == pytest.approx(
        stats.chi2.sf(2 * halves, freedom), rel=1e-11, abs=0
    )


def test_an_omission_that_loses_an_answer_is_not_robust():
    items = (Item("S", realization=4), Item("Own"), Item("Median", levels=(0.5,)))
    experts = (Expert("A", ((1, 3, 9), (1, 2, 3), (10,))), Expert("B", ((1, 3, 8), None, (20,))))
    found = compare(Panel(items, experts), Settings(alpha=0)).robustness["experts"]
    assert ([row.lost for row in found.rows], found.verdict) == (
        [("Own", "Median"), ("Median",)],
        "not robust",
    )


def test_no_cutoff_is_pruned_wrongly_under_the_metalog():
    answers = [((5, 22, 39), (6, 21, 39)), ((6, 20, 38), (3, 21, 37)), ((3, 22, 36), (5, 20, 38))]
    panel = Panel(
        (Item("S", realization=37), Item("T", realization=19)),
        tuple(Expert(str(n), own) for n, own in enumerate(answers)),
    )
    found = score(panel, Settings(shape="metalog"))
    fixed = (
        score(panel, Settings(shape="metalog", alpha=each.calibration)) for each in found.experts
    )
    assert found.decision_maker.combined == max(each.decision_maker.combined for each in fixed)
