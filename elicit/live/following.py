"""Presence, and what an expert's page must know to notice that the exercise has moved."""

from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import Case, Exists, Func, IntegerField, OuterRef, QuerySet, Subquery, When
from django.urls import reverse
from django.utils import timezone

from elicit.judgments.models import Exercise, Presence, Round, Submission
from elicit.prepared import prepared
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


class Following:
    """An expert's exercises as they stand, read in one query, since a room polls all the time."""

    def __init__(self, expert: Member) -> None:
        self.expert = expert
        # `Any`, for the annotations.
        self._own: dict[int, Any] = {
            each.number: each for each in _own_exercises(expert.pk, timezone.now())
        }
        for exercise in self._own.values():
            exercise.study = expert.study

    def exercise(self, number: int) -> Exercise | None:
        """None unless the expert is on its panel."""
        return self._own.get(number)

    def has_open_round(self, exercise: Exercise) -> bool:
        return bool(self._own[exercise.number].is_open)

    @property
    def leading(self) -> Exercise | None:
        """The live exercise that moved last."""
        live = [each for each in self._own.values() if each.step and each.protocol.is_live]
        return max(live, key=lambda each: each.moved_at, default=None)

    def pulse(self, exercise: Exercise | None) -> Pulse:
        """`exercise` is as the page shows it, which may be older than what is read here."""
        lead = f"{leading.number}.{leading.step}" if (leading := self.leading) else ""
        if not exercise:
            return Pulse(lead)
        now = self._own.get(exercise.number)
        # A change of the panel can pass the turn on, and a deadline passes by itself.
        panel, is_overdue = (now.panel_size, now.is_overdue) if now else (0, False)
        version = f"{exercise.version}.{panel}.{int(is_overdue)}"
        if not exercise.is_running:
            version += f".{int(has_news(self.expert))}"
        return Pulse(lead, str(exercise.step), version, exercise.current_item)

    def note_presence(self) -> None:
        """Most polls only read, which keeps a full room from queueing for the database."""
        now, expert = timezone.now(), self.expert
        known = list(self._own.values()) or _presence(expert.pk)
        if known and known[0].seen_at and known[0].seen_at > now - NOTE_PRESENCE_EVERY:
            return
        if not Presence.objects.filter(member=expert).update(seen_at=now):
            Presence.objects.bulk_create(
                [Presence(member=expert, seen_at=now)], ignore_conflicts=True
            )

    def url(self, exercise: Exercise | None, **more: str) -> str:
        arguments = [self.expert.key, *([exercise.number] if exercise else [])]
        query = urlencode({**asdict(self.pulse(exercise)), **more})
        return f"{reverse('follow', args=arguments)}?{query}"


def has_news(expert: Member) -> bool:
    """Whether their own page holds feedback, or a round that they have not answered."""
    released = expert.study.analyses.filter(is_released=True).defer("stored_input", "stored_result")
    return bool(_unanswered_round(expert.pk)) or any(
        may(expert, Right.SEE_FEEDBACK, each) for each in released
    )


def follow_url(expert: Member, exercise: Exercise | None, **more: str) -> str:
    return Following(expert).url(exercise, **more)


def present(study: Study) -> set[int]:
    recent = Presence.objects.filter(member__study=study, seen_at__gt=timezone.now() - AWAY_AFTER)
    return set(recent.values_list("member", flat=True))


@prepared
def _own_exercises(expert: int, now: datetime) -> QuerySet[Exercise]:
    open_round = Round.objects.filter(exercise=OuterRef("pk"), closed_at=None)
    experts = Member.objects.current().experts().order_by()
    everyone = experts.filter(study=OuterRef("study"))
    chosen = Exercise.chosen_experts.through.objects.filter(
        exercise=OuterRef("pk"), member__removed_at=None
    )
    return (
        Exercise.objects.with_panel()
        .asking(expert)
        .annotate(
            seen_at=Subquery(Presence.objects.filter(member=expert).values("seen_at")),
            is_open=Exists(open_round),
            is_overdue=Exists(open_round.filter(deadline__lte=now)),
            panel_size=Case(When(every_expert=True, then=_count(everyone)), default=_count(chosen)),
        )
    )


def _count(rows: QuerySet[Any]) -> Subquery:
    return Subquery(rows.values(count=Func("pk", function="COUNT", output_field=IntegerField())))


@prepared
def _unanswered_round(expert: int) -> QuerySet[Round]:
    answered = Submission.objects.filter(expert=expert).values("round")
    own = Round.objects.filter(exercise__in=Exercise.objects.asking(expert), closed_at=None)
    return own.exclude(pk__in=answered).only("pk")[:1]


@prepared
def _presence(expert: int) -> QuerySet[Presence]:
    return Presence.objects.filter(member=expert)
