"""Experts check their rationales for self-identification before release."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from elicit.judgments.answers import redact_rationale
from elicit.report.rationales import yet_to_check
from tests.audit.faults import first_fault
from tests.cast import ANSWERS, text
from tests.report.reading import give_names, report


def test_an_expert_erases_one_rationale_and_confirms_the_rest(cast):
    give_names(cast)
    expert, other = cast.experts
    cast.open()
    own = cast.submit(expert, ANSWERS[0][:1], rationale="I run Northwind Nuclear")
    theirs = cast.submit(other, ANSWERS[1][:1], rationale="Their reason")
    staff = cast.client(cast.facilitator)
    assert "holds a panel member's" not in text(staff.get(cast.url("report")))
    cast.close()
    page = text(staff.get(cast.url("report")))
    assert "2 experts have not checked" in page
    assert "holds a panel member's affiliation" in page
    assert "Northwind" not in text(cast.client(cast.reviewer).get(cast.url("report")))

    client, url = cast.client(expert), reverse("rationales", args=[expert.key])
    home = reverse("expert_home", args=[expert.key])
    assert "Check my reasons" in text(client.get(home))
    page = text(client.get(url))
    assert "It holds your affiliation" in page
    assert "Their reason" not in page

    client.post(url, {"erase": f"{theirs.number}-1"})
    with pytest.raises(PermissionDenied):
        redact_rationale(expert, theirs.judgments.get(), "Not mine")
    client.post(url, {"erase": f"{own.number}-1"})
    shown = report(cast, "review")
    assert "I run" not in shown
    assert "Their reason" in shown
    assert first_fault(cast.study) is None
    assert "Check my reasons" not in text(client.get(home))

    cast.client(other).post(reverse("rationales", args=[other.key]), {"seen": theirs.number})
    assert cast.actions()[-1] == "rationales.checked"
    assert "not checked" not in text(staff.get(cast.url("report")))


def test_a_check_covers_only_what_had_been_written(cast):
    expert = cast.experts[0]
    cast.run_round(rationale="First")
    cast.client(expert).post(reverse("rationales", args=[expert.key]), {"seen": 999_999})
    assert expert not in yet_to_check(cast.facilitator)
    cast.run_round(rationale="First")
    assert expert not in yet_to_check(cast.facilitator)
    cast.run_round(rationale="Second")
    assert expert in yet_to_check(cast.facilitator)
