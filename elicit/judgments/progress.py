"""How far each expert has come. It tells who is done, and never what they answered."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count

from elicit.accounts.models import PersonalLink
from elicit.judgments.models import Draft, Exercise, Round, Submission
from elicit.judgments.queries import last_submissions
from elicit.studies.access import Right, require
from elicit.studies.models import Member
from elicit.text.display import count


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
    has_changes: bool

    @property
    def is_done(self) -> bool:
        return self.submission is not None and not (
            self.submission.awaits_confirmation or self.has_changes
        )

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


def exercise_progress(viewer: Member, exercise: Exercise) -> list[Progress]:
    """In the open round, if there is one; else how far each has come in joining."""
    experts = list(exercise.panel.select_related("identity"))
    invited, round = invitations(viewer, experts), exercise.open_round
    submitted = {each.expert_id: each for each in last_submissions(round)} if round else {}
    begun = _begun(round) if round else _ideas_written(exercise)
    pending = Draft.objects.filter(question__round=round, is_pending=True).values_list(
        "expert", "author"
    )
    changed = {
        e for e, author in pending if e in submitted and author in (e, submitted[e].author_id)
    }

    def status(expert: Member) -> Status:
        if expert.pk in changed:
            return Status("Submitted, then changed", "attention")
        if submission := submitted.get(expert.pk):
            if submission.origin != Submission.Origin.INTERVIEW:
                return Status("Submitted", "done")
            return Status(
                submission.provenance, "attention" if submission.awaits_confirmation else "done"
            )
        if expert.pk in begun and not expert.declined_at:
            return Status(begun[expert.pk], "working")
        if round and invited[expert].tone == "done":
            return Status("Not started")
        return invited[expert]

    rows = [
        Progress(
            e, status(e), submitted.get(e.pk), e.pk in begun or e.pk in submitted, e.pk in changed
        )
        for e in experts
    ]
    return sorted(rows, key=lambda row: row.expert.identity.name.casefold())


def _begun(round: Round) -> dict[int, str]:
    total = round.questions.count()
    drafts = Draft.objects.filter(question__round=round).exclude(entries={}, abstained=False)
    counts = drafts.values_list("expert").annotate(n=Count("question", distinct=True))
    return {expert: f"Answering: {n} of {total}" for expert, n in counts}


def _ideas_written(exercise: Exercise) -> dict[int, str]:
    if exercise.last_closed_round:
        return {}
    counts = exercise.ideas.order_by().values_list("author").annotate(n=Count("pk"))
    return {author: f"{count(n, 'idea')} written" for author, n in counts}
