"""A dependence exercise through its pages: the design, who sees what, staleness and the bundle."""

import pytest
from django.urls import reverse

from elicit.dependence.design import design_of, shared_factors
from elicit.errors import Refused
from elicit.procedure.document import compose
from elicit.studies.models import Variable
from elicit.studies.variables import add_variables
from scoring.analyses import stale_reasons
from tests.api.calls import ROOT, Caller
from tests.bundle.files import Opened
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.pages import address, crawl, fields_of, rows, send

# Each expert's quantiles of X and Y, after those of the cast's own variables.
MARGINALS = [[(100, 311.5, 900), (10, 23.25, 90)], [(200, 477.5, 800), (20, 41.75, 70)]]
PAIR = "variable-4 variable-5"
SWITCH = {
    "name": "PUMP",
    "question": "Does the pump start?",
    "states": "It starts\n=It fails",
    "variables": "variable-3",
}
IN_STATES = [{"state1": "90%", "state2": "1 in 10"}, (0.001, 0.002, 0.004), (0.1, 0.2, 0.4)]


def answer_marginals(cast, marginals=MARGINALS):
    cast.exercise = cast.study.exercises.get(number=1)
    cast.open()
    for expert, first, more in zip(cast.experts, ANSWERS, marginals, strict=True):
        cast.submit(expert, first + more)
    cast.close()
    return cast.score(weights="equal")


@pytest.fixture
def staff(cast):
    """With marginals scored, and a dependence exercise that marks X with Y and has a switch."""
    queries = [
        Variable(code="X", text="How long?", left_open="Fatigue, noise"),
        Variable(code="Y", text="How far?", scale="log", left_open="The weather and fatigue."),
    ]
    add_variables(cast.facilitator, [(each, None) for each in queries])
    answer_marginals(cast)
    cast.use("prepared", "dependence")
    client = cast.client(cast.facilitator)
    page = send(client, cast.url("dependence_pairs", 2), pairs=PAIR, switch="")
    send(client, address(page), **SWITCH)
    return client


def pooled(cast, **settings):
    cast.open()
    for expert, cases in zip(cast.experts, ("80", "70%"), strict=True):
        cast.submit(expert, [{"cases": cases}, *IN_STATES])
    cast.close()
    return cast.score(size=500, **settings)


def question(expert, round=1):
    return reverse("answer:question", args=[expert.key, 2, round, 1])


def test_pairs_are_suggested_from_shared_factors():
    left_open = {
        "a": "Fatigue; the noise.",
        "b": "- noise\n- FATIGUE",
        "c": "noise and light",
        "d": "",
    }
    assert list(shared_factors(left_open).items()) == [
        (("a", "b"), ["fatigue", "noise"]),
        (("a", "c"), ["noise"]),
        (("b", "c"), ["noise"]),
    ]


def test_nothing_opens_before_a_result_and_a_pair_are_chosen(cast):
    cast.use("prepared", "dependence")
    client, page = cast.client(cast.facilitator), cast.url("dependence_pairs", 2)
    assert f'href="{page}">Choose the result' in text(client.get(cast.exercise.page))
    assert "no such result yet" in text(client.get(page))
    with pytest.raises(Refused, match="mark the pairs"):
        cast.open()


def test_the_design_offers_queries_only_and_refuses_what_cannot_be_sampled(cast, staff):
    page = cast.url("dependence_pairs", 2)
    shown = text(staff.get(page))
    assert "Both leave open: fatigue" in shown
    assert "S1:" not in shown
    assert "two different queries" in text(send(staff, page, x="variable-4", y="variable-4"))
    number = design_of(cast.exercise).switches[0].number
    switch = f"{cast.url('dependence_switch', 2)}?number={number}"
    assert "already names a variable" in text(send(staff, switch, name="x"))
    assert "List 2 to 8 states" in text(send(staff, switch, states="Only"))

    stale_page = fields_of(staff.get(page))
    send(staff, switch, remove="")
    assert design_of(cast.exercise).switches == ()
    assert "A colleague changed this" in text(staff.post(page, stale_page | {"pairs": []}))
    send(staff, page, x="variable-3", y="variable-5", add="")
    assert design_of(cast.exercise).pairs[1] == ("variable-3", "variable-5")


