"""What the calls do."""

import json

import pytest

from elicit.judgments.models import Draft
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Study
from scoring.registry import panel_methods
from tests.api.calls import ANSWER, ROOT, TABLE, Caller
from tests.bundle.files import undone
from tests.cast import ANSWERS, SEED_VALUE, Cast, account
from tests.examples.making import quick_example

ROUND = "exercises/1/rounds/1/"


def test_variables_are_added_all_or_none(cast, api):
    good = {"code": "V", "text": "How far?", "levels": [0.025, 0.5, 0.975]}
    for bad, place, cause in [
        ({"lower": 5, "upper": 1}, "body.1.upper", "above 5"),
        ({"levels": [5, 50, 95]}, "body.1.levels", "between 0 and 1"),
        ({"code": "V"}, "body.1", "already used"),
        ({"role": "seed", "scale": "log", "known": {"value": 0}}, "body.1", "log scale"),
        ({"role": "seed", "known": {"value": "1"}}, "body.1.known.value", "number"),
    ]:
        _, problems = api.refused("post", "variables/", [good, {**good, "code": "W", **bad}])
        assert cause in problems[place]
    [added] = api("post", "variables/", [good])
    assert (added["number"], added["levels"], added["known"]) == (4, good["levels"], None)


def test_an_edit_changes_only_what_is_sent(cast, api):
    expert = f"members/{cast.experts[0].key}/"
    for path, change in [
        ("", {"minutes": 5}),
        ("variables/1/", {"unit": "min"}),
        ("variables/1/", {"known": {"value": 2.5, "source": "Log", "error_factor": None}}),
        ("variables/1/", {"known": None}),
        (expert, {"affiliation": "Plant"}),
        ("exercises/1/", {"variables": [1, 3], "experts": [cast.experts[1].key]}),
        ("exercises/1/", {"title": "Renamed"}),
        ("exercises/1/", {"experts": None}),
    ]:
        before = api("get", path)
        assert api("patch", path, change) == api("get", path) == before | change != before
    assert "body.known.value" in api.refused("patch", "variables/2/", {"known": {}})[1]


def test_members_come_back_in_the_order_sent_and_a_link_admits_its_expert(cast, api):
    people = [{"name": "Synthetic C"}, {"name": "R", "role": "reviewer"}, {"name": "Synthetic D"}]
    assert api.refused("post", "members/", [*people, {"name": "X", "email": "a@example.org"}]) == (
        "invalid",
        {"body": "X: a@example.org is already used in this study."},
    )
    added = api("post", "members/", people)
    assert [each["name"] for each in added] == [each["name"] for each in people]
    assert api("get", "members/")["count"] == 6
    link = api("post", f"members/{added[0]['key']}/links/")
    assert api.client.get(link["url"]).status_code == 200
    assert Caller(link["token"])("get", "expert/")["title"] == "Alarm study"
    assert cast.actions()[-2:] == ["link.minted", "link.opened"]


def test_every_method_can_be_set_up_under_every_protocol_with_its_listed_options(cast, api):
    methods = api.listed("methods/")
    assert [each["name"] for each in methods] == [each.name for each in panel_methods()]
    for method in methods:
        for protocol in method["protocols"]:
            usual = {each["name"]: each["value"] for each in protocol["options"]}
            options = usual | ({"prompt": "What matters?"} if "prompt" in usual else {})
            plan = {"method": method["name"], "protocol": protocol["name"], "options": options}
            made = api("post", "exercises/", {"title": "New", **plan})
            assert {key: made[key] for key in plan} == plan
    wrong = {"title": "New", "method": "classical", "options": {"votes": 3}}
    assert "no such input" in api.refused("post", "exercises/", wrong)[1]["body.options.votes"]


def test_rounds_open_close_and_advance_once(cast, api):
    assert api.refused("post", "exercises/1/score/", {})[0] == "refused"
    assert [each["variable"] for each in api("post", "exercises/1/rounds/")["questions"]] == [
        1,
        2,
        3,
    ]
    assert "still open" in api.refused("post", "exercises/1/rounds/")[1]["path"]
    assert api.refused("post", "exercises/1/score/", {"round": 1})[0] == "refused"
    cast.round = cast.exercise.rounds.get()
    cast.submit(cast.experts[1], ANSWERS[1])
    assert api("get", ROUND)["submitted"] == [cast.experts[1].key]
    assert api("post", ROUND + "close/")["closed_at"]
    step = {"step": api("get", "exercises/1/")["step"]}
    assert api("post", "exercises/1/advance/", step)["open_round"] == 2
    assert "already moved on" in api.refused("post", "exercises/1/advance/", step)[1]["path"]
    assert "has closed" in api.refused("post", ROUND + "close/")[1]["path"]
    assert api("get", "exercises/1/")["open_round"] == 2


