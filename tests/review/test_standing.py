"""What the overview, the record and the report say of a review."""

import pytest
from django.urls import reverse

from elicit.procedure.notes import resume_step, skip_step
from elicit.procedure.outline import STEPS
from elicit.review.comments import add_comment
from elicit.review.signing import last_change, reopen, sign, standing
from elicit.studies.models import Study
from tests.cast import text
from tests.needs import ROOT
from tests.report.reading import report, words


def test_the_gravest_signature_in_force_gives_the_standing(cast):
    found = []
    for signer, meaning in (
        (cast.facilitator, "prepared"),
        (cast.reviewer, "accepted"),
        (cast.reviewer, "rejected"),
        (cast.reviewer, "reserved"),
    ):
        sign(signer, meaning, "A seed changed", seen=last_change(cast.study))
        found.append(standing(cast.study))
    refused = "Not accepted by a reviewer"
    assert found == [
        "Signed by a facilitator, and by no reviewer",
        "Accepted by a reviewer",
        refused,
        refused,
    ]
    client = cast.client(cast.facilitator)
    assert f"Standing {refused}" in words(report(cast, "summary"))
    assert refused in text(client.get(cast.url("overview")))
    assert "do not accept it, for the reasons stated. A seed changed" in text(
        client.get(cast.url("record"))
    )
    reopen(cast.facilitator, "To answer")
    assert standing(cast.study) == "Not signed"


def test_a_comment_shows_on_the_others_overview_until_it_is_answered(cast):
    def is_told():
        pages = (
            cast.client(m).get(cast.url("overview")) for m in (cast.facilitator, cast.reviewer)
        )
        return ["1 comment for you" in text(page) for page in pages]

    add_comment(cast.reviewer, "Why so wide?")
    assert is_told() == [True, False]
    add_comment(cast.facilitator, "Few seeds.", reply_to=1)
    assert is_told() == [False, True]
    assert "Few seeds." in report(cast, "review")
    assert "Few seeds." not in report(cast, "full")


def test_skipped_and_open_steps_are_told_in_words(cast):
    assert "Neither done nor skipped" not in report(cast, "summary")
    skip_step(cast.facilitator, STEPS[7], "Nobody was free")
    shown = words(report(cast, "summary"))
    assert "Neither done nor skipped: step 1, case structure; step 2, target variables;" in shown
    assert "step 8, dry run" not in shown
    resume_step(cast.facilitator, STEPS[7])
    page = text(cast.client(cast.reviewer).get(cast.url("record")))
    for told in (
        "skipped step 8 (dry run).",
        "Reason: Nobody was free",
        "up step 8 (dry run) again",
    ):
        assert told in page


@pytest.mark.parametrize(("variable", "entries"), [(1, 2), (3, 0)])
def test_a_variables_record_holds_the_answers_to_it(cast, variable, entries):
    cast.use("individual", variables=cast.variables[:2])
    cast.run_round()
    page = text(cast.client(cast.reviewer).get(cast.url("record"), {"variable": variable}))
    assert page.count("submitted answers") == entries


def test_imported_answers_are_not_said_to_have_kept_a_commitment(cast):
    client = cast.client(cast.facilitator)
    with (ROOT / "docs/examples/quantiles.csv").open("rb") as file:
        client.post(reverse("import"), {"files": [file]})
    key = Study.objects.exclude(pk=cast.study.pk).get().key
    page = text(client.get(reverse("commitments", args=[key])))
    assert "Answers were imported" in page
    assert "Kept" not in page
