"""Each procedure from its forms to its dashboard."""

import math
from collections import Counter
from itertools import accumulate
from operator import mul

import pytest

from elicit.errors import Refused
from elicit.judgments.phases import exits
from elicit.studies.variables import Known, set_known_values
from tests.cast import text
from tests.scaling import by_hand
from tests.scaling.by_hand import ODDS_AGAINST, ORDERS, RATIOS, UTILITY

FACTORS = (("Noise", "Loud", "Quiet"), ("Time", "None", "Ample"), ("Training", "None", "Drilled"))


def along(ratios):
    return dict(zip("ABCD", accumulate(ratios, mul, initial=1), strict=True))


def answer_pairs(study, orders=ORDERS, more=()):
    for expert, order in zip(study.cast.experts, orders, strict=True):
        study.cast.submit(expert, [study.choose(expert, order), *more])


def test_pairs_come_in_each_experts_own_order_and_sides_and_stay_so(study):
    study.cast.enlarge_panel(8)
    study.open("paired")
    dealt = [tuple(study.forms(expert)[0].sides.values()) for expert in study.cast.experts]
    assert len(set(dealt)) > 5
    assert {len({frozenset(pair) for pair in own}) for own in dealt} == {6}
    assert 8 < sum(left.code < right.code for own in dealt for left, right in own) < 40
    assert tuple(study.forms(study.cast.experts[0])[0].sides.values()) == dealt[0]


@pytest.mark.parametrize(
    ("options", "pairs", "judges"),
    [
        ({"design": "standards"}, 5, 3),
        ({"design": "rotation", "judgments": 2}, 6, 2),
        ({"design": "subsets", "block_size": 3}, 5, 3),
    ],
)
def test_reduced_designs_share_out_their_pairs_and_return_the_anchors(
    study, options, pairs, judges
):
    study.open("paired", standards=(study.tasks["A"].subject, study.tasks["C"].subject), **options)
    asked = Counter(name for expert in study.cast.experts for name in study.forms(expert)[0].sides)
    assert list(asked.values()) == [judges] * pairs
    answer_pairs(study, ("ABCD", "ABCD", "ABDC"))
    assert study.heps()[::3] == pytest.approx([0.00137, 0.137])
    assert {row["Judged all that was asked"] for row in study.rows("experts").values()} == {"Yes"}
    assert "this design asks each for only some" in study.pages["agreement"]


def test_circular_choices_are_counted_for_each_expert(study):
    study.open("paired")
    answer_pairs(study)
    first = study.cast.experts[0]
    turned = {
        name: study.tasks["A"].subject
        for name, pair in study.forms(first)[0].sides.items()
        if {t.code for t in pair} == {"A", "C"}
    }
    study.cast.submit(first, [study.choose(first, "ABCD") | turned])
    study.score()
    assert [row["Circular triads"] for row in study.rows("experts").values()] == ["1", "0", "0"]


def test_a_slope_of_the_wrong_sign_needs_confirming(study):
    study.open("paired")
    answer_pairs(study, [order[::-1] for order in ORDERS])
    assert {row["HEP"] for row in study.score().values()} == {""}
    assert "Confirm" in study.pages["answer"]
    assert "Statistical bounds" not in study.pages["answer"]
    assert study.heps(accept_slope=True) == pytest.approx(by_hand.paired())


def test_with_one_anchor_there_is_a_scale_and_a_reason(study):
    set_known_values(study.cast.facilitator, {study.tasks["A"]: None})
    study.open("rating", grade_by="rating")
    for expert, order in zip(study.cast.experts, ORDERS, strict=True):
        study.cast.submit(expert, [study.by_task(2 * order.index(code) + 1 for code in "ABCD")])
    assert all(row["Scale value"] and not row["HEP"] for row in study.score().values())
    set_known_values(study.cast.facilitator, {study.tasks["A"]: Known(0.00137)})
    assert "the true value of A" in study.page("answer")
    assert study.heps() == pytest.approx(by_hand.ranked())


@pytest.mark.parametrize(
    ("entries", "error"),
    [
        ({"hep": "1"}, "must be below 1"),
        ({"hep": "0:5"}, "above 0"),
        ({"hep": "0.1", "lower": "0.001", "upper": "0.01"}, "within your limits"),
        ({"hep": "0.1", "lower": "0.001"}, "both limits"),
    ],
)
def test_impossible_estimates_are_refused(study, entries, error):
    study.open("direct", bounds="limits")
    with pytest.raises(Refused, match=error):
        study.cast.submit(study.cast.experts[0], [entries])


