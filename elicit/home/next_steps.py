"""Where a study stands, and what its facilitator should do next."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import chain

from django.db.models import Q
from django.urls import reverse

from elicit.examples.stories import story_of
from elicit.judgments.models import Exercise, Submission
from elicit.judgments.progress import exercise_progress
from elicit.procedure.document import uses_seeds
from elicit.studies.models import Member, Variable
from elicit.text.display import count
from scoring.models import Analysis

FEWEST_ANCHORS = 2


@dataclass(frozen=True)
class Step:
    title: str
    state: str
    done: bool
    action: str
    url: str


def steps(member: Member, latest: dict[Exercise, Analysis], stale: Container[int]) -> list[Step]:
    exercises = list(member.study.exercises.with_panel().prefetch_related("rounds"))
    current = _current(member, exercises)
    analysis = latest.get(current) if current else None
    judges_tasks = bool(exercises) and all(each.method.judges_tasks for each in exercises)
    values = []
    if judges_tasks and any(map(_needs_anchors, exercises)):
        values = [_anchors(member, is_scored=analysis is not None)]
    elif uses_seeds(exercises) or member.study.variables.filter(role=Variable.Role.SEED).exists():
        values = [_values(member)]
    return [
        _tasks(member) if judges_tasks else _variables(member),
        _experts(member),
        _opening(member, current),
        _links(member),
        _answers(member, current),
        *values,
        _scoring(member, current, analysis, analysis is not None and analysis.number in stale),
    ]


def _current(member: Member, exercises: list[Exercise]) -> Exercise | None:
    """The exercise that the steps speak of. An example's trial is no work left to do."""
    story = story_of(member.study)
    trial = story.your_turn.title if story else None
    running = (each for each in exercises if each.is_running)
    waiting = (each for each in exercises if not each.has_started)
    scorable = (each for each in reversed(exercises) if each.method.scoring and each.title != trial)
    return next(chain(running, waiting, scorable, exercises), None)


def _url(member: Member, route: str, **arguments: int) -> str:
    return reverse(route, kwargs={"study": member.study.key, **arguments})


def _variables(member: Member) -> Step:
    roles = list(member.study.variables.values_list("role", flat=True))
    queries, seeds = roles.count(Variable.Role.QUERY), roles.count(Variable.Role.SEED)
    state = f"{count(queries, 'query', 'queries')} and {count(seeds, 'seed')}."
    if not roles:
        state = "Ask what you want to know, and some questions whose answers you know."
    route = "variables" if roles else "variables_paste"
    return Step("Write the questions", state, bool(roles), "Add variables", _url(member, route))


def _tasks(member: Member) -> Step:
    tasks = member.study.variables.filter(scale=Variable.Scale.TASK).count()
    state = f"{count(tasks, 'task')}." if tasks else "The tasks whose HEPs you want, and anchors."
    return Step("Describe the tasks", state, bool(tasks), "Add tasks", _url(member, "variables"))


def _experts(member: Member) -> Step:
    experts = member.study.members.current().experts().count()
    state = f"{count(experts, 'expert')}." if experts else "Four to eight make a usual panel."
    route = "people" if experts else "experts_add"
    return Step("Name the experts", state, bool(experts), "Add experts", _url(member, route))


def _opening(member: Member, exercise: Exercise | None) -> Step:
    title, advice = "Open a round", "Opening a round freezes the questions and lets experts answer."
    if not exercise:
        return Step(title, advice, False, "Set up the exercise", _url(member, "exercise_new"))
    if exercise.method.guide:
        title, advice = "Start the session", "The session leads the group through its steps."
    rounds = len(exercise.rounds.all())
    state = (
        f"{exercise.title}: {count(rounds, 'round') if rounds else 'started'}."
        if exercise.has_started
        else f"{exercise.title}: not started. {advice}"
    )
    return Step(
        title,
        state,
        exercise.has_started,
        "Go to the exercise",
        _url(member, "exercise", exercise=exercise.number),
    )


