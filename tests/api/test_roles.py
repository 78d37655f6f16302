"""Every call under every role, and what must not come out of any."""

import re
from itertools import product

from django.urls import get_resolver

from elicit.review.guarding import name_custodian
from elicit.studies.models import Study
from tests.api.calls import RULE_OF, Caller, operations
from tests.test_access import (
    ACCOUNT,
    CLOSED_ANSWER,
    DRAFT,
    FACILITATOR,
    NAME,
    OPEN_ANSWER,
    OTHER_STUDY,
    OWNER,
    REVIEWER,
    SEED,
    STAFF,
    leaks,
)


def expected(name, who):
    rule = RULE_OF[name]
    if who == "nobody" or (rule == OWNER) != who.endswith("expert"):
        return 401
    if who == "outside expert":  # They are in their own study, which has no second round.
        return 404 if name in ("expert_read_form", "expert_submit") else "done"
    if rule in (ACCOUNT, OWNER, who) or (rule == STAFF and who in (FACILITATOR, REVIEWER)):
        return "done"
    return 403 if who in (FACILITATOR, REVIEWER) else 404


def all_that_is_given(world, who, skip=()):
    values, seen = world.everything() | {"exercise": [1, 2], "variable": [1, 3]}, []
    for name, (_, path) in world.operations.items():
        keys = re.findall(r"{(\w+)}", path) or ["study"]
        for chosen in product(*(values[key] for key in keys)) if name not in skip else ():
            response = world.attempt(who, name, **dict(zip(keys, chosen, strict=True)))
            assert response.status_code < 500
            seen.append(response.content.decode() + str(response.headers))
    return "\n".join(seen)


def test_every_call_is_in_the_schema_and_has_a_rule():
    _, resolver = get_resolver().namespace_dict["api"]
    views = [each.callback.cls for each in resolver.url_patterns if each.name]
    handlers = [m for view in views for m in view.http_method_names if hasattr(view, m)]
    assert len(views) == len(resolver.url_patterns) - 1  # All but the unknown address.
    assert len(handlers) == len(operations())
    assert set(operations()) == set(RULE_OF)


def test_every_call_under_every_role(world):
    wrong = []
    for name, who in product(world.operations, world.callers):
        response = world.attempt(who, name)
        outcome = "done" if response.status_code < 300 else response.status_code
        assert "no-store" in response["Cache-Control"]
        if outcome != expected(name, who):
            wrong.append((name, who, outcome, response.content[:200]))
        if response.new_events and (outcome != "done" or world.operations[name][0] == "get"):
            wrong.append((name, who, "wrote an event"))
    assert wrong == []


def test_a_signed_study_refuses_every_change_but_guarding_its_people(world):
    Study.objects.filter(pk=world.cast.study.pk).update(is_locked=True)
    guarding = {"members_remove", "members_make_link", "members_revoke_links"}
    guarding |= {"studies_copy", "studies_archive", "studies_unarchive", "studies_delete"}
    for name, (method, _) in world.operations.items():
        if method != "get" and RULE_OF[name] in (FACILITATOR, OWNER):
            response = world.attempt("expert" if RULE_OF[name] == OWNER else FACILITATOR, name)
            if name in guarding:
                assert response.status_code < 300, name
            else:
                assert (response.json()["code"], response.new_events) == ("locked", 0), name


def test_an_expert_gets_no_seed_value_no_other_answer_and_no_other_study(world):
    given = all_that_is_given(world, "expert")
    assert "My reason" in given
    assert leaks(given, SEED, CLOSED_ANSWER, OPEN_ANSWER, DRAFT, NAME, OTHER_STUDY) == []
    assert leaks(given, ('"seed"', "S1")) == []


def test_a_facilitator_gets_closed_answers_and_seed_values_but_nothing_open(world):
    given = all_that_is_given(world, "facilitator")
    assert all(secret in given for secret in (*CLOSED_ANSWER, *NAME, SEED[0], SEED[-1]))
    assert leaks(given, OPEN_ANSWER, DRAFT, OTHER_STUDY) == []


def test_a_reviewer_gets_no_seed_value_while_a_round_is_open_and_no_name(world):
    given = all_that_is_given(world, "reviewer", skip=["members_name_key"])
    assert all(secret in given for secret in CLOSED_ANSWER)
    assert leaks(given, SEED, OPEN_ANSWER, DRAFT, NAME, OTHER_STUDY) == []

    api = world.callers["reviewer"]
    assert api("get", "exercises/1/rounds/2/")["submitted"] is None
    [sealed] = [each for each in api.listed("events/") if each["number"] == world.sealed.number]
    assert {key for key, value in sealed.items() if value} == {"number", "at", "text", "hash"}
    assert api("get", "variables/1/")["is_sealed"]
    world.cast.close()
    assert api("get", "variables/1/")["known"]["value"] == float(SEED[0])
    assert {"number": 9, "name": NAME[0]} in api("post", "name-key/")
    assert world.cast.actions()[-1] == "names.viewed"


def test_a_blind_facilitator_gets_no_seed_value_and_an_edit_keeps_it(world):
    name_custodian(world.cast.facilitator, world.cast.colleague)
    assert leaks(all_that_is_given(world, "facilitator"), SEED) == []
    world.callers["facilitator"]("patch", "variables/1/", {"text": "Reworded", "known": None})
    custodian = Caller.of(world.cast, world.cast.colleague)
    assert custodian("get", "variables/1/")["known"]["value"] == float(SEED[0])


def test_an_interview_is_sealed_from_other_facilitators(world):
    own, other = world.callers["facilitator"], Caller.of(world.cast, world.cast.colleague)
    interview = f"exercises/1/rounds/2/interviews/{world.mine.key}/"
    own("post", interview, world.body("judgments_submit"))
    assert [each["origin"] for each in own.listed("exercises/1/rounds/2/submissions/")] == [
        "interview"
    ]
    assert other.listed("exercises/1/rounds/2/submissions/") == []
    assert other.refused("get", interview)[0] == "refused"


def test_a_result_that_gives_away_an_anchor_is_sealed_while_a_panel_is_at_work(cast, api):
    anchors = [{"role": "seed", "known": {"value": hep}} for hep in (0.0731, 0.000219)]
    tasks = [{"code": f"A{n}", "text": "Task", "scale": "task", **a} for n, a in enumerate(anchors)]
    api("post", "variables/", tasks)
    cast.use("individual", "paired")
    cast.open()
    expert, path = Caller.of(cast, cast.experts[0]), "exercises/2/rounds/1/"
    [asked] = expert("get", path)["questions"]
    assert sorted(task["code"] for task in asked["tasks"]) == ["A0", "A1", "T1"]
    assert leaks(str(asked), ("0.0731", "0.000219", "seed")) == []
    order = ["variable-4", "variable-3", "variable-5"]
    entries = {
        pair["name"]: min((each["value"] for each in pair["choices"]), key=order.index)
        for pair in asked["inputs"]
        if pair["choices"]
    }
    for member in cast.experts:
        Caller.of(cast, member)("post", path, {"answers": [{"question": 1, "entries": entries}]})
    cast.close()
    api("post", "exercises/2/score/", {})
    reviewer = Caller.of(cast, cast.reviewer)
    assert "0.0731" in str(reviewer("get", "analyses/1/result/"))
    cast.open()
    assert "sealed" in reviewer.refused("get", "analyses/1/result/")[1]["path"]
    assert [each["results"] for each in reviewer.listed("register/")] == [[]]
