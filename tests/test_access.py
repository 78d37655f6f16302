"""Every route under every role. A route with no rule here, or in api/test_roles.py, fails."""

import re
from itertools import product

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from elicit.accounts.models import User
from elicit.evidence.simulator.content import Trials
from elicit.evidence.worksheet import create_sheet
from elicit.judgments.models import Draft
from elicit.procedure.attachments import add_attachment
from elicit.procedure.candidates import Nomination, save_candidate
from elicit.procedure.notes import add_target
from elicit.register.adoptions import adopt
from elicit.review.guarding import name_custodian
from elicit.studies.members import Person, add_experts, remove_member
from elicit.studies.models import Role
from elicit.studies.studies import Brief, edit_study
from scoring.analyses import release_feedback
from scoring.methods.distributions import Lognormal
from tests.cast import ANSWERS, SEED_VALUE, Cast, entries, signed_in, text

PUBLIC, ACCOUNT, STAFF, FACILITATOR, REVIEWER, OWNER = (
    "public", "account", "staff", "facilitator", "reviewer", "the expert named",
)  # fmt: skip
RULES = {
    PUBLIC: """studies health setup sign_in sign_out password_forgotten password_reset join
        sign_in_code api_docs api_schema manual manual_page manual_file""",
    ACCOUNT: "example import bundle_import study_new password_change two_steps api_tokens",
    STAFF: """overview record variables variables_csv people exercises exercise round submission
        preview preview_question preview_playback results results_compare analysis analysis_status
        analysis_table analysis_chart analysis_section movement tally_csv primer_preview step
        analysis_json evidence sheet register register_task
        review recompute commitments comments guide_step attachments attachment
        elicitation_document report bundle export""",
    FACILITATOR: """study_edit variable_add variables_paste variable_values variable variable_row
        variables_import experts_import
        variable_move variable_delete experts_add staff_add person person_remove links_issue
        links_revoke exercise_new exercise_edit advance moderate room redact
        interview:start interview:question interview:save interview:review analysis_new
        analysis_cancel show_item timer deadline staff_comment pass_turn list_idea adopt_ideas
        feedback_release analysis_act step_playback staff_dissent slim_group slim_tasks
        slim_factors slim_factor slim_starters slim_enough slim_technique which_method
        answers_import check_new reopen blinding erasure plan guide_save guide_skip target
        candidate candidates_seat candidate_erase attachment_add attachment_withdraw
        document_finalise study_settings study_copy study_archive study_unarchive study_delete
        dependence_pairs dependence_switch
        sheet_new sheet_edit update_hep adopt adoption_withdraw borrow_anchor""",
    REVIEWER: "name_key",
    "the owner of an example": "example_role",
    OWNER: """terms expert_leave expert_home expert_start receipt answer:start answer:question
        answer:save answer:review stage follow comment idea primer practice practice_playback
        feedback dissent background expert_attachment rationales""",
}
DOWNLOADS = """queries seeds scores schemes groups pools answers input curves
    pooled weights ranges curve"""
REVIEWING = ("name_key", "review", "recompute", "comments", "bundle", "report")
RULE_OF = {name: rule for rule, names in RULES.items() for name in names.split()}

# Planted where only some may look. Each is given in every way that a page might write it.
SEED = (str(SEED_VALUE), "7390", "7392", "Sealed source")
CLOSED_ANSWER = ("6543.25", "Closed reason")
OPEN_ANSWER = ("8765.75", "Open reason")
DRAFT = ("9876.125", "Draft reason")
NAME = ("Synthetic B", "b@example.org")
OTHER_STUDY = ("Faraway",)


def routes(patterns=None, prefix="", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(entry.pattern)
        if getattr(entry, "namespace", None) == "api":
            continue
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, path, inner)
        else:
            yield f"{namespace}{entry.name}", re.findall(r"<(?:\w+:)?(\w+)>", path)