def _links(member: Member) -> Step:
    experts = member.study.members.current().experts()
    reached = (
        experts.filter(Q(links__isnull=False) | Q(submissions__isnull=False)).distinct().count()
    )
    exercises = member.study.exercises.with_panel()
    if exercises and all(each.has_started and each.protocol.is_at_one_screen for each in exercises):
        return Step(
            "Hand out links",
            "Not needed at one screen.",
            True,
            "Give out links",
            _url(member, "people"),
        )
    total = experts.count()
    done = bool(total) and reached == total
    state = (
        "Everybody has a link, or has answered."
        if done
        else "Each expert gets a personal link, and needs no account."
    )
    if reached and not done:
        state = f"{total - reached} of {count(total, 'expert')} still without a link."
    return Step("Hand out links", state, done, "Give out links", _url(member, "people"))


def _answers(member: Member, exercise: Exercise | None) -> Step:
    title, action = "Collect the answers", "Watch progress"
    if not exercise:
        return Step(
            title,
            "You see who is done; answers stay sealed until you close.",
            False,
            action,
            _url(member, "exercises"),
        )
    url = _url(member, "exercise", exercise=exercise.number)
    if round := exercise.open_round:
        rows = exercise_progress(member, exercise)
        submitted = sum(row.submission is not None for row in rows)
        return Step(
            title,
            f"Round {round.number} is open: {submitted} of {len(rows)} submitted.",
            False,
            action,
            url,
        )
    if exercise.is_running:
        return Step(title, f"Now: {exercise.phase.title.lower()}.", False, "Go to the console", url)
    if exercise.has_started and exercise.method.guide:
        return Step(title, "The group has agreed on every step.", True, action, url)
    closed = exercise.last_closed_round
    if closed and not Submission.objects.filter(round__exercise=exercise).exists():
        state = f"Round {closed.number} closed with no answers. Open another."
        return Step(title, state, False, "Go to the exercise", url)
    state = f"Round {closed.number} is closed." if closed else f"{exercise.title} has not started."
    return Step(title, state, closed is not None, action, url)


def _values(member: Member) -> Step:
    seeds = member.study.variables.filter(role=Variable.Role.SEED)
    total, lacking = seeds.count(), seeds.filter(known=None).count()
    state = (
        f"{total - lacking} of {total} entered."
        if total
        else "Without seeds, experts can only be weighted equally or by you."
    )
    done = not lacking and member.study.variables.exists()
    return Step(
        "Enter the seed values", state, done, "Enter values", _url(member, "variable_values")
    )


def _needs_anchors(exercise: Exercise) -> bool:
    method = exercise.method
    return bool(method.guide and method.scoring and method.scoring.reveals_anchors)


def _anchors(member: Member, *, is_scored: bool) -> Step:
    tasks = member.study.variables.filter(scale=Variable.Scale.TASK, role=Variable.Role.SEED)
    known = tasks.exclude(known=None).count()
    state = f"{count(known, 'task')} with a known HEP."
    if known < FEWEST_ANCHORS and not is_scored:
        state += " It takes two to turn the group's scale into probabilities."
    done = is_scored or known >= FEWEST_ANCHORS
    return Step("Give the anchors' HEPs", state, done, "Enter HEPs", _url(member, "variables"))


def _scoring(
    member: Member, exercise: Exercise | None, latest: Analysis | None, stale: bool
) -> Step:
    source = exercise.scorable if exercise else None
    url = _url(member, "analysis_new", **source.refs) if source else _url(member, "results")
    state = "The answers become results, on a dashboard."
    if latest:
        state = f"Analysis {latest.number} is {'stale' if stale else 'up to date'}."
    done = latest is not None and not stale
    if exercise and exercise.method.guide:
        return Step("Work out the results", state, done, "Calculate", url)
    return Step("Score and pool", state, done, "Score the round", url)
