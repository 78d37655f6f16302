import pytest

from elicit.bundle.exporting import export_bundle
from elicit.errors import Refused
from elicit.exchange.formats import read_study
from elicit.exchange.importing import import_study
from elicit.judgments.discussion import add_note, moderate_reasons
from elicit.judgments.items import save_item as save_exercise_item
from elicit.judgments.models import Judgment
from elicit.review.guarding import erase_member, name_custodian
from elicit.review.names import Names
from elicit.studies.items import save_item
from elicit.studies.members import Person, add_experts, edit_member
from elicit.studies.models import Candidate
from elicit.studies.variables import delete_variable
from elicit.text.sources import Source
from tests.bundle.files import Opened
from tests.cast import ANSWERS, SEED_VALUE, account, text

IMPORTED = b"""expert,variable,scale,realization,q5,q50,q95
Ngozi Okafor,walk,log,8,4,7,15
NGOZI OKAFOR,walk,log,8,6,10,12
"""


def test_a_bundle_without_names_has_none_in_any_field_and_verifies(cast):
    staff, (one, other) = cast.facilitator, cast.experts
    edit_member(staff, one, Person("Ngozi Okafor", "ngozi@example.org", "Harbour Lab", ("Chief",)))
    Candidate.objects.create(study=cast.study, name="Piet Jansen", member=other)
    cast.client(one)
    save_item(staff, "training", {"absent": "ngozi  okafor"})
    save_item(staff, "case", {"text": "The pumps trip."})
    save_item(staff, "comment-1", {"text": "The chief is wrong."}, action="review.commented")
    cast.open()
    cast.submit(one, ANSWERS[0], rationale="As Dr Okafor, I know.")
    cast.submit(other, ANSWERS[1], rationale="From the logs.")
    cast.close()
    cast.score()
    cast.score(group="Chief")

    review, full = Opened.of(staff), Opened.of(staff, "full")
    for words in ("okafor", "ngozi", "harbour", "chief", "jansen", "synthetic b", "group b", "@"):
        assert words in review.text.lower()
        assert words not in full.text.lower()
    assert "From the logs." in full.text
    assert "The pumps trip." in full.text
    assert cast.study.analyses.first().input_digest not in full.text
    assert {entry.date_time for entry in full.entries} == {(1980, 1, 1, 0, 0, 0)}

    personal = cast.study.events.filter(action__regex="^(link|terms)")
    assert {"link.minted", "terms.accepted"} <= {event.action for event in personal}
    for event in personal:
        kept = full["events"][event.sequence - 1]
        assert set(kept) == {"sequence", "version", "action", "previous", "hash", "veil"}

    found = full.verified()
    assert (found.faults, found.gathered, found.recomputed) == ([], [1], [1])
    assert "Analyses of a single group, whole: 2." in found.withheld
    full["analyses"][0]["stored_result"]["data"]["chosen"]["experts"][0]["info_all"] = 9
    assert full.verified().verdict == "failed"


def test_groups_stay_where_nobody_is_alone_in_theirs(cast):
    people = [Person("Somebody", groups=(f"Group {letter}",)) for letter in "AB"]
    add_experts(cast.facilitator, people)
    assert "Group A" in Opened.of(cast.facilitator, "full").text
    add_experts(cast.facilitator, [Person("In no group")])
    assert "Group A" not in Opened.of(cast.facilitator, "full").text


def test_the_notices_of_an_imported_file_are_left_out(cast):
    file = read_study([Source("okafor.csv", IMPORTED)])
    staff = import_study(account("Importer"), "Walks", file).facilitator
    assert "Okafor" in " ".join(staff.study.import_notices)
    full = Opened.of(staff, "full")
    assert "okafor" not in full.text.lower()
    assert full.verified().faults == []
    erase_member(staff, staff.study.members.experts().first())
    assert Opened.of(staff).verified().faults == []


def test_a_name_that_results_rest_on_is_refused(cast):
    save_exercise_item(cast.facilitator, cast.exercise, "estimate", {"source": "Synthetic A"})
    with pytest.raises(Refused, match="The item of entry 12 spells out an expert's name"):
        export_bundle(cast.facilitator, "full")
    assert "bundle.downloaded" not in cast.actions()


