"""A study is made and exported, its making undone, and the bundle imported as if elsewhere."""

from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.audit.chain import record
from elicit.bundle.checking import faults_in
from elicit.bundle.tables import TABLES
from elicit.judgments.answers import redact_rationale
from elicit.judgments.models import Judgment
from elicit.judgments.phases import advance
from elicit.results.planning import plan_scoring
from elicit.review.guarding import erase_member, name_custodian
from elicit.review.signing import last_change, reopen, sign
from elicit.studies.items import save_item
from elicit.studies.models import Candidate, Study
from scoring.analyses import request_check, request_recomputation, stale_reasons
from scoring.methods.classical import Request, Settings
from tests.audit.faults import first_fault
from tests.bundle.files import Opened, sha256, undone
from tests.cast import Cast, account, signed_in, text
from tests.examples.making import quick_example

# Accounts, credentials, and what is no part of the record.
NOT_BUNDLED = {"User", "ApiToken", "Tries", "PersonalLink", "Draft", "Presence", "Part"}
# A new field goes into every bundle. Before listing it here, decide whether it can name an expert
# (withholding.py), which entry settles it (replay/), and whether the format needs a new version.
FIELDS = """
study: key title purpose terms minutes is_example import_notices variables_made created_at
    custodian is_locked is_archived;
events: sequence version at actor action refs digests previous hash;
contents: event name salt text;
members: key role number groups accepted_terms declined_at removed_at;
identities: member name email affiliation is_erased;
candidates: key name affiliation background is_outsider nominated_by decision reason member;
variables: number position code text conditions left_open seed_class criterion level unit role
    scale levels lower upper overshoot_below overshoot_above is_unsealed;
known_values: variable value source error_factor;
factors: number name source;
documents: subject value author event;
attachments: number variable name description media_type data is_withdrawn event;
exercises: number title method_name protocol_name stored_options stored_plan every_variable
    every_expert phase_name step moved_at current_item chosen_variables chosen_experts;
rounds: exercise number opened_at deadline closed_at is_revealed is_secret;
questions: round position subject variable stored_definition;
submissions: round expert author origin event confirmation;
judgments: submission question value abstained rationale redacted moderated was_moderated;
practice_answers: expert subject stored_definition value;
items: exercise subject stored_definition value note author event;
comments: exercise subject author is_note dissenter text event;
ideas: exercise author text number merged_into adopted_as;
turns: exercise expert passed;
analyses: number exercise parent repeats round as_of method_name requested_by requested_at basis
    choice anchors stored_input input_digest stored_settings is_long status progress
    engine_version stored_result error finished_at is_released;
adoptions: task analysis finding stored_distribution origins reason author event
"""


def upload(user, data):
    file = SimpleUploadedFile("study.zip", data)
    return signed_in(user).post(reverse("bundle_import"), {"file": file}, follow=True)


def import_and_export_again(before):
    user = account("Importer")
    assert "the study is imported" in text(upload(user, before.packed()))
    member = user.memberships.get()
    assert member.role == "facilitator"
    assert (first_fault(member.study), faults_in(member.study)) == (None, [])
    after = Opened.of(member)
    *kept, imported, downloaded = after["events"]
    assert kept == before["events"]
    assert (imported["action"], downloaded["action"]) == ("bundle.imported", "bundle.downloaded")
    for name, rows in before.documents.items():
        if name.startswith("tables/") and name != "tables/events.json":
            new = (member.key, imported["sequence"])
            own = ("key", "member", "event")
            old = [row for row in after.documents[name] if not any(row.get(f) in new for f in own)]
            assert old == rows, name
    return member, after


def test_no_model_or_field_is_forgotten():
    ours = [m for m in apps.get_models() if m.__module__.startswith(("elicit.", "scoring."))]
    assert {model.__name__ for model in ours} - NOT_BUNDLED == {t.model.__name__ for t in TABLES}
    listed = [each.split() for each in FIELDS.split(";")]
    assert {table.name: {field.name for field in table.fields} for table in TABLES} == {
        name.rstrip(":"): set(fields) for name, *fields in listed
    }


def assert_recomputes(member, before, after):
    assert stale_reasons(member.study.analyses.all()) == {}
    found = after.verified()
    assert found.verdict == "verified"
    assert found.recomputed == [row["number"] for row in before["analyses"]]
    assert found.gathered == [row["number"] for row in before["analyses"] if not row["parent"]]
    return found