def test_direct_estimates_in_a_nominal_group_item_by_item(study):
    cast = study.cast
    study.open("direct", "nominal", bounds="limits", batch_size=2)
    for batch in (0, 2):
        for expert, row in zip(cast.experts, ODDS_AGAINST, strict=True):
            cast.submit(
                expert,
                [
                    {"hep": f"1:{n}", "lower": f"1:{4 * n}", "upper": f"1:{n / 2}"}
                    for n in row[batch : batch + 2]
                ],
            )
        cast.advance()
        assert "Pool" in study.stage(cast.experts[0])
        cast.advance(4)
    assert study.heps() == pytest.approx(by_hand.direct())
    assert float(study.rows("heps")["B"]["Judged lower"]) == pytest.approx(1 / 801)


def test_a_check_pair_that_misses_the_chain_is_changed_or_kept_on_purpose(study):
    cast = study.cast
    study.open("indirect", "nominal")
    form = study.forms(cast.experts[0])[0]
    check = form.links()[3]
    entries = study.chain(form, along(RATIOS[0])) | {check.times.name: "1.5"}
    with pytest.raises(Refused, match=r"B is 3 times .* C is 4 times .* imply this: C is 12 times"):
        cast.submit(cast.experts[0], [entries])
    cast.submit(cast.experts[0], [entries | {check.keep.name: "on"}])
    for expert, ratios in zip(cast.experts[1:], RATIOS[1:], strict=True):
        cast.submit(expert, [study.chain(form, along(ratios))])
    cast.advance()
    assert "B: Isolate a transfer" in study.stage(cast.experts[0])
    cast.advance(2)
    assert study.forms(cast.experts[0])[0].is_valid()
    assert study.heps() == pytest.approx(by_hand.indirect())
    assert [way.label for way in exits(cast.exercise)] == ["Finish"]


@pytest.mark.parametrize(
    ("protocol", "steps", "expected"),
    [("factors-individual", 1, by_hand.utility), ("factors-nominal", 4, by_hand.group_utility)],
)
def test_utility_keeps_the_best_ranked_factors(study, protocol, steps, expected):
    cast = study.cast
    study.open("utility", protocol, candidates=FACTORS, keep=2)
    for expert, places in zip(cast.experts, ("312", "213", "321"), strict=True):
        cast.submit(expert, [{f"factor-{n}": place for n, place in enumerate(places, 1)}])
    cast.advance()
    assert "Time (1.3) and Training (2.0)" in cast.exercise.protocol.outlook(cast.exercise)
    room = text(study.client.get(cast.url("room", cast.exercise.number)))
    assert all("2. Training" in page for page in (room, study.stage(cast.experts[0])))
    cast.advance()
    for expert, (ratio, *ratings) in zip(cast.experts, UTILITY, strict=True):
        weights = study.chain(study.forms(expert)[0], {"Time": ratio, "Training": 1})
        cast.submit(expert, [weights, *map(study.by_task, ratings)])
    for _ in range(steps):
        cast.advance()
        assert "0.137" not in study.stage(cast.experts[0]).split("<time")[0]
    assert study.heps() == pytest.approx(expected())
    assert "experimental" in study.pages["answer"]


def test_judged_bounds_by_ranking_pass_through_the_two_tasks_with_limits(study):
    study.open("paired", bounds="ranks")
    limits = [{"lower": "1e-4", "upper": "1e-2"}, {"lower": "0.1", "upper": "0.4"}]
    answer_pairs(study, more=[study.by_task((1, 2, 3, 4)), *limits])
    rows = study.score()
    assert float(rows["A"]["Judged upper"]) == pytest.approx(0.0137)
    assert float(rows["D"]["Judged lower"]) == pytest.approx(0.137 / 2)
    assert "derived, not stated: 3 experts ranked" in study.pages["answer"]
    found = study.analysis.scoring.dashboard(study.analysis, study.cast.facilitator, {}).findings()
    assert "derived from ranking of uncertainty by 3 experts" in found[0].bounds[-1].words


def test_judged_bounds_by_ratios_are_chained_from_one_task(study):
    study.open("paired", bounds="ratios")
    doubts = study.chain(study.forms(study.cast.experts[0])[1], {"A": 4, "B": 2, "C": 2, "D": 1})
    answer_pairs(study, more=[doubts, {"lower": "1e-4", "upper": "1e-2"}])
    row = study.score()["B"]
    assert float(row["Judged upper"]) / float(row["HEP"]) == pytest.approx(math.sqrt(10))