def test_no_draft_link_or_account_is_in_a_bundle(cast):
    token = cast.link(cast.experts[0]).strip("/").rpartition("/")[2]
    cast.open()
    cast.type(cast.experts[0], [(1, 9876.125, 9999)], rationale="Draft reason")
    cast.submit(cast.experts[1], ANSWERS[1])
    cast.close()
    cast.exercise.ideas.create(author=cast.experts[0], text="Not offered")
    bundle = Opened.of(cast.facilitator)
    hashed = cast.experts[0].links.get().token_hash
    password = cast.facilitator.user.password
    for secret in (token, hashed, password, "9876.125", "Draft reason", "Not offered"):
        assert secret not in bundle.text


def test_it_is_refused_while_the_viewer_may_not_see_all_of_it(cast):
    def download(member):
        return cast.client(member).post(cast.url("bundle"), {"level": "full"}, follow=True)

    assert "Known values are still sealed for you: S1 and S2." in text(download(cast.reviewer))
    cast.study.custodian = cast.colleague
    cast.study.save()
    assert "only the custodian can download" in text(download(cast.facilitator))
    cast.open()
    assert "Round 1 of “First exercise” is open" in text(download(cast.colleague))
    assert "bundle.downloaded" not in cast.actions()

    cast.submit(cast.experts[0], ANSWERS[0])
    cast.close()
    assert download(cast.reviewer)["Content-Type"] == "application/zip"
    last = cast.study.events.last()
    assert (last.action, last.actor) == ("bundle.downloaded", cast.reviewer.key)
    assert last.refs == {"level": "full"}


@pytest.mark.parametrize(
    "rationale",
    [
        "Here at Harbour Lab we saw it.",
        "Regards, Zoë",
        "ask dr muller",
        "Mül\u00adler said so.",
        "这是王伟的看法",
        "As the night chief, I know.",
    ],
)
def test_a_bundle_withholds_each_rationale_that_the_report_would_mask(cast, rationale):
    staff, (one, other) = cast.facilitator, cast.experts
    edit_member(staff, one, Person("Zoë Müller", "", "Harbour Lab", ("Night chief",)))
    edit_member(staff, other, Person("王伟"))
    assert Names.of(cast.study).found_in(rationale)
    cast.run_round(rationale=rationale)
    full = Opened.of(staff, "full")
    assert rationale not in full.text
    assert full.verified().faults == []


def test_what_was_moderated_or_kept_from_the_panel_stays_out_of_a_public_bundle(cast):
    staff = cast.facilitator
    save_item(staff, "training", {"present": [cast.experts[0].key], "held": "In the canteen"})
    cast.use("delphi")
    cast.run_round(rationale="As the only woman here")
    moderate_reasons(staff, cast.round, dict.fromkeys(Judgment.objects.all(), "From experience"))
    add_note(staff, cast.exercise, "", "Number 4 is the shift manager")
    while not cast.exercise.open_round:
        cast.advance()
    cast.submit(cast.experts[0], [(2000, 5500, 8000)], rationale="As the only woman here")
    cast.close()

    review, full = Opened.of(staff), Opened.of(staff, "full")
    for words in ("only woman", "shift manager", "canteen"):
        assert words in review.text
        assert words not in full.text
    assert "From experience" in full.text
    assert full.verified().faults == []


def test_deleting_a_seed_does_not_unseal_its_value(cast):
    name_custodian(cast.facilitator, cast.colleague)
    for seed in cast.variables[:2]:
        delete_variable(cast.facilitator, seed)
    blind = Opened.of(cast.facilitator)
    assert str(SEED_VALUE) not in blind.text
    assert "Sealed source" not in blind.text
    found = blind.verified()
    assert found.faults == []
    assert found.withheld == ["The sealed values of deleted variables, in entries 3 and 5."]
    assert str(SEED_VALUE) in Opened.of(cast.colleague).text


def test_a_reviewer_who_takes_the_names_is_recorded_as_opening_the_name_key(cast):
    cast.run_round()
    export_bundle(cast.reviewer, "full")
    assert "names.viewed" not in cast.actions()
    export_bundle(cast.reviewer, "review")
    assert cast.actions()[-2:] == ["names.viewed", "bundle.downloaded"]