def test_an_expert_consents_answers_and_revises(cast):
    [member] = add_experts(cast.facilitator, [Person("Synthetic C")])
    cast.open()
    expert = Caller.of(cast, member)
    assert "Accept the terms" in expert.refused("get", ROUND)[1]["path"]
    consent = {"terms_digest": expert("get", "")["terms_digest"]}
    assert [each["round"] for each in expert("post", "consent/", consent)["open_rounds"]] == [1]

    task = {"question": 3, "entries": {"q5": 1e-5, "q50": "1 in 250", "q95": 0.125}}
    wrong = {"question": 2, "entries": {"q5": 3, "q50": 2, "q95": 4}}
    _, problems = expert.refused("post", ROUND, {"answers": [task, wrong, {"question": 9}]})
    assert list(problems) == ["body.answers.1.entries.q50", "body.answers.2.question"]
    assert not Draft.objects.exists()

    first = expert("post", ROUND, {"answers": [task, {"question": 2, "abstained": True}]})
    assert expert("post", ROUND, {"answers": [task]}) == first
    revised = expert("post", ROUND, {"answers": [ANSWER]})
    assert (revised["origin"], revised["number"]) == ("expert", first["number"] + 1)
    assert [(each["entries"], each["abstained"]) for each in revised["judgments"]] == [
        ({"q5": "1", "q50": "2", "q95": "3"}, False),
        ({}, True),
        ({"q5": "1e-05", "q50": "0.004", "q95": "0.125"}, False),
    ]


def test_a_form_that_asks_for_a_confirmation_needs_it(cast):
    cast.use("idea", variables=cast.variables[:1])
    cast.open()
    expert, path = Caller.of(cast, cast.experts[0]), "exercises/2/rounds/1/"
    entries = {"lowest": "10", "highest": "40", "best": "20", "confidence": "70"}
    answers = {"answers": [{"question": 1, "entries": entries}]}
    assert (
        expert("get", path)["confirmation"]
        in expert.refused("post", path, answers)[1]["body.confirmed"]
    )
    [judgment] = expert("post", path, {**answers, "confirmed": True})["judgments"]
    assert entries.items() <= judgment["entries"].items()


def test_a_secret_round_gives_staff_no_answer_after_it_closes(cast, api):
    cast.run_round()
    assert [each["expert_name"] for each in api.listed(ROUND + "submissions/")] == [
        "Synthetic A",
        "Synthetic B",
    ]
    cast.exercise.rounds.update(is_secret=True)
    assert api.listed(ROUND + "submissions/") == []


def test_one_expert_alone_is_pooled_to_their_own_quantiles_and_adopted(cast, api):
    cast.run_round()
    assert "exclude-9" in [each["name"] for each in api.listed("exercises/1/settings/")]
    _, problems = api.refused("post", "exercises/1/score/", {"settings": {"power": 2}})
    assert list(problems) == ["body.settings.power"]
    api("post", "exercises/1/score/", {"settings": {"weights": "equal", "exclude-9": True}})
    result = api("get", "analyses/1/result/")
    assert result["pooled"][0]["quantiles"] == pytest.approx(ANSWERS[0][2], rel=1e-12)
    [hep] = result["heps"]
    assert (hep["variable"], hep["value"]) == (3, pytest.approx(0.01, rel=1e-12))
    assert str(SEED_VALUE) in str(result["stored"])

    chosen = {"analysis": 1, "finding": hep["index"], "reason": "Why"}
    own = api("post", "register/3/adopt/", chosen)["adoption"]
    assert (own["shape"], own["p95"]) == ("own", pytest.approx(0.1, rel=1e-12))
    fitted = {**chosen, "value": 1e-4, "error_factor": 3}
    assert "body.value" in api.refused("post", "register/3/adopt/", fitted)[1]
    api("post", "register/3/adopt/", {**fitted, "shape": "lognormal"})
    assert api.listed("register/")[0]["adoption"]["p95"] == pytest.approx(3e-4)

    api("patch", "variables/1/", {"known": {"value": 5}})
    assert "true value of S1" in api("get", "analyses/1/")["stale"]
    assert "already ended" in api.refused("post", "analyses/1/cancel/")[1]["path"]