def test_an_expert_gets_their_own_medians_and_nobody_elses(cast, staff):
    cast.open()
    mine = cast.experts[0]
    expert = cast.client(mine)
    played = expert.post(question(mine) + "save/", {"version": 0, "cases": "80"}).json()
    assert "in 80 cases of 100" in played["playback"]
    by_api = Caller.of(cast, mine).client.get(f"{ROOT}expert/exercises/2/rounds/1/")
    assert "above your middle value of 23.25" in text(by_api)
    pages = crawl(expert, question(mine), f"/expert/{mine.key}/exercises/2/")
    shown = pages + played["playback"] + text(by_api)
    assert "Y is above your middle value of 23.25" in shown
    assert "X also above your middle value of 311.5" in shown
    assert not [each for each in ("477.5", "41.75", str(SEED_VALUE)) if each in shown]

    pair, states, *_ = compose(cast.study, cast.exercise).entries
    assert "In how many is X also above your middle value?" in pair.paper.paragraphs[-1]
    assert (pair.asked.medians, states.paper.blanks) == ({}, ("It starts", "=It fails"))


@pytest.mark.parametrize(
    ("position", "entries", "words"),
    [
        (0, {"cases": "0.7"}, "type 70"),
        (0, {"cases": "101"}, "from 0 to 100"),
        (1, {"state1": "0.8", "state2": "0.1"}, "add up to 90%"),
        (1, {"state1": "80", "state2": "20"}, "add the % sign"),
    ],
)
def test_an_answer_that_makes_no_sense_says_why(cast, staff, position, entries, words):
    cast.open()
    sitting = cast.type(cast.experts[0], [None] * position + [entries])
    assert words in sitting.answers()[position].problems[0]


def test_the_dashboard_names_its_copula_and_gives_the_sample(cast, staff):
    analysis = pooled(cast, copula="gaussian")
    start = cast.url("analysis", analysis.number)
    shown = crawl(staff, start, start)
    assert "X and Y rise together" in shown
    assert "by the Gaussian copula" in shown
    sample = rows(staff.get(start + "sample.csv"))
    assert (len(sample), list(sample[0])) == (500, ["T1", "X", "Y", "PUMP"])
    assert {(row["PUMP"], float(row["T1"]) > 0.05) for row in sample} == {
        ("It starts", False),
        ("'=It fails", True),
    }
    assert sample == rows(staff.get(start + "sample.csv"))
    first, _, whole = rows(staff.get(start + "answers.csv?of=1"))
    assert (first["Median of X"], first["Cases in 100"]) == ("311.5", "80.0")
    assert float(whole["Rank correlation"]) == analysis.result.pairs[0].rank


def test_a_revised_marginal_makes_it_stale_until_it_is_pooled_on_the_new_result(cast, staff):
    analysis, exercise, round = pooled(cast), cast.exercise, cast.round
    assert stale_reasons([analysis]) == {}
    newer = answer_marginals(cast, [[(100, 555, 900), MARGINALS[0][1]], MARGINALS[1]])
    assert "builds on analysis 1, which is stale. Round 2" in stale_reasons([analysis])[2]
    send(staff, cast.url("dependence_pairs", 2), source=newer.number)
    assert "chosen under “Pairs and switches”" in stale_reasons([analysis])[2]

    cast.exercise, cast.round = exercise, round
    again = cast.score(size=500)
    assert (again.input.source, stale_reasons([again])) == (newer.number, {})
    assert "medians of 1 expert have changed" in text(staff.get(cast.url("analysis", again.number)))
    cast.open()
    pages = [text(cast.client(each).get(question(each, 2))) for each in cast.experts]
    assert ["This question has changed" in page for page in pages] == [True, False]
    assert "middle value of 555" in pages[0]


def test_an_expert_with_no_marginal_is_asked_and_flagged(cast, staff):
    cast.enlarge_panel(3)
    late = cast.experts.pop()
    cast.open()
    assert "You gave no middle value" in text(cast.client(late).get(question(late)))
    cast.submit(late, [{"cases": "20"}, *IN_STATES])
    cast.close()
    start = cast.url("analysis", cast.score(weights="equal").number)
    shown = crawl(staff, start, start)
    assert "Has no marginal for one of the two" in shown
    assert "No expert with a weight and both marginals answered on X with Y" in shown
    assert "PUMP sets T1" in shown
    start = cast.url("analysis", cast.score().number)
    assert "No answer on dependence counts" in crawl(staff, start, start)


@pytest.mark.parametrize("level", ["review", "full"])
def test_a_bundle_gathers_and_recomputes_it(cast, staff, level):
    pooled(cast)
    found = Opened.of(cast.facilitator, level).verified()
    assert (found.faults, found.gathered, found.recomputed) == ([], [1, 2], [1, 2])
