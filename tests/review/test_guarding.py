"""A blind study, and the erasure of a name."""

import pytest
from django.apps import apps

from elicit.bundle.checking import faults_in
from elicit.errors import Refused
from elicit.judgments.models import Judgment
from elicit.lifecycle.copying import Wanted, copy_study
from elicit.review.comments import add_comment
from elicit.review.commitments import departures
from elicit.review.guarding import name_custodian
from elicit.review.signing import last_change, sign
from elicit.studies.models import KnownValue
from scoring.analyses import stale_reasons
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.pages import send
from tests.report.reading import give_names, report, words


def erasure_of(cast, member):
    return f"{cast.url('erasure')}?person={member.key}"


def test_only_the_custodian_sees_or_changes_values_while_a_panel_works(cast):
    client = cast.client(cast.facilitator)
    send(client, cast.url("blinding"), custodian=cast.colleague.key)
    url = cast.url("variable", 1)
    send(client, url, text="Reworded")
    assert "only its custodian can enter" in text(send(client, url, value="5"))
    assert "Only the custodian can change the role" in text(send(client, url, role="training"))
    assert KnownValue.objects.get(variable__code="S1").value == SEED_VALUE
    assert str(SEED_VALUE) in text(cast.client(cast.colleague).get(cast.url("variables")))
    cast.run_round()
    assert str(SEED_VALUE) in text(client.get(cast.url("variables")))
    closed = cast.round
    cast.open()
    cast.round = closed
    with pytest.raises(Refused, match="only the custodian can score"):
        cast.score()
    send(client, cast.url("blinding"), reason="The custodian has left")
    assert "blinding was ended" in departures(cast.facilitator)[-1]


def test_erasure_leaves_no_name_and_the_chain_and_results_as_they_were(cast):
    cast.run_round()
    analysis, reviewer = cast.score(), cast.reviewer
    expert, signer = cast.client(cast.experts[1]), cast.client(reviewer)
    send(signer, cast.url("review"), meaning="accepted")
    for member in (cast.experts[1], reviewer):
        send(cast.client(cast.facilitator), erasure_of(cast, member), is_sure="on")
    tables = (model for model in apps.get_models() if model._meta.label != "accounts.User")
    stored = str([list(model.objects.values()) for model in tables])
    assert "Synthetic A" in stored
    assert [
        each for each in ("Synthetic B", "b@example.org", "Reviewer of") if each in stored
    ] == []
    assert (faults_in(cast.study), stale_reasons([analysis])) == ([], {})
    assert signer.get(cast.url("review")).status_code == 404
    assert expert.get(f"/expert/{cast.experts[1].key}/").status_code == 404


def test_values_entered_before_the_blinding_are_said_to_have_been_seen(cast):
    name_custodian(cast.facilitator, cast.colleague)
    cast.run_round()
    told = "Before that, every facilitator could see 2 true values."
    assert told in text(cast.client(cast.reviewer).get(cast.url("commitments")))
    assert told in words(report(cast, "summary"))


def test_erasure_in_a_signed_study_does_not_bring_a_withheld_name_to_light(cast):
    give_names(cast)
    zelda, other = cast.experts
    cast.study.candidates.create(name="Zelda Quarrington")
    cast.open()
    cast.submit(zelda, ANSWERS[0], rationale="Quarrington saw it on nights")
    cast.submit(other, ANSWERS[1], rationale="From the drills")
    cast.close()
    add_comment(cast.reviewer, "Ask\nQuarrington")
    comment = cast.study.events.last().sequence
    sign(cast.reviewer, "accepted", "", seen=last_change(cast.study))
    client, url = cast.client(cast.facilitator), erasure_of(cast, zelda)
    page = text(client.get(url))
    assert "Quarrington saw it on nights" in page
    assert f"seems to name them, in entry {comment}." in page

    send(client, url, is_sure="on")
    shown = words(report(cast, "full"))
    assert "Quarrington" not in shown
    assert "From the drills" in shown
    assert "Classical model Individual 2 1" in shown  # The panel that answered, and its rounds.
    assert cast.study.candidates.get().name == "Erased candidate"
    assert faults_in(cast.study) == []


def test_erasure_spares_an_unticked_rationale_and_shows_no_sealed_one(cast):
    give_names(cast)
    zelda, other = cast.experts
    cast.run_round(rationale="At Northwind Nuclear")
    cast.open()
    cast.submit(zelda, ANSWERS[0], rationale="Sealed, by Quarrington")
    client, url = cast.client(cast.facilitator), erasure_of(cast, zelda)
    assert "Sealed, by" not in text(client.get(url))
    client.post(url, {"is_sure": "on"})
    left = set(Judgment.objects.values_list("submission__expert", "rationale"))
    assert left == {
        (zelda.pk, "At Northwind Nuclear"),
        (other.pk, "At Northwind Nuclear"),
        (zelda.pk, ""),
    }


def test_the_erasure_page_leads_to_a_copy_that_holds_the_name(cast):
    copy = copy_study(cast.facilitator, Wanted(title="Again", with_experts=True)).study
    twin, client = copy.members.get(identity__name="Synthetic A"), cast.client(cast.facilitator)
    page = client.get(cast.url("erasure"), {"person": cast.experts[0].key})
    address = cast.url("erasure").replace(cast.study.key, copy.key)
    assert f'href="{address}?person={twin.key}">Again</a>' in text(page)