@pytest.mark.parametrize(("story", "kinds"), [("classical", 2), ("reliability", 5)])
def test_every_method_of_the_examples_is_read_answered_and_scored(cast, monkeypatch, story, kinds):
    # Seeds whose values the experts have seen cannot be asked again.
    monkeypatch.setattr("scoring.analyses.unseal_values", lambda actor, seeds: None)
    member = quick_example(account("Author"), story)
    api, answered = Caller.of(cast, member), set()
    for analysis in api.listed("analyses/"):
        assert api("get", f"analyses/{analysis['number']}/result/")["stored"]["result"]
    compared = any(len(each["results"]) > 1 for each in api.listed("register/"))
    assert compared == (story == "reliability")

    monkeypatch.setattr("scoring.analyses.dispatch", lambda pk: None)
    for exercise in member.study.exercises.all():
        path = f"exercises/{exercise.number}/"
        if exercise.scorable:
            settings = {each["name"]: each["value"] for each in api.listed(path + "settings/")}
            assert api("post", path + "score/", {"settings": settings})["status"] == "queued"
        last = exercise.last_closed_round
        given = last and api.listed(f"{path}rounds/{last.number}/submissions/?limit=1")
        if given and any(each["opens_round"] for each in api("get", path)["exits"]):
            number = api("post", path + "rounds/")["number"]
            interview = f"{path}rounds/{number}/interviews/{given[0]['expert']}/"
            answers = [
                {"question": q["position"], "entries": {i["name"]: i["value"] for i in q["inputs"]}}
                for q in api("get", interview)["questions"]
            ]
            again = api("post", interview, {"answers": answers, "confirmed": True})
            before, after = ([j["entries"] for j in s["judgments"]] for s in (given[0], again))
            assert after == before, exercise.title
            answered.add(exercise.method_name)
    assert len(answered) >= kinds


def test_a_file_is_imported_all_or_nothing(api):
    [problem] = api.upload({"bad.csv": TABLE.replace(b"2,5,6", b"2,x,6")}).json()["problems"]
    assert problem["place"] == "body.files"
    assert "bad.csv" in problem["cause"]
    assert Study.objects.count() == 1
    tied = {"table.csv": TABLE.replace(b"2,5,6", b"2,5,5")}
    asked, tie = api.upload(tied).json()["problems"]
    assert asked == {"place": "body.ties", "cause": "Tied quantiles: send omit or separate."}
    assert tie["place"] == "body.files"
    study = api.upload(tied, title="Imported", ties="separate").json()
    assert "set apart" in " ".join(study["import_notices"])
    [variable] = api.listed(f"{ROOT}studies/{study['key']}/variables/")
    assert (study["title"], variable["known"]["value"]) == ("Imported", 4)


def test_a_bundle_goes_out_and_comes_in(api):
    with undone():
        other = Cast("Moved")
        other.run_round()
        sender = Caller.of(other, other.facilitator)
        bundle = sender.send("post", "export/", {"format": "bundle"}).content
        events = sender.listed("events/")
    assert api.upload({"moved.zip": bundle}, is_bundle=True).json()["key"] == other.study.key
    assert api.listed(sender.base + "events/")[:-1] == events


@pytest.mark.parametrize("format", ["xlsx", "excalibur", "anduryl-json", "anduryl-csv"])
def test_each_format_goes_out_and_comes_in(cast, api, format):
    cast.run_round()
    file = api.send("post", "export/", {"format": format})
    assert isinstance(json.loads(file["Elicit-Losses"]), list)
    name = file["Content-Disposition"].split('"')[1]
    study = api.upload({name: file.content}).json()
    variables = api.listed(f"{ROOT}studies/{study['key']}/variables/")
    assert [each["known"] and each["known"]["value"] for each in variables] == [
        SEED_VALUE,
        4.5,
        None,
    ]
