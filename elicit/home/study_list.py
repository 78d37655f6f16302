"""Where each of a person's studies stands, in as many queries for one study as for many."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Exists, OuterRef, Subquery

from elicit.accounts.models import User
from elicit.audit.models import Event
from elicit.studies.models import Member, Study
from elicit.studies.studies import memberships
from elicit.text.display import count
from scoring.models import Analysis


@dataclass(frozen=True)
class Listed:
    member: Member
    stage: str
    tone: str
    detail: str
    last_entry_at: datetime


def listed_studies(user: User) -> list[Listed]:
    """Newest first."""
    done = Analysis.objects.filter(study=OuterRef("study"), status=Analysis.Status.DONE)
    last = Event.objects.filter(study=OuterRef("study")).reverse().values("at")[:1]
    own = memberships(user).annotate(has_results=Exists(done), last_entry_at=Subquery(last))
    return [
        Listed(each, *_standing(each.study, each.has_results), each.last_entry_at)
        for each in own.prefetch_related("study__exercises__rounds")
    ]


def _standing(study: Study, has_results: bool) -> tuple[str, str, str]:
    exercises = list(study.exercises.all())
    panels = [each for each in exercises if not each.is_sheet]
    running = [each for each in panels if each.is_running]
    finished = sum(each.has_started and not each.is_running for each in panels)
    tally = f"{finished} of {count(len(panels), 'exercise')} finished." if finished else ""
    if study.is_locked:
        return "Signed", "", tally
    for exercise in running:
        if round := exercise.open_round:
            return "Round open", "working", f"Round {round.number} of “{exercise.title}”."
    if running:
        stage = ("Paused", "") if study.is_archived else ("In progress", "working")
        return *stage, f"“{running[0].title}” is at “{running[0].phase.title}”."
    if has_results:
        return "Has results", "done", tally
    return ("Answers in", "", tally) if finished else ("Not started", "", "")
