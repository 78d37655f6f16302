"""The nominal group for ideas: write them, offer them in turn, merge them, adopt the winners."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.methods.ballot import SUBJECT, Ballot
from elicit.judgments.models import Exercise, Idea, Question
from elicit.judgments.phases import changing_exercise
from elicit.judgments.protocols.machine import Obstacle
from elicit.studies.access import Right, may
from elicit.studies.models import Member, Variable, next_number
from elicit.studies.variables import add_factor, add_variables, spare_codes

LONGEST_IDEA = 500

USES = ("query", "task", "factor")


def own_ideas(expert: Member, exercise: Exercise) -> QuerySet[Idea]:
    return exercise.ideas.filter(author=expert, number=None)


def listed_ideas(exercise: Exercise) -> QuerySet[Idea]:
    return exercise.ideas.filter(number__isnull=False, merged_into=None)


def whose_turn(exercise: Exercise) -> Member | None:
    """Turns go round by number. None once everybody has passed since the last offer."""
    panel = list(exercise.panel.select_related("identity"))
    latest_first = list(exercise.turns.select_related("expert").reverse())
    passed = {turn.expert for turn in takewhile(lambda turn: turn.passed, latest_first)}
    last = (latest_first[0].expert.number or 0) if latest_first else 0
    waiting = [expert for expert in panel if expert not in passed]
    return min(waiting, key=lambda e: ((e.number or 0) <= last, e.number), default=None)


def write_idea(expert: Member, exercise: Exercise, text: str) -> None:
    """Also during the round robin, when others' ideas prompt new ones."""
    with _during(expert, exercise, "own_ideas", "round_robin"):
        exercise.ideas.get_or_create(author=expert, text=_checked(text), number=None)


def discard_idea(expert: Member, exercise: Exercise, key: str) -> None:
    with _during(expert, exercise, "own_ideas", "round_robin"):
        own_ideas(expert, exercise).filter(key=key).delete()


def take_turn(actor: Member, exercise: Exercise, turn: int, key: str = "") -> None:
    """Offer one of one's own ideas, or pass. A facilitator can pass for somebody who is away.

    `turn` is the count of turns that the page saw, so a double tap takes one turn.
    """
    with _during(actor, exercise, "round_robin"):
        expert = whose_turn(exercise)
        if not expert or turn != exercise.turns.count() or (actor.is_expert and actor != expert):
            raise Refused("That turn is over.")
        if not key:
            record(actor, "turn.passed", exercise=exercise.number, member=expert.key)
        elif idea := own_ideas(actor, exercise).filter(key=key).first():
            _put_on_list(actor, idea, "idea.offered")
        else:
            raise Refused("That idea is no longer among yours.")
        exercise.turns.create(expert=expert, passed=not key)


def list_idea(actor: Member, exercise: Exercise, text: str, originals: Sequence[int] = ()) -> None:
    """Add an idea that was spoken or, with `originals`, merge or reword those into it."""
    with _during(actor, exercise, "round_robin", "idea_list"):
        if actor.is_expert:
            raise PermissionDenied
        merged = list(listed_ideas(exercise).filter(number__in=originals))
        if len(merged) != len(set(originals)):
            raise Refused("One of those ideas has since been merged. Tick them again.")
        text = _checked(text or "; ".join(idea.text for idea in merged))
        if not merged and listed_ideas(exercise).filter(text=text).exists():
            raise Refused("That idea is on the list already.")
        idea = Idea(exercise=exercise, author=actor, text=text)
        _put_on_list(
            actor, idea, "idea.merged" if merged else "idea.offered", originals=sorted(originals)
        )
        idea.originals.set(merged)


def adopt_ideas(actor: Member, exercise: Exercise, numbers: Sequence[int], use: str) -> int:
    """Make variables or factors of ideas, in the order given. Each idea is adopted once."""
    with changing_exercise(actor, exercise):
        free = {idea.number: idea for idea in listed_ideas(exercise).filter(adopted_as="")}
        ideas = [free[number] for number in dict.fromkeys(numbers) if number in free]
        if exercise.is_running or not ideas:
            raise Refused("Finish the exercise, then tick the ideas to adopt.")
        codes = spare_codes(actor.study.variables.values_list("code", flat=True))
        for idea in ideas:
            if use == "factor":
                add_factor(actor, idea.text, f"Voted for in “{exercise.title}”")
                idea.adopted_as = "a performance shaping factor"
            else:
                scale = Variable.Scale.TASK if use == "task" else Variable.Scale.UNIFORM
                variable = Variable(code=next(codes), text=idea.text, scale=scale)
                add_variables(actor, [(variable, None)])
                idea.adopted_as = f"variable {variable.code}"
            idea.save(update_fields=["adopted_as"])
            record(actor, "idea.adopted", exercise=exercise.number, idea=idea.number, use=use)
        return len(ideas)


def needs_ideas(exercise: Exercise) -> list[Obstacle]:
    enough = listed_ideas(exercise).count() >= 2
    return [] if enough else [Obstacle("Put at least two ideas on the list")]


def ballot_question(exercise: Exercise) -> list[Question]:
    choices = tuple((str(idea.number), idea.text) for idea in listed_ideas(exercise))
    options = exercise.options
    ballot = Ballot(
        code="Vote", text=options.prompt, choices=choices, places=min(options.votes, len(choices))
    )
    return [Question(subject=SUBJECT, stored_definition=ballot.dump())]


@contextmanager
def _during(actor: Member, exercise: Exercise, *screens: str) -> Iterator[None]:
    with changing_exercise(actor, exercise, Right.ANSWER if actor.is_expert else Right.MANAGE):
        if not may(actor, Right.SEE_EXERCISE, exercise):
            raise PermissionDenied
        if exercise.phase.screen not in screens:
            raise Refused(
                f"The group has moved on to “{exercise.phase.title}”, so this was not saved."
            )
        yield


def _put_on_list(actor: Member, idea: Idea, action: str, **refs: list[int]) -> None:
    idea.number = next_number(idea.exercise.ideas)
    idea.save()
    record(
        actor, action, {"text": idea.text}, exercise=idea.exercise.number, idea=idea.number, **refs
    )


def _checked(text: str) -> str:
    text = " ".join(text.split())
    if not 0 < len(text) <= LONGEST_IDEA:
        raise Refused(f"Write an idea in 1 to {LONGEST_IDEA} characters.")
    return text
