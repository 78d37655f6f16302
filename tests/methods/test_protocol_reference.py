"""Delphi, IDEA, votes and feedback against the worked cases."""

import json

import pytest

from scoring.methods import delphi, four_step
from scoring.methods.tendencies import tendencies
from scoring.methods.votes import tally
from tests.needs import REFERENCE, reference_data

pytestmark = reference_data


def case(name):
    document = json.loads((REFERENCE / "protocol" / f"{name}.json").read_text("utf-8"))
    return document["inputs"], document["exact"]


def close(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-10)


def test_delphi():
    given, exact = case("delphi")
    rules = delphi.Rules(
        iqr_limit=given["iqr_limit"],
        changed_share_limit=given["changed_share_limit"],
        most_rounds=given["max_rounds"],
    )
    summaries = delphi.summarise([dict(enumerate(answers)) for answers in given["rounds"]], rules)
    for summary, expected in zip(summaries, exact, strict=True):
        assert list(summary.quartiles) == close(expected["quartiles"])
        assert (summary.iqr, summary.stop) == (close(expected["iqr"]), expected["stop"])
        assert summary.share_changed == (
            expected["share_changed"] and close(expected["share_changed"])
        )


@pytest.mark.parametrize(
    ("name", "source", "level"),
    [
        ("round_1_at_80", "round_1", 80),
        ("round_2_at_80", "round_2", 80),
        ("round_2_at_90", "round_2", 90),
        ("log_scale_at_80", "log_scale_question", 80),
    ],
)
def test_idea(name, source, level):
    given, exact = case("idea")
    rows = [row or given["round_1"][n] for n, row in enumerate(given[source])]
    experts = tuple(
        four_step.Expert(
            str(n), (four_step.Answer(lowest=low, highest=high, best=best, confidence=c),)
        )
        for n, (low, high, best, c) in enumerate(rows)
    )
    item = four_step.Item(
        "V", log="log" in name, lower=given["limits"][0], upper=given["limits"][1]
    )
    result = four_step.aggregate(four_step.Panel((item,), experts), four_step.Settings(level=level))
    expected = [*exact[name]["lower_best_upper"], exact[name]["mean"]]
    for interval, wanted in zip([*result.intervals[0], *result.means], expected, strict=True):
        assert [interval.lower, interval.best, interval.upper] == close(wanted)
    assert [interval.clipped for interval in result.intervals[0]] == exact[name]["clipped"]


def test_the_published_vote():
    given, exact = case("ngt_vote")
    by_voter = zip(*given["points_by_item_and_voter"], strict=True)
    ballots = [
        [item for _, item in sorted(zip(points, given["items"], strict=True), reverse=True)]
        for points in by_voter
    ]
    placings = tally(given["items"], ballots, k=5)
    assert [(p.item, p.points) for p in placings] == list(
        zip(exact["order"], exact["totals"], strict=True)
    )


def test_partial_ballots_and_ties():
    given, exact = case("ngt_ties")
    placings = tally(given["items"], given["ballots_best_first"], k=given["k"])
    for key in ("points", "voters", "rank"):
        assert {placing.item: getattr(placing, key) for placing in placings} == exact[key]


def test_feedback():
    given, exact = case("feedback")
    for counts, expected in zip(given["realisation_counts"], exact, strict=True):
        assert vars(tendencies(counts)) == close(expected["p"])
        assert tendencies(counts).labels == expected["labels"]