class World:
    """A scored round, a second one open, and another study. Expert B's answers are planted."""

    def __init__(self, cast):
        self.cast, (self.mine, self.theirs) = cast, cast.experts
        cast.open()
        self.own = cast.submit(self.mine, ANSWERS[0], rationale="My reason")
        planted = [(6000, 6543.25, 7000), *ANSWERS[1][1:]]
        self.closed = cast.submit(self.theirs, planted, rationale="Closed reason")
        cast.close()
        release_feedback(cast.facilitator, cast.score())
        cast.score(weights="equal")
        cast.open()
        self.sealed = cast.submit(self.theirs, [(1, 8765.75, 9000)], rationale="Open reason")
        cast.type(self.theirs, [(1, 9876.125, 9999)], rationale="Draft reason")

        self.sheet = create_sheet(cast.facilitator, "simulator", "Drills", Trials())
        add_attachment(cast.facilitator, "notes.txt", b"Notes", "Some notes")
        add_target(
            cast.facilitator, {"name": "Time", "matters": "", "existing": "None", "unused": ""}
        )
        self.candidate = save_candidate(cast.facilitator, Nomination(name="Nominee"))

        self.elsewhere = Cast("Faraway")
        self.elsewhere.run_round()
        far = self.elsewhere
        adopt(
            far.facilitator,
            far.variables[2],
            far.score(),
            0,
            Lognormal(median=0.01, error_factor=3),
            reason="Faraway",
        )
        gone = cast.staff(Role.FACILITATOR, "Removed")
        remove_member(cast.facilitator, gone)
        self.clients = {
            "nobody": Client(),
            "outsider": self.elsewhere.client(self.elsewhere.facilitator),
            "removed": signed_in(gone.user),
            "outside expert": self.elsewhere.client(self.elsewhere.experts[0]),
            "other expert": cast.client(self.theirs),
            "expert": cast.client(self.mine),
            "reviewer": cast.client(cast.reviewer),
            "facilitator": cast.client(cast.facilitator),
        }

    def usual(self):
        return {
            "study": [self.cast.study.key],
            "expert": [self.mine.key],
            "person": [self.mine.key],
            "submission": [self.own.number],
            "round": [2],
            "section": ["answer"],
            "token": ["unknown"],
            "uidb64": ["x"],
            **{name: [1] for name in ("exercise", "variable", "position", "analysis")},
            "name": ["scores"],
            "subject": ["weights"],
            "factor": ["factor-1"],
            "sheet": [self.sheet.number],
            "editor": ["estimate"],
            "task": [3],
            "attachment": [1],
            "target": [1],
            "candidate": [self.candidate.key],
        }

    def everything(self):
        """Every id that could be put into an address, whoever it belongs to."""
        return {
            **self.usual(),
            "study": [self.cast.study.key, self.elsewhere.study.key],
            "expert": [self.mine.key, self.theirs.key, self.elsewhere.experts[0].key],
            "person": [self.mine.key, self.theirs.key],
            "submission": [self.own.number, self.closed.number, self.sealed.number],
            "round": [1, 2],
            "section": [
                "answer",
                "ranges",
                "weights",
                "curves",
                "schemes",
                "checks",
                "inputs",
                "variable",
                "rounds",
            ],
            "name": DOWNLOADS.split(),
        }

    def visit(self, who, method, url, **options):
        """One request whose changes are undone, so that the walk's order does not matter."""
        client = Client()
        client.cookies.load({key: c.value for key, c in self.clients[who].cookies.items()})
        with transaction.atomic():
            before = self.cast.study.events.count()
            response = getattr(client, method)(url, **options)
            response.new_events = self.cast.study.events.count() - before
            transaction.set_rollback(True)
        return response

    def all_that_is_shown(self, who, skip=()):
        seen = []
        for name, url in addresses(self.everything()):
            if name not in skip:
                query = {"of": 1, "kind": "seeds", "run": [1, 2]}
                seen.append(self.visit(who, "get", url, data=query, follow=True))
                seen.append(self.visit(who, "post", url, data={"version": 0, **entries((1, 2, 3))}))
        for response in seen:
            del response["Content-Length"]  # It can happen to equal a secret number.
        whole = "\n".join(text(response) + str(response.headers) for response in seen)
        # So can the digits in a hash, a token or a fraction of a second.
        return re.sub(r"\b(?=\w*[a-z])[0-9A-Za-z]{32,}|(?<=:\d\d)\.\d{6}", "", whole)


def addresses(values):
    for name, parameters in routes():
        for chosen in product(*(values[parameter] for parameter in parameters)):
            yield name, reverse(name, kwargs=dict(zip(parameters, chosen, strict=True)))


def outcome(response):
    if response.status_code == 302 and response.url.startswith("/sign-in/?next="):
        return "sign in"
    return {403: "forbidden", 404: "not found"}.get(response.status_code, "admitted")


