"""Presence, and what an expert's page must know to notice that the exercise has moved."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from urllib.parse import urlencode

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from elicit.judgments.models import Exercise, Presence, Round
from elicit.judgments.protocols.declared import PROTOCOLS
from elicit.studies.access import Right, may
from elicit.studies.models import Member, Study

NOTE_PRESENCE_EVERY = timedelta(seconds=8)
AWAY_AFTER = timedelta(seconds=20)


@dataclass(frozen=True)
class Pulse:
    """`lead` is the live exercise that moved last, with its step; the rest is the page's own."""

    lead: str
    step: str = ""
    version: str = ""
    shown: str = ""


def pulse_of(expert: Member, exercise: Exercise | None) -> Pulse:
    leading = leading_exercise(expert)
    lead = f"{leading.number}.{leading.step}" if leading else ""
    if not exercise:
        return Pulse(lead)
    round = exercise.open_round
    # A change of the panel can pass the turn on, and a deadline passes by itself.
    version = f"{exercise.version}.{exercise.panel.count()}.{int(bool(round and round.is_overdue))}"
    if not exercise.is_running:
        version += f".{int(has_news(expert))}"
    return Pulse(lead, str(exercise.step), version, exercise.current_item)


def has_news(expert: Member) -> bool:
    """Whether their own page holds feedback, or a round that they have not answered."""
    own = Q(exercise__every_expert=True) | Q(exercise__chosen_experts=expert)
    rounds = Round.objects.filter(own, exercise__study=expert.study_id, closed_at=None)
    released = expert.study.analyses.filter(is_released=True).defer("stored_input", "stored_result")
    return rounds.exclude(submissions__expert=expert).exists() or any(
        may(expert, Right.SEE_FEEDBACK, each) for each in released
    )


def follow_url(expert: Member, exercise: Exercise | None, **more: str) -> str:
    arguments = [expert.key, *([exercise.number] if exercise else [])]
    query = urlencode({**asdict(pulse_of(expert, exercise)), **more})
    return f"{reverse('follow', args=arguments)}?{query}"


def leading_exercise(expert: Member) -> Exercise | None:
    live = [name for name, protocol in PROTOCOLS.items() if protocol.is_live]
    started = Exercise.objects.filter(study=expert.study_id, protocol_name__in=live, step__gt=0)
    own = started.filter(Q(every_expert=True) | Q(chosen_experts=expert))
    return own.order_by("-moved_at").first()


def note_presence(expert: Member) -> None:
    """Most polls only read, which keeps a full room from queueing for the database."""
    now = timezone.now()
    if not Presence.objects.filter(member=expert, seen_at__gt=now - NOTE_PRESENCE_EVERY).exists():
        Presence.objects.bulk_create(
            [Presence(member=expert, seen_at=now)],
            update_conflicts=True,
            unique_fields=["member"],
            update_fields=["seen_at"],
        )


def present(study: Study) -> set[int]:
    recent = Presence.objects.filter(member__study=study, seen_at__gt=timezone.now() - AWAY_AFTER)
    return set(recent.values_list("member", flat=True))
