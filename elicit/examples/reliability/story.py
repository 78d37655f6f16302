"""The study from its question to its answer: what is done, and how the overview tells it."""

from collections.abc import Iterator

from elicit.evidence import repeated, simulator
from elicit.examples.panel import rehearse
from elicit.examples.reliability.adopting import adopt_heps
from elicit.examples.reliability.evidence import count_repeated_errors, weigh_drills
from elicit.examples.reliability.ideas import gather_ideas
from elicit.examples.reliability.scaling import cross_check
from elicit.examples.reliability.slim import hold_sessions
from elicit.examples.reliability.sorting import sort_tasks
from elicit.examples.reliability.tasks import describe_tasks
from elicit.examples.story import Line, Reader, Story
from elicit.examples.work import describe_case, finalise
from elicit.judgments.exercises import Plan
from elicit.judgments.methods import ballot, slim, sorting
from elicit.procedure.notes import PostProcessingForm, skip_step
from elicit.procedure.outline import step_named
from elicit.register.adoptions import adoptions_for, in_force
from elicit.studies.items import save_item
from elicit.studies.models import Member
from elicit.studies.studies import Brief
from elicit.text.display import count, figure, one_in
from scoring.analyses import release_feedback

BRIEF = Brief(
    title="Example: operator errors after a cooling water leak (synthetic)",
    purpose=(
        "The fault tree for a leak in the cooling water header holds human errors that have no "
        "number yet. What is the human error probability (HEP) of each, and which is likeliest? "
        "The plant, the counts and the experts are all synthetic."
    ),
    minutes=180,
)
CASE = (
    "The cooling water header springs a leak at full power, and the running pump trips on low "
    "pressure. The crew must find the leak, isolate it and bring cooling back. Earlier errors, "
    "in maintenance, can hide the loss of flow or starve the standby pump.\n\n"
    "For each task, imagine that many crews meet it under the conditions given, with today's "
    "procedures and training. Its HEP is the share of them that miss its criterion."
)
TARGET = {
    "name": "The HEP of each human error in the fault tree",
    "matters": "The tree cannot be quantified without them.",
    "existing": "Simulator runs for isolating a leak, and the maintenance records.",
    "unused": "They are used where they apply. The simulator does not cover work in the field.",
}
SKIPPED = {
    "robustness": "No seeds weight the experts. Two groups and five procedures check each other.",
    "feedback": "Nobody is scored, so there is none. Each group was shown its own results.",
}


def conduct(actor: Member) -> None:
    describe_case(actor, CASE, TARGET)
    tasks = describe_tasks(actor)
    rehearse(
        actor,
        comments="They disagreed on when a task counts as failed.",
        changes="Every task now has a criterion of success.",
        topics="The leak, the tasks, rating scales, and how to think about small probabilities.",
    )
    finalise(actor)
    gather_ideas(actor)
    sort_tasks(actor, tasks)
    sessions = hold_sessions(actor)
    cross_check(actor)
    # Only now, since results give the anchors away.
    for analysis in sessions:
        release_feedback(actor, analysis)
    adopt_heps(actor, sessions, weigh_drills(actor), count_repeated_errors(actor))
    for step, reason in SKIPPED.items():
        skip_step(actor, step_named(step), reason)
    save_item(actor, PostProcessingForm.subject, {"route": "direct", "text": ""})


def tell(reader: Reader) -> Iterator[Line]:
    study = reader.viewer.study
    vote = study.exercises.filter(method_name=ballot.METHOD_NAME).earliest("number")
    judged, repeating = reader.first(sorting.METHOD_NAME).result.subsets
    yield Line(
        "Frame",
        "The panel voted on what shapes a crew's performance, and sorted the tasks: "
        f"{len(judged)} belong to the response, and {len(repeating)} to maintenance.",
        {
            "The tasks": reader.page("variables"),
            "The vote": reader.page("exercise", vote.number),
            "The sort": reader.result(sorting.METHOD_NAME),
        },
    )
    yield Line(
        "Judge",
        "A day group and a night group each rated the response tasks on those factors, by "
        "SLIM-MAUD. Anchors, whose HEPs are known, turn the ratings into probabilities.",
        {
            "The day group's HEPs": reader.result(slim.METHOD_NAME),
            "How it got there": reader.result(slim.METHOD_NAME, "summary"),
        },
    )
    yield Line(
        "Cross-check",
        "Each expert then judged the same tasks alone, by five scaling procedures, to see whether "
        "the answer hangs on the method.",
        {
            "Groups and methods side by side": reader.result(slim.METHOD_NAME, "groups"),
            "Paired comparisons": reader.result("paired"),
        },
    )
    drills = reader.first(simulator.METHOD_NAME).result.hep.summary
    yield Line(
        "Count",
        "Where there are counts, they come first. The plant's drills give a median HEP of "
        f"{figure(drills.p50)} for isolating the leak. Maintenance records show how one slip "
        "leads to the next.",
        {
            "Simulator evidence": reader.result(simulator.METHOD_NAME),
            "Repeated actions": reader.result(repeated.METHOD_NAME),
        },
    )
    yield _answer(reader)


def _answer(reader: Reader) -> Line:
    """As the register stands now, since the owner can adopt and withdraw."""
    links = {"The HEP register": reader.page("register")}
    if not (adopted := in_force(adoptions_for(reader.viewer))):
        return Line("The answer", "Every adoption has been withdrawn.", links)
    worst = max(adopted.values(), key=lambda each: each.summary.mean)
    mean = worst.summary.mean
    return Line(
        "The answer",
        f"The register holds {count(len(adopted), 'adopted HEP')}, with reasons, for export to the "
        f"fault tree. The task likeliest to fail is “{worst.task.text}”, with a mean of "
        f"{figure(mean)}{f' ({one_in(mean)})' * bool(one_in(mean))}.",
        {
            **links,
            "Why that value": reader.page("register_task", worst.task.number),
            "Open-PSA XML": f"{reader.page('register')}?download=adopted.xml",
        },
    )


STORY = Story(
    name="reliability",
    kind="A human reliability study",
    summary=(
        "Which operator error is likeliest after a leak? SLIM-MAUD groups, cross-checks and "
        "simulator counts end in a register of error probabilities for a fault tree."
    ),
    brief=BRIEF,
    conduct=conduct,
    tell=tell,
    your_turn=Plan(title="Your turn: two of the tasks", method="direct"),
)