def expected(rule, who):
    has_account = who in ("outsider", "removed", "reviewer", "facilitator")
    if rule == OWNER:
        return "admitted" if who == "expert" else "not found"
    if not has_account:
        return "sign in"
    if rule in (ACCOUNT, who) or (rule == STAFF and who in (FACILITATOR, REVIEWER)):
        return "admitted"
    return "forbidden" if who in (FACILITATOR, REVIEWER) else "not found"


def leaks(shown, *secrets):
    # Hashes, keys and tokens are random, and now and then hold a planted number by chance.
    words = re.sub(r"\b(?=\w*[A-Za-z])(?=\w*\d)\w{8,}\b|\b\d{8}\b|\.\d{6,}", "", shown)
    return [secret for group in secrets for secret in group if secret in words]


@pytest.fixture
def world(cast):
    return World(cast)


def test_every_route_has_a_rule():
    assert {name for name, _ in routes()} == set(RULE_OF)


def test_every_route_under_every_role(world):
    wrong = []
    for (name, url), who, method in product(
        addresses(world.usual()), world.clients, ("get", "post")
    ):
        response = world.visit(who, method, url)
        assert response.status_code < 500
        assert "no-store" in response["Cache-Control"]
        if RULE_OF[name] != PUBLIC and outcome(response) != expected(RULE_OF[name], who):
            wrong.append((name, who, method, outcome(response)))
        may_write = who in ("facilitator", "expert") or (who == "reviewer" and name in REVIEWING)
        if response.new_events and not (method == "post" and may_write):
            wrong.append((name, who, method, "wrote an event"))
    assert wrong == []


def test_an_expert_gets_no_seed_value_no_other_answer_and_no_other_study(world):
    shown = world.all_that_is_shown("expert")
    assert "My reason" in shown
    assert leaks(shown, SEED, CLOSED_ANSWER, OPEN_ANSWER, DRAFT, NAME, OTHER_STUDY) == []


def test_a_facilitator_sees_closed_answers_and_seed_values_but_nothing_open(world):
    shown = world.all_that_is_shown("facilitator")
    assert all(secret in shown for secret in (*CLOSED_ANSWER, *NAME, SEED[0], SEED[-1]))
    assert leaks(shown, OPEN_ANSWER, DRAFT, OTHER_STUDY) == []


def test_a_reviewer_sees_no_seed_value_while_a_round_is_open_and_no_name(world):
    shown = world.all_that_is_shown("reviewer", skip=["name_key"])
    assert all(secret in shown for secret in CLOSED_ANSWER)
    assert leaks(shown, SEED, OPEN_ANSWER, DRAFT, NAME, OTHER_STUDY) == []
    assert "Sealed until its round closes" in shown

    world.cast.close()
    assert str(SEED_VALUE) in text(world.clients["reviewer"].get(world.cast.url("variables")))


def test_a_blind_facilitator_sees_no_seed_value_while_a_round_is_open(world):
    name_custodian(world.cast.facilitator, world.cast.colleague)
    assert leaks(world.all_that_is_shown("facilitator"), SEED) == []


def test_the_name_key_is_given_on_request_and_logged(cast):
    response = cast.client(cast.reviewer).post(cast.url("name_key"))
    assert "Synthetic B" in text(response)
    assert cast.actions()[-1] == "names.viewed"


def test_an_interview_is_sealed_from_other_facilitators(cast):
    cast.open()
    submission = cast.submit(cast.experts[0], ANSWERS[0], author=cast.facilitator)
    url = cast.url("submission", submission.number)
    assert cast.client(cast.facilitator).get(url).status_code == 200
    assert cast.client(cast.colleague).get(url).status_code == 404


def test_no_account_has_powers_beyond_its_memberships():
    assert not {"is_superuser", "is_staff"} & {field.name for field in User._meta.get_fields()}


def test_an_expert_off_the_panel_or_without_consent_cannot_answer(cast):
    cast.exercise.every_expert = False
    cast.exercise.save()
    cast.exercise.chosen_experts.set(cast.experts)
    cast.open()
    [bystander] = add_experts(cast.facilitator, [Person("Synthetic C")])
    member = cast.client(cast.experts[0])

    def save(client, expert):
        url = reverse("answer:save", args=[expert.key, 1, 1, 1])
        return client.post(url, {"version": 0, "q5": "1"})

    assert save(cast.client(bystander), bystander).status_code == 404
    edit_study(cast.facilitator, Brief(title="Alarm study", terms="Other terms"))
    assert save(member, cast.experts[0]).url == reverse("terms", args=[cast.experts[0].key])
    assert not Draft.objects.exists()
