"""How far each expert has come. It tells who is done, and never what they answered."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count

from elicit.accounts.models import PersonalLink
from elicit.judgments.models import Draft, Round, Submission
from elicit.judgments.queries import latest_by_expert, with_details
from elicit.studies.access import Right, require
from elicit.studies.models import Member


@dataclass(frozen=True)
class Status:
    """`tone` picks the badge's look: none, working, done or attention."""

    text: str
    tone: str = ""


@dataclass(frozen=True)
class Progress:
    expert: Member
    status: Status
    submission: Submission | None
    has_begun: bool

    @property
    def is_done(self) -> bool:
        return self.submission is not None and not self.submission.awaits_confirmation

    @property
    def needs_reminder(self) -> bool:
        return not self.is_done and not self.expert.declined_at


def invitations(viewer: Member, members: Iterable[Member]) -> dict[Member, Status]:
    require(viewer, Right.SEE_PROGRESS)
    links = PersonalLink.objects.filter(member__study=viewer.study)
    ever = set(links.values_list("member", flat=True))
    valid = set(links.valid().values_list("member", flat=True))
    opened = set(links.exclude(opened_at=None).values_list("member", flat=True))

    def status(member: Member) -> Status:
        if member.user_id:
            return Status("Joined", "done")
        if member.declined_at:
            return Status("Declined", "attention")
        if member.pk in ever - valid:
            return Status("Link expired or revoked", "attention")
        if member.accepted_terms == viewer.study.terms_digest:
            return Status("Consented", "done")
        if member.pk in opened:
            return Status("Opened, terms not accepted", "attention")
        return (
            Status("Link not opened yet", "working") if member.pk in ever else Status("No link yet")
        )

    return {member: status(member) for member in members}


def round_progress(viewer: Member, round: Round) -> list[Progress]:
    experts = list(round.exercise.panel.select_related("identity"))
    invited = invitations(viewer, experts)
    submitted = latest_by_expert(with_details(round.submissions.all()))
    total = round.questions.count()
    drafts = (
        Draft.objects.filter(question__round=round)
        .exclude(entries={}, abstained=False)
        .values("expert")
    )
    begun = dict(drafts.annotate(n=Count("question", distinct=True)).values_list("expert", "n"))

    def status(expert: Member) -> Status:
        if submission := submitted.get(expert.pk):
            if submission.origin != Submission.Origin.INTERVIEW:
                return Status("Submitted", "done")
            return Status(
                submission.provenance, "attention" if submission.awaits_confirmation else "done"
            )
        if expert.pk in begun and not expert.declined_at:
            return Status(f"Answering: {begun[expert.pk]} of {total}", "working")
        return (
            Status("Consented, not started", "working")
            if invited[expert].tone == "done"
            else invited[expert]
        )

    rows = [
        Progress(e, status(e), submitted.get(e.pk), e.pk in begun or e.pk in submitted)
        for e in experts
    ]
    return sorted(rows, key=lambda row: row.expert.identity.name.casefold())
