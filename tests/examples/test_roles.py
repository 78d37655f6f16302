import re

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse

from elicit.accounts.models import PersonalLink, User
from elicit.bundle.checking import faults_in
from elicit.bundle.importing import import_bundle
from elicit.examples.roles import take_seat
from elicit.examples.stories import STORIES, on_offer
from elicit.studies.access import variables_with_open_values
from elicit.studies.members import Person, add_staff, join_as_staff, remove_member
from elicit.studies.models import Role
from elicit.studies.seats import seats_of
from scoring.analyses import stale_reasons
from tests.bundle.files import Opened, undone
from tests.cast import account, entries, signed_in, text
from tests.examples.making import bare_example, quick_example
from tests.pages import address, send

ANSWERS = {"classical": entries((10, 20, 40)), "reliability": {"hep": "0.01"}}


def page(study, name, *arguments):
    return reverse(name, args=[study.key, *arguments])


def switch(client, study, role):
    return client.post(page(study, "example_role"), {"role": role}, follow=True)


def shown_role(response):
    found = re.search(r'name="role" value="(\w+)" aria-current', text(response))
    return found and found[1]


@pytest.mark.parametrize("name", STORIES)
def test_the_owner_answers_as_the_expert_and_signs_as_the_reviewer(cast, name):
    accounts = User.objects.count()
    owner = quick_example(cast.facilitator.user, name)
    study, client, seats = owner.study, signed_in(owner.user), seats_of(owner)
    expert, reviewer = seats[Role.EXPERT], seats[Role.REVIEWER]
    in_sight = variables_with_open_values(reviewer)
    assert in_sight >= set(study.variables.exclude(known=None).values_list("pk", flat=True))

    home = switch(client, study, "expert")
    assert (address(home), shown_role(home)) == (
        reverse("expert_home", args=[expert.key]),
        "expert",
    )
    for kind in ("feedback", "receipts"):
        url = re.search(rf'href="([^"]+/{kind}/[^"]+)"', text(home))[1]
        assert client.get(url).status_code == 200
    turn = study.exercises.get(title=STORIES[name].your_turn.title)
    for position in (1, 2):
        url = reverse("answer:question", args=[expert.key, turn.number, 1, position])
        send(client, url, **ANSWERS[name])
    receipt = send(client, reverse("answer:review", args=[expert.key, turn.number, 1]))
    assert "/receipts/" in address(receipt)
    assert not stale_reasons(study.analyses.all())
    assert variables_with_open_values(reviewer) >= in_sight - {each.pk for each in turn.variables}

    overview = switch(client, study, "reviewer")
    assert shown_role(overview) == "reviewer"
    assert "The story of this example" in text(overview)
    people = text(client.get(page(study, "people")))
    assert "Expert 3" in people
    assert "Synthetic A" not in people
    assert client.get(page(study, "study_edit")).status_code == 403
    send(client, page(study, "comments"), text="Why this panel?")
    client.post(page(study, "recompute"), {"analysis": 1})
    send(client, page(study, "review"), meaning="accepted")

    acts = ("member.played", "answers.submitted", "review.commented", "review.recomputed")
    since = study.events.get(action="study.example_made").sequence
    done = study.events.filter(sequence__gt=since, action__in=(*acts, "study.signed"))
    assert list(
        dict.fromkeys((each.action, each.actor, each.refs.get("member")) for each in done)
    ) == [
        ("member.played", owner.key, expert.key),
        ("answers.submitted", expert.key, expert.key),
        ("member.played", owner.key, reviewer.key),
        ("review.commented", reviewer.key, None),
        ("review.recomputed", reviewer.key, None),
        ("study.signed", reviewer.key, None),
    ]
    record = text(client.get(page(study, "record")))
    assert f"{owner.user.name} (as reviewer) signed the study" in record
    assert f"{owner.user.name} took the seat of Expert 3" in record

    assert "Nothing is open to answer. The study is signed" in text(switch(client, study, "expert"))
    assert shown_role(switch(client, study, "facilitator")) == "facilitator"
    assert "Synthetic A" in text(client.get(page(study, "people")))
    send(client, page(study, "reopen"), reason="To try again")
    assert "Round 2 is open" in text(switch(client, study, "expert"))
    assert faults_in(study) == []
    assert (User.objects.count(), expert.links.count()) == (accounts, 1)


def assert_no_switch(member, status=403):
    client, before = signed_in(member.user), member.study.events.count()
    assert "See it as" not in text(client.get(page(member.study, "overview")))
    assert {switch(client, member.study, role).status_code for role in Role.values} == {status}
    assert member.study.events.count() == before
    with pytest.raises(PermissionDenied):
        take_seat(member, Role.REVIEWER)


def test_a_real_study_has_no_seats(cast):
    assert_no_switch(cast.facilitator)
    assert_no_switch(cast.reviewer)
    cast.study.is_example = True
    cast.study.save()
    assert_no_switch(cast.facilitator)


def test_only_the_owner_switches_and_only_by_a_post(bare):
    study, url = bare.study, page(bare.study, "example_role")
    for role in (Role.FACILITATOR, Role.REVIEWER):
        guest = add_staff(bare, Person("Guest"), role)
        join_as_staff(guest, account(f"Guest {role}"))
        assert_no_switch(guest)
    assert switch(signed_in(account("Outsider")), study, "reviewer").status_code == 404
    assert Client().post(url, {"role": "expert"}).url.startswith(reverse("sign_in"))
    client = signed_in(bare.user)
    assert client.get(url, {"role": "expert"}).status_code == 405
    assert switch(client, study, "custodian").status_code == 400
    assert not PersonalLink.objects.filter(member__study=study).exists()


def test_an_imported_example_has_no_seats_even_for_who_joins_as_its_maker(cast):
    with undone():
        maker = bare_example(account("Maker"))
        bundle = Opened.of(maker).read()
    importer = import_bundle(account("Importer"), bundle)
    assert importer.study.is_example
    assert_no_switch(importer)
    former = importer.study.members.get(key=maker.key)
    join_as_staff(former, account("Successor"))
    assert_no_switch(former)
    assert on_offer(former.user) == list(STORIES.values())


def test_a_seat_is_held_in_one_study_and_one_browser(bare, cast):
    client = signed_in(bare.user)
    switch(client, bare.study, "reviewer")
    assert client.get(page(bare.study, "study_edit")).status_code == 403
    assert client.get(page(cast.study, "study_edit")).status_code == 200
    assert signed_in(bare.user).get(page(bare.study, "study_edit")).status_code == 200


def test_a_seat_that_is_removed_or_really_taken_is_lost_at_once(bare):
    client, seats = signed_in(bare.user), seats_of(bare)
    assert shown_role(switch(client, bare.study, "reviewer")) == "reviewer"
    join_as_staff(seats[Role.REVIEWER], account("Real reviewer"))
    remove_member(bare, seats[Role.EXPERT])
    assert shown_role(client.get(page(bare.study, "overview"))) == "facilitator"
    for role in ("reviewer", "expert"):
        refused = switch(client, bare.study, role)
        assert f"{role} was removed, or is now a real person" in text(refused)
        assert shown_role(refused) == "facilitator"


def test_a_removed_owner_loses_the_reviewers_seat(bare):
    client = signed_in(bare.user)
    switch(client, bare.study, "reviewer")
    remove_member(add_staff(bare, Person("Colleague"), Role.FACILITATOR), bare)
    assert client.get(page(bare.study, "overview")).status_code == 404