def test_the_classical_example_moves_whole(cast):
    with undone():
        before = Opened.of(quick_example(account("Author"), "classical"))
    member, after = import_and_export_again(before)
    assert_recomputes(member, before, after)


def test_the_reliability_example_moves_whole(cast):
    with undone():
        staff = quick_example(account("Author"), "reliability")
        session = staff.study.exercises.filter(method_name="slim").first()
        cast.facilitator, cast.exercise, own = staff, session, cast.facilitator
        cast.advance(to="questionnaire")
        levels = ("Disagree", "Agree", "Strongly agree")
        for expert, level in zip(session.panel, levels, strict=False):
            answer = {f"statement{n}": level for n in range(1, 6)}
            secret = cast.submit(expert, [answer], author=staff, rationale="Secret remark").number
        advance(staff, session)
        before = Opened.of(staff)
    assert own.study == Study.objects.get()
    assert len(before["adoptions"]) == 6
    assert "Secret remark" not in before.text
    assert "Strongly agree" not in str(before["contents"] + before["judgments"])
    assert "My views were heard.,1,1,0,1,0," in before.manifest["secret_round_counts"][0]["csv"]

    member, after = import_and_export_again(before)
    found = assert_recomputes(member, before, after)
    assert f"secret round, in entries {secret - 2}, {secret - 1} and {secret}." in found.withheld[0]


def test_a_signed_study_moves_with_its_papers_and_stays_locked(cast):
    with undone():
        far = Cast("Faraway")
        staff, study = far.facilitator, far.study
        plan_scoring(staff, far.exercise, Settings(weights="equal"))
        far.run_round(rationale="Because")
        redact_rationale(staff, Judgment.objects.first(), "It names somebody")
        check = request_check(staff, far.score(), Request(kind="seeds"))
        request_recomputation(staff, study.analyses.get(pk=check.pk))
        name_custodian(staff, far.colleague)
        sign(far.colleague, "prepared", "", seen=last_change(study))
        reopen(staff, "Papers to add")
        erase_member(staff, far.experts[1])
        save_item(staff, "case", {"text": "The pumps trip."})
        first = Candidate.objects.create(study=study, name="Zoe", member=far.experts[0])
        Candidate.objects.create(study=study, name="Abe", nominated_by=first)
        event = record(staff, "attachment.added", {"sha256": sha256("Plan")}, attachment=1)
        study.attachments.create(number=1, name="plan.txt", data=b"Plan", event=event)
        reviewer = far.reviewer
        sign(reviewer, "accepted", "", seen=last_change(study))
        assert Opened.of(reviewer, "full").verified().faults == []
        before = Opened(far.client(reviewer).post(far.url("bundle"), {"level": "review"}).content)

    member, after = import_and_export_again(before)
    assert member.study.is_locked
    assert member.study.custodian.identity.name == "Colleague of Faraway"
    former = member.study.members.get(key=reviewer.key)
    assert (former.identity.name, former.user) == ("Reviewer of Faraway", None)
    assert after.verified().recomputed == [1, 2, 3]
    assert after.files["attachments/1"] == b"Plan"
    after.files["attachments/1"] = b"Another plan"
    assert after.verified().faults == [
        f"Attachment 1 differs from entry {event.sequence} in: file."
    ]


def test_a_bundle_that_is_not_whole_imports_nothing(cast):
    with undone():
        far = Cast("Faraway")
        files = {level: Opened.of(far.facilitator, level).packed() for level in ("review", "full")}
    for level, change, refusal in [
        ("full", lambda bundle: None, "Ask for the review bundle."),
        ("review", lambda bundle: bundle["known_values"][1].update(value=5), "variable 2 (S2)"),
        ("review", lambda bundle: bundle["identities"].pop(), "lacks the name of a member"),
        ("review", lambda bundle: bundle["study"][0].update(key="a/b"), "“key” holds a value"),
        ("review", lambda bundle: bundle["members"][0].update(groups=None), "“groups” holds"),
    ]:
        change(bundle := Opened(files[level]))
        assert refusal in text(upload(cast.facilitator.user, bundle.packed()))
        assert Study.objects.count() == 1


def test_a_study_is_not_imported_twice(cast):
    page = upload(account("Importer"), Opened.of(cast.facilitator).packed())
    assert "“Alarm study” is already on this installation" in text(page)
    assert cast.study.members.count() == 3
