"""A blind study, and the erasure of a name."""

import pytest
from django.apps import apps

from elicit.bundle.checking import faults_in
from elicit.errors import Refused
from elicit.review.commitments import departures
from elicit.studies.models import KnownValue
from scoring.analyses import stale_reasons
from tests.cast import SEED_VALUE, text
from tests.pages import send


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
        send(cast.client(cast.facilitator), cast.url("erasure"), person=member.key, is_sure="on")
    tables = (model for model in apps.get_models() if model._meta.label != "accounts.User")
    stored = str([list(model.objects.values()) for model in tables])
    assert "Synthetic A" in stored
    assert [
        each for each in ("Synthetic B", "b@example.org", "Reviewer of") if each in stored
    ] == []
    assert (faults_in(cast.study), stale_reasons([analysis])) == ([], {})
    assert signer.get(cast.url("review")).status_code == 404
    assert expert.get(f"/expert/{cast.experts[1].key}/").status_code == 404
