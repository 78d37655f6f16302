"""Lead an exercise through its protocol: advance, and set the item, the timer and the deadline."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta

from django.utils import timezone

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Question, Round
from elicit.judgments.protocols.machine import Exit
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, next_number


@contextmanager
def changing_exercise(
    actor: Member, exercise: Exercise, right: Right = Right.MANAGE
) -> Iterator[None]:
    """A change to an exercise as it now stands, which the live pages then show."""
    with changing(actor, right):
        exercise.refresh_from_db()
        yield
        exercise.touch()


def exits(exercise: Exercise) -> list[Exit]:
    """The ways on from the current phase, the usual one first."""
    following = len(exercise.rounds.all()) + 1
    return [
        replace(way, label=way.label.format(next=following))
        for way in exercise.phase.exits
        if way.when(exercise)
    ]


def advance(actor: Member, exercise: Exercise, *, to: str = "", step: int | None = None) -> None:
    """Leave the current phase, by its usual exit unless `to` names another.

    `step` is the step that the facilitator saw, so a double click or a colleague moves it once.
    """
    with changing_exercise(actor, exercise):
        if step not in (None, exercise.step):
            raise Refused(f"The exercise had already moved on, to “{exercise.phase.title}”.")
        way = next((way for way in exits(exercise) if to in ("", way.to)), None)
        if not way:
            raise Refused(f"There is no such way on from “{exercise.phase.title}”.")
        phase = exercise.protocol.phases[way.to]
        if obstacles := phase.obstacles(exercise):
            raise Refused(*(f"{obstacle.text}." for obstacle in obstacles))

        if round := exercise.open_round:
            _close_round(actor, round)
        exercise.phase_name, exercise.step = way.to, exercise.step + 1
        exercise.moved_at, exercise.timer_ends_at = timezone.now(), None
        if phase.asks:
            exercise.current_item = ""
        exercise.save()
        record(actor, "phase.changed", exercise=exercise.number, phase=way.to)
        if phase.reveals and (round := exercise.last_closed_round):
            _reveal_round(actor, round)
        if phase.asks:
            _open_round(actor, exercise, phase.asks(exercise))


def show_item(actor: Member, exercise: Exercise, subject: str) -> None:
    """Turn the room display and the experts' pages to one of the revealed questions."""
    with changing_exercise(actor, exercise):
        revealed = Question.objects.filter(round__exercise=exercise, round__is_revealed=True)
        if not revealed.filter(subject=subject).exists():
            raise Refused("That question has not been revealed.")
        exercise.current_item = subject
        exercise.save(update_fields=["current_item"])
        record(actor, "item.shown", exercise=exercise.number, subject=subject)


def set_timer(actor: Member, exercise: Exercise, minutes: int) -> None:
    """Show a countdown, or none for 0. It only advises: the facilitator advances."""
    with changing_exercise(actor, exercise):
        exercise.timer_ends_at = timezone.now() + timedelta(minutes=minutes) if minutes else None
        exercise.save(update_fields=["timer_ends_at"])
        action = "timer.started" if minutes else "timer.stopped"
        record(actor, action, exercise=exercise.number, minutes=minutes)


def set_deadline(actor: Member, exercise: Exercise, deadline: datetime | None) -> None:
    """After it, answers are refused, until it is moved or lifted."""
    with changing_exercise(actor, exercise):
        round = exercise.open_round
        if not round:
            raise Refused("No round is open.")
        if deadline and deadline <= timezone.now():
            raise Refused("That time has passed. Choose a later one, or close the round.")
        round.deadline = deadline
        round.save(update_fields=["deadline"])
        action = "deadline.set" if deadline else "deadline.lifted"
        record(actor, action, {"deadline": deadline and deadline.isoformat()}, **round.refs)


def _open_round(actor: Member, exercise: Exercise, questions: list[Question]) -> None:
    days = exercise.options.days
    deadline = timezone.now() + timedelta(days=days) if days else None
    round = exercise.rounds.create(
        number=next_number(exercise.rounds), deadline=deadline, is_secret=exercise.phase.is_secret
    )
    for position, question in enumerate(questions, 1):
        question.round, question.position = round, position
    Question.objects.bulk_create(questions)
    known = exercise.variables.exclude(known=None)
    content = {
        "questions": [[question.subject, question.stored_definition] for question in questions],
        "deadline": deadline and deadline.isoformat(),
        # The commitment. Like all content, these enter the chain as salted digests.
        "plan": exercise.plan,
        "known values": sorted(map(list, known.values_list("number", "known__value"))),
    }
    record(actor, "round.opened", content, **round.refs)


def _close_round(actor: Member, round: Round) -> None:
    round.closed_at = timezone.now()
    round.save(update_fields=["closed_at"])
    record(actor, "round.closed", **round.refs)


def _reveal_round(actor: Member, round: Round) -> None:
    if not round.is_revealed:
        round.is_revealed = True
        round.save(update_fields=["is_revealed"])
        record(actor, "round.revealed", **round.refs)
