"""What the scaling procedures' pages tell the people who read them."""

import csv

import pytest
from django.urls import reverse

from elicit.errors import Refused
from elicit.judgments.forms import ExerciseForm
from tests.cast import text
from tests.scaling.by_hand import RATIOS
from tests.scaling.test_paper import UTILITY_FILE
from tests.scaling.test_procedures import FACTORS, along, answer_pairs


def review(study, expert):
    numbers = study.cast.exercise.number, study.cast.round.number
    return text(
        study.cast.client(expert).get(reverse("answer:review", args=[expert.key, *numbers]))
    )


def moved(study, **query):
    url = study.cast.url("movement", study.cast.exercise.number, study.cast.round.number)
    return text(study.client.get(url, query))


def test_pairs_are_left_out_only_on_purpose(study):
    study.open("paired")
    expert = study.cast.experts[0]
    some = dict(list(study.choose(expert, "ABCD").items())[:4])
    with pytest.raises(Refused, match="answered 4 of 6"):
        study.cast.submit(expert, [some])
    study.cast.submit(expert, [some | {"partial": "on"}])
    page = review(study, expert)
    assert all(words in page for words in ("4 of 6", "B: Isolate a transfer line"))


def test_odds_are_asked_for_and_played_back_as_odds(study):
    study.open("direct")
    expert = study.cast.experts[0]
    study.cast.type(expert, [{"hep": "1:1000"}, {"hep": "0.001"}])
    odds, probability = (form.readings()["hep"] for form in study.forms(expert)[:2])
    assert "odds of 1 failing to 1000 succeeding, a probability of 9.99" in odds
    assert "odds" not in probability
    assert "1 failing to 1000 succeeding" in review(study, expert)


def test_revised_ratios_are_set_beside_the_first(study):
    cast = study.cast
    study.open("indirect", "nominal")
    form = study.forms(cast.experts[0])[0]
    for expert, ratios in zip(cast.experts, RATIOS, strict=True):
        cast.submit(expert, [study.chain(form, along(ratios))])
    cast.advance(3)
    cast.submit(cast.experts[0], [study.chain(form, along((200, 4, 1)))])
    cast.advance()
    pooled = study.stage(cast.experts[1])
    assert (pooled.count("mark-faint-dot"), "1000×" in pooled) == (3 * len(form.links()), True)
    assert "1 of 1 who answered again" in moved(study)
    rows = [
        row
        for row in csv.reader(moved(study, table="spreads").splitlines())
        if row[0] == "Ratios, B : A"
    ]
    assert [float(row[5]) for row in rows] == pytest.approx([3, 5])
    assert "B : A" in moved(study, table="answers")
    study.score()
    assert "Ratios, B : A" in study.page("rounds")
    assert "Apart from the anchors, the likeliest error is on C, “Restore" in study.pages["answer"]


def test_unrevised_weights_and_ratings_say_so(study):
    study.open("utility", "factors-nominal", candidates=FACTORS, keep=2)
    study.upload(
        "expert,task,rank\nSynthetic A,Time,1\nSynthetic A,Training,2\nSynthetic A,Noise,3"
    )
    study.cast.advance(2)
    study.upload("\n".join(UTILITY_FILE))
    study.cast.advance(4)
    page = moved(study)
    assert all(
        words in page for words in ("Nobody answered again", "Weights, Time", "Time, B: Iso")
    )


@pytest.mark.parametrize(
    ("options", "standards", "problem"),
    [
        ({"design": "standards"}, "A", "at least two"),
        ({"design": "standards"}, "ABC", "leave out no pair"),
        ({"design": "rotation", "judgments": 3}, "", "would get every pair"),
        ({"design": "subsets"}, "", "holds all 4 tasks"),
        ({"design": "standards"}, "AC", None),
        ({"design": "rotation", "judgments": 2}, "", None),
        ({"design": "subsets", "block_size": 3}, "", None),
    ],
)
def test_a_reduced_design_must_reduce(study, options, standards, problem):
    usual = {
        "title": "Pairs",
        "method": "paired",
        "protocol": "individual",
        "every_variable": "on",
        "every_expert": "on",
    }
    ticked = {"standards": [study.tasks[code].subject for code in standards]}
    errors = ExerciseForm(usual | options | ticked, study.cast.study).errors
    assert problem in str(errors) if problem else not errors


def test_a_lack_of_agreement_is_told_once(study):
    study.open("paired")
    answer_pairs(study, ("ABCD", "CBAD", "BDAC"))
    study.score()
    assert study.pages["answer"].count("no better than chance") == 1
