"""Answers that were given on paper."""

from itertools import combinations

import pytest
from django.urls import reverse

from tests.cast import text
from tests.scaling import by_hand
from tests.scaling.test_procedures import FACTORS

NAMES = ("Synthetic A", "b@example.org", "expert 12")
FILES = {
    "paired": ["expert,more_likely,less_likely"]
    + [
        f"{who},{more.lower()},{less}"
        for who, order in zip(NAMES, by_hand.ORDERS, strict=True)
        for less, more in combinations(order, 2)
    ],
    "rating": ["expert;task;rank"]
    + [
        f"{who};{task};{4 - n}"
        for who, order in zip(NAMES, by_hand.ORDERS, strict=True)
        for n, task in enumerate(order)
    ],
    "direct": ["expert,task,hep"]
    + [
        f"{who},{task},1:{n}"
        for who, row in zip(NAMES, by_hand.ODDS_AGAINST, strict=True)
        for task, n in zip("ABCD", row, strict=True)
    ],
    "indirect": ["expert,more_likely,less_likely,ratio"]
    + [
        f"{who},{'BCD'[n]},{'ABC'[n]},{row[n]}"
        for who, row in zip(NAMES, by_hand.RATIOS, strict=True)
        for n in (2, 0, 1)
    ],
}
UTILITY_FILE = ["expert,task,psf,rating,weight"] + [
    f"{who},{task},{factor},{rating},{weight}"
    for who, (ratio, time, training) in zip(NAMES, by_hand.UTILITY, strict=True)
    for factor, ratings, weight in (("Time", time, 10 * ratio), ("Training", training, 10))
    for task, rating in zip("ABCD", ratings, strict=True)
]
EXPECTED = {
    "paired": by_hand.paired,
    "rating": by_hand.ranked,
    "direct": by_hand.direct,
    "indirect": by_hand.indirect,
}


@pytest.mark.parametrize("method", FILES)
def test_a_file_gives_the_same_heps_as_the_forms(study, method):
    study.open(method)
    assert "Imported the answers of 3 experts" in study.upload("\n".join(FILES[method]))
    assert {each.origin for each in study.cast.round.submissions.all()} == {"import"}
    assert study.heps() == pytest.approx(EXPECTED[method]())


def test_utility_comes_in_two_files(study):
    study.open("utility", "factors-individual", candidates=FACTORS, keep=2)
    study.upload(
        "expert,task,rank\nSynthetic A,Time,1\nSynthetic A,Training,2\nSynthetic A,Noise,3"
    )
    study.cast.advance(2)
    study.upload("\n".join(UTILITY_FILE))
    assert study.heps() == pytest.approx(by_hand.utility())


def test_the_template_is_filled_in_and_a_second_file_adds_to_the_first(study):
    study.open("paired", bounds="limits")
    study.upload("\n".join(FILES["paired"]))
    url = study.cast.url("answers_import", study.cast.exercise.number)
    template = study.client.get(url, {"template": 1}).content.decode("utf-8-sig")
    assert "Imported" in study.upload(template.replace(",B,,,", ",B,,0.001,0.1"), part=1)
    assert study.heps() == pytest.approx(by_hand.paired())
    assert float(study.rows("heps")["B"]["Judged upper"]) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("Stranger,A,0.1", "Nobody on the panel has this name"),
        ("Synthetic A,E,0.1", "does not ask about “E”"),
        ("Synthetic B,A,2", "row 14"),
    ],
)
def test_one_bad_row_keeps_the_whole_file_out(study, row, problem):
    study.open("direct")
    assert problem in study.upload("\n".join([*FILES["direct"], row]))
    assert not study.cast.round.submissions.exists()


def test_an_experts_own_answers_are_not_replaced(study):
    study.open("direct")
    study.cast.submit(study.cast.experts[0], [{"hep": "0.5"}])
    assert "submitted their own answers" in study.upload("\n".join(FILES["direct"]))
    study.cast.advance()
    assert "while a round" in text(
        study.client.get(study.cast.url("answers_import", 2), follow=True)
    )


@pytest.mark.parametrize(
    ("method", "options", "rows", "problem"),
    [
        ("rating", {}, [*FILES["rating"][:-1], "expert 12;D;9"], "ranks run from 1 to 4"),
        (
            "rating",
            {"grade_by": "rating"},
            ["expert,task,rating", "Synthetic A,Ratings,3"],
            "does not ask about “Ratings”",
        ),
        ("indirect", {}, FILES["indirect"][:-1], "The chain is broken"),
    ],
)
def test_what_would_fail_the_analysis_is_not_imported(study, method, options, rows, problem):
    study.open(method, **options)
    assert problem in study.upload("\n".join(rows))
    assert not study.cast.round.submissions.exists()


def test_imported_answers_are_called_so(study):
    study.open("paired")
    page = text(study.client.get(study.cast.url("answers_import", study.cast.exercise.number)))
    assert ("likelier to fail under more_likely" in page, "Rank" in page) == (True, False)
    study.upload("\n".join(FILES["paired"]))
    expert = study.cast.experts[0]
    home = text(study.cast.client(expert).get(reverse("expert_home", args=[expert.key])))
    assert "imported your answers" in home
    study.score()
    assert "imported the answers of Expert 4, Expert 9 and Expert 12" in study.pages["answer"]
