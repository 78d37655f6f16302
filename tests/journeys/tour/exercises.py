"""Scenes that lead each method through the phases of each protocol, with every role looking on."""

from functools import partial

from django.urls import reverse

from elicit.judgments import phases
from elicit.judgments.discussion import post_comment
from elicit.judgments.guide import guide_of, show_step
from elicit.judgments.ideas import list_idea, write_idea
from elicit.studies.pasting import read_variables
from elicit.studies.variables import add_variables
from elicit.text.sources import Source
from scoring.analyses import release_feedback, request_analysis
from scoring.methods.slim import Settings
from scoring.registry import method_named, panel_methods
from tests.journeys.tour.answers import some_answers
from tests.journeys.tour.walking import addresses, walk
from tests.scaling.by_hand import TASKS
from tests.slim.conftest import Session

REASON = "Synthetic rationale: as on most night shifts."
# Options that bring other forms, or that a method cannot do without.
OPTIONS = {
    "sorting": [{}, {"sort_by": "pairs"}],
    "rating": [{}, {"grade_by": "rating"}],
    "direct": [{"bounds": "limits"}],
    "utility": [{"candidates": (("Time", "None", "Ample"), ("Noise", "Loud", "Quiet")), "keep": 2}],
    "ideas": [{"prompt": "What slows the crew down?", "votes": 2}],
}


def start(cast, method, protocol, **options):
    tasks = None
    if method.judges_tasks:
        tasks = add_variables(cast.facilitator, read_variables(Source.pasted(TASKS), []))
    return cast.use(protocol, method.name, variables=tasks, **options)


class Room:
    def __init__(self, cast):
        self.cast, self.exercise, self.expert = cast, cast.exercise, cast.experts[0]
        self.facilitator, self.phone = cast.client(cast.facilitator), cast.client(self.expert)
        self.reviewer = cast.client(cast.reviewer)

    def staff_pages(self):
        starts = [self.cast.url(name, self.exercise.number) for name in ("exercise", "room")]
        within = r"/exercises/\d+/(room/|advance/|import/|(steps|slim)/.*|rounds/\d+/\w+/)?$"
        yield from walk(self.facilitator, starts, within, mistakes=True)
        yield self.reviewer.get(starts[0])

    def expert_pages(self):
        starts = addresses(expert=self.expert.key, exercise=self.exercise.number)
        return walk(self.phone, starts, r"/exercises/|/receipts/|/expert/[^/]+/$")

    def answer(self):
        round = self.cast.round = self.exercise.open_round
        place = [self.exercise.number, round.number]
        interview = self.cast.url("interview:start", *place, self.cast.experts[1].key)
        yield from walk(self.facilitator, [interview], r"/interview/[^/]+/(questions/1/|review/)?$")
        first = reverse("answer:question", args=[self.expert.key, *place, 1])
        yield from walk(self.phone, [first], r"/rounds/", mistakes=True)
        for shift, expert in enumerate(self.cast.experts):
            self.cast.submit(expert, some_answers(round, expert, shift), rationale=REASON)

    def take_part(self):
        """Do what the phase is for, and yield the pages as they are before and after."""
        exercise, phase = self.exercise, self.exercise.phase
        if phase.screen == "own_ideas":
            for expert in self.cast.experts:
                write_idea(expert, exercise, f"A thought of expert {expert.number}")
        if phase.screen == "round_robin":
            for idea in "Time pressure", "Too many alarms", "Fatigue":
                list_idea(self.cast.facilitator, exercise, idea)
        if phase.takes_comments and exercise.last_closed_round:
            subject = exercise.last_closed_round.questions.first().subject
            post_comment(self.expert, exercise, subject, "Synthetic comment.")
        yield from self.staff_pages()
        if exercise.open_round:
            yield from self.answer()
        yield from self.expert_pages()

    def lead(self):
        """Through each phase once, by the first way to one that is new."""
        passed = set()
        while True:
            yield from self.take_part()
            passed.add(self.exercise.phase_name)
            ways = [way.to for way in phases.exits(self.exercise) if way.to not in passed]
            if not ways:
                return
            self.cast.advance(to=ways[0])


def protocol(method, name, options, cast):
    start(cast, method, name, **options)
    yield from Room(cast).lead()


def shared_results(cast):
    start(cast, method_named("direct"), "individual")
    round = cast.open()
    for shift, expert in enumerate(cast.experts):
        cast.submit(expert, some_answers(round, expert, shift))
    cast.close()
    release_feedback(cast.facilitator, cast.score())
    yield cast.client(expert).get(reverse("feedback", args=[expert.key, 1]))


def slim_session(cast):
    session = Session(cast).start("private-first")
    room = Room(cast)
    yield from room.take_part()
    session.answer("factors", {"name": "Noise", "low": "Loud", "high": "Quiet"})
    cast.advance(to="estimate")
    for way in "reveal", "discuss", "agree":
        yield from room.take_part()
        cast.advance(to=way)
    yield from room.take_part()
    session.answer("ratings-1", session.ratings((1, 9, 2, 4, 3, 8)))
    session.answer("ideal-1", {"rating": 9})
    session.up_to_weights()
    for technique in "lottery", "trade-off", "swing":
        yield session.client.post(
            session.url("slim_technique"), {"technique": technique}, follow=True
        )
    values = {"exercise": session.exercise.number, "subject": "weights", "factor": "factor-1"}
    yield from walk(session.client, addresses(study=cast.study.key, **values), "/(slim|steps)/")
    yield from steps(session, room)
    session.answer("weights", {f"factor-{n}": 110 - 10 * n for n in range(1, 5)})
    yield from steps(session, room)
    session.answer("indices", {})
    assert not session.exercise.is_running
    yield from room.take_part()
    analysis = request_analysis(cast.facilitator, session.exercise, Settings())
    analysis.refresh_from_db()
    release_feedback(cast.facilitator, analysis)
    yield room.phone.get(reverse("feedback", args=[room.expert.key, analysis.number]))
    cast.advance(to="questionnaire")
    yield from room.lead()


def steps(session, room):
    """The room display follows the step that the facilitator turns to."""
    for step in guide_of(session.exercise).steps.values():
        if step.definition:
            show_step(session.cast.facilitator, session.exercise, step.subject, "")
            yield session.page(step.subject)
            yield session.client.get(session.url("room"))
            yield room.phone.get(reverse("stage", args=[room.expert.key, session.exercise.number]))


def scenes():
    """Each protocol with the first method that has it, and each method with its usual protocol."""
    found, led = {"slim_session": slim_session, "shared_results": shared_results}, set()
    for method in panel_methods():
        if method.guide or method.preparation:
            continue
        usual = next(iter(method.protocols))
        for name in method.protocols:
            if name == usual or name not in led:
                for number, options in enumerate(OPTIONS.get(method.name, [{}]), 1):
                    title = f"{method.name}-{name}-{number}"
                    found[title] = partial(protocol, method, name, options)
            led.add(name)
    return found
