"""The study from its question to its answer: what is done, and how the overview tells it."""

from collections.abc import Iterator

from elicit import dependence
from elicit.evidence import inversion
from elicit.examples.classical.dependence import ask_about_dependence
from elicit.examples.classical.four_step import ask_time_available
from elicit.examples.classical.inversion import derive_targets
from elicit.examples.classical.quantiles import ask_and_score
from elicit.examples.classical.variables import write_questions
from elicit.examples.panel import rehearse
from elicit.examples.story import Line, Reader, Story
from elicit.examples.work import describe_case, finalise
from elicit.judgments.exercises import Plan
from elicit.judgments.methods import four_step, quantiles
from elicit.procedure.outline import step_named
from elicit.studies.models import Member
from elicit.studies.studies import Brief
from elicit.text.display import count, figure, given
from scoring.models import Analysis

BRIEF = Brief(
    title="Example: restoring cooling water in time (synthetic)",
    purpose=(
        "When both cooling water pumps trip, does the crew restore the flow before the turbine's "
        "bearings overheat? It has never happened at full power, so we ask those who know the "
        "plant. The plant, the seed values and the experts are all synthetic."
    ),
    minutes=50,
)
CASE = (
    "Two pumps send river water through the unit's coolers. If both trip, the crew can start a "
    "standby pump, connect fire water, or shut the unit down. The risk model sets the time that "
    "the crew needs against the time that the turbine can run uncooled.\n\n"
    "Imagine that the trip happens tonight, at full power, with the minimum crew and today's "
    "procedures, and that somebody stands by with a stopwatch. Assume that power and instrument "
    "air stay on.\n\n"
    "No such trip has been timed. The simulator's log covers other faults, and does not cover "
    "work in the pump house."
)
TARGETS = (
    {
        "name": "The times for the diagnosis, for one step in the field, and for finding a leak",
        "matters": "The risk model builds every recovery out of these three.",
        "existing": "Timed walk-throughs, by day and with the answer known.",
        "unused": "They leave out the diagnosis, and nobody can time its end in a real event.",
    },
    {
        "name": "The time that the turbine can run uncooled",
        "matters": "A recovery that comes later saves nothing.",
        "existing": "The vendor's curve, and one trip at half power.",
        "unused": "The curve is for new bearings and a clean cooler.",
    },
)


def conduct(actor: Member) -> None:
    describe_case(actor, CASE, *TARGETS)
    variables = write_questions(actor)
    rehearse(
        actor,
        comments="It was unclear whether a time runs from the trip or from the first alarm.",
        changes="Every query now says to count from the trip.",
        topics="The case, stating quantiles, overconfidence, and how the seeds set the weights.",
    )
    finalise(actor)
    pool = ask_and_score(actor, variables)
    ask_about_dependence(actor, pool)
    derive_targets(actor, variables, pool)
    ask_time_available(actor, variables)


def tell(reader: Reader) -> Iterator[Line]:
    method = quantiles.METHOD_NAME
    pool, waiting = reader.first(method), reader.first(four_step.METHOD_NAME)
    panel, result = pool.input, pool.result.chosen
    seeds = sum(item.realization is not None for item in panel.items)
    yield Line(
        "Ask",
        f"{count(len(panel.experts), 'expert')} gave ranges and reasons for "
        f"{len(panel.items) - seeds} durations that nobody has measured, mixed with "
        f"{count(seeds, 'seed')} whose true values are known.",
        {
            "The case": reader.page("guide_step", step_named("case-structure").number),
            "The questions": reader.page("variables"),
            "The answers": reader.result(method, "ranges"),
        },
    )
    equal = pool.result.schemes[0].result.decision_maker
    yield Line(
        "Score",
        f"The seeds leave {sum(map(bool, result.decision_maker.weights))} experts with weight. "
        f"Their pool has a calibration score of {figure(result.decision_maker.calibration, 2)} and "
        f"an information score of {figure(result.decision_maker.info_seeds, 2)}, against "
        f"{figure(equal.calibration, 2)} and {figure(equal.info_seeds, 2)} with equal weights. "
        "Higher is better in both.",
        {
            "Scores and weights": reader.result(method, "weights"),
            "Robustness": reader.result(method, "checks"),
            "Feedback to the experts": reader.page("guide_step", step_named("feedback").number),
        },
    )
    closest = max(pair.rank for pair in reader.first(dependence.METHOD_NAME).result.pairs)
    yield Line(
        "Feed the model",
        "A crew that is slow at one job is slow at the next, with a rank correlation of up to "
        f"{closest:.2f}. Inversion splits the pooled times into the risk model's parameters.",
        {
            "Dependence": reader.result(dependence.METHOD_NAME),
            "Inversion": reader.result(inversion.METHOD_NAME),
        },
    )
    yield Line(
        "Discuss",
        "No seed tests what the panel knows of bearings. So it estimated how long the plant can "
        "wait, talked it over and estimated again, by the IDEA protocol.",
        {"The second estimates": reader.result(four_step.METHOD_NAME)},
    )
    low, median, high = result.decision_maker.quantiles[_place(pool, "RESTORE")]
    limit = waiting.result.means[_place(waiting, "HEAT-UP")]
    yield Line(
        "The answer",
        f"The crew needs about {median:.0f} minutes (90% range {low:.0f} to {high:.0f}), and the "
        f"bearings last about {limit.best:.0f} ({given(waiting.settings.level)}% range "
        f"{limit.lower:.0f} to {limit.upper:.0f}). {_verdict(median, high, limit.lower)}",
        {"The pooled times": reader.result(method), "The report": reader.page("report")},
    )


def _place(analysis: Analysis, code: str) -> int:
    return [item.id for item in analysis.input.items].index(code)


def _verdict(usual: float, slow: float, limit: float) -> str:
    if slow < limit:
        return "Even a slow crew is in time."
    return "A usual crew is in time; a slow one may not be." if usual < limit else "That is close."


STORY = Story(
    name="classical",
    kind="A classical-model study",
    summary=(
        "Does a crew restore cooling water in time? Experts give ranges, are scored on seeds and "
        "are pooled, step by step to the report."
    ),
    brief=BRIEF,
    conduct=conduct,
    tell=tell,
    your_turn=Plan(title="Your turn: two of the questions", method=quantiles.METHOD_NAME),
)
