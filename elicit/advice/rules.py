"""Each method's advice. For the five scaling procedures it follows NUREG/CR-2743, section 2.3.

The minutes for one judgment are our own rough guesses.
"""

import math

from elicit.advice.situation import Advice, Situation
from elicit.text.display import figure
from scoring.methods.scaling import check_pairs, experts_needed, planned_half_width

SCALING_PANEL, NUMERICAL_PANEL, SLIM_PANEL = 8, 6, 4
STANDARDS = 3
PAIR_MINUTES = 0.4
USUAL_SEEDS, SLIM_FACTORS, UTILITY_FACTORS, SLIM_SUBSET = 10, 5, 7, 8


def paired(situation: Situation) -> Advice:
    n = situation.tasks
    advice = _ordinal(
        situation,
        Advice(
            usual_place=1,
            judgments=_all_pairs(n),
            minutes_each=PAIR_MINUTES,
            panel="",
            ranks=(1, 4, 3, 1, 1, 5),
        ),
    )
    if advice.minutes > situation.minutes and n > STANDARDS + 1:
        reduced = STANDARDS * n - STANDARDS * (STANDARDS + 1) // 2
        advice.notes.append(
            f"A reduced design is shorter: {reduced} pairs against {STANDARDS} standards."
        )
    if "dissimilar" in situation.circumstances:
        advice.notes.append("The tasks are very unlike: sort them into subsets before pairing.")
    if "one-factor" in situation.circumstances:
        advice.cons.append(
            "Do not pair tasks that differ in one factor only: everybody agrees, which "
            "exaggerates the gap."
        )
    return advice


def rating(situation: Situation) -> Advice:
    advice = Advice(
        usual_place=2,
        judgments=situation.tasks,
        minutes_each=0.75,
        panel="",
        ranks=(2, 1, 4, 2, 1, 4),
    )
    return _quick(situation, _ordinal(situation, advice))


def indirect(situation: Situation) -> Advice:
    links = situation.tasks - 1 + len(check_pairs([str(n) for n in range(situation.tasks)]))
    advice = _numerical(
        situation,
        Advice(usual_place=3, judgments=links, minutes_each=1, panel="", ranks=(3, 3, 1, 4, 4, 2)),
    )
    advice.needs_anchors(situation, 1)
    if situation.anchors == 1:
        advice.pros.append("One known HEP is all that it needs.")
    return advice


def direct(situation: Situation) -> Advice:
    advice = _numerical(
        situation,
        Advice(
            usual_place=4,
            judgments=situation.tasks,
            minutes_each=1.5,
            panel="",
            ranks=(4, 2, 1, 5, 4, 1),
        ),
    )
    if situation.anchors < 2:
        advice.pros.append("It needs no known HEP, and can supply anchors for the other methods.")
    if situation.size == "small":
        advice.cons.append("People estimate very small probabilities poorly.")
    if situation.size == "large":
        advice.pros.append("People estimate probabilities from 0.1 to 0.9 well.")
    return advice


def utility(situation: Situation) -> Advice:
    judgments = UTILITY_FACTORS * (situation.tasks + 2)
    advice = Advice(
        usual_place=7,
        judgments=judgments,
        minutes_each=0.5,
        panel="The report gives no size.",
        protocol="factors-nominal" if situation.can_meet else "factors-individual",
        ranks=(None, 5, 5, 3, 3, 3),
        cons=["It is experimental: the report advises against it until it is validated."],
    )
    advice.needs_anchors(situation, 2)
    advice.check_time(situation)
    return advice


def slim(situation: Situation) -> Advice:
    asked = max(situation.tasks - situation.anchors, 1)
    subsets = math.ceil(asked / SLIM_SUBSET)
    advice = Advice(
        usual_place=5,
        judgments=SLIM_FACTORS * (asked + 4 * subsets),
        minutes_each=1,
        panel=f"{SLIM_PANEL}, and at least 2.",
        notes=["It shows which factors drive each HEP, and what would lower it."],
    )
    advice.needs_anchors(situation, 2)
    advice.check_time(situation)
    advice.needs_two_experts(situation, "It is a group's method, and one expert is no group.")
    if not situation.can_meet:
        advice.cons.append("The group must meet, in a room or a call.")
    elif 2 <= situation.experts < SCALING_PANEL:
        advice.pros.append("A small group that can meet is what it is made for.")
    if subsets > 1 or "dissimilar" in situation.circumstances:
        advice.notes.append(
            "Sort the tasks first: each subset of up to eight similar ones needs two anchors."
        )
    return advice


def classical(situation: Situation) -> Advice:
    seeds = situation.seeds + situation.anchors
    advice = Advice(
        usual_place=6,
        judgments=situation.tasks - situation.anchors + max(seeds, USUAL_SEEDS),
        minutes_each=3,
        panel="4 to 8.",
        notes=["It gives a whole distribution for each task. A judgment is three quantiles."],
    )
    if seeds >= USUAL_SEEDS:
        advice.pros.append(
            "You have enough known values to test the experts, and to weight them by performance."
        )
    else:
        advice.cons.append(
            f"Weighting by performance needs about {USUAL_SEEDS} questions with known answers, "
            f"and you have {seeds}."
        )
    if "uneasy" in situation.circumstances:
        advice.cons.append("It asks for probabilities, so the experts need training first.")
    advice.check_time(situation)
    return advice


def _all_pairs(tasks: int) -> int:
    return tasks * (tasks - 1) // 2


def _ordinal(situation: Situation, advice: Advice) -> Advice:
    advice.panel = f"About {SCALING_PANEL} as a rule."
    if situation.tasks > 2:
        advice.notes.append(_precision(situation))
    advice.needs_anchors(situation, 2)
    advice.check_time(situation)
    advice.needs_two_experts(
        situation, "One expert gives no scale: it comes from how often several disagree."
    )
    if 2 <= situation.experts < SCALING_PANEL:
        advice.cons.append(f"With under {SCALING_PANEL} experts its scale is coarse.")
    if "uneasy" in situation.circumstances:
        advice.pros.append("Nobody has to state a probability.")
    if "broad" in situation.circumstances:
        advice.pros.append("Broadly defined tasks are easier to compare than to put a number on.")
    advice.notes.append("Meeting adds nothing: the model pools the answers.")
    return advice


def _precision(situation: Situation) -> str:
    """By the planning rule of the report's appendix B.3."""
    tasks, decades = situation.tasks, situation.decades
    needed = experts_needed(tasks, decades, math.log10(situation.factor))
    experts = max(situation.experts, 3)
    factor = figure(10 ** planned_half_width(tasks, decades, experts), 2)
    takes = f"{needed} experts" if needed else "more than any usual panel"
    why = "" if needed and needed <= experts else ", since each further expert narrows them less"
    return (
        f"By the report's cautious planning rule, with HEPs that span {decades:g} powers of ten, "
        f"{experts} experts give bounds within a factor of about {factor}. A factor of "
        f"{situation.factor:g} takes {takes}{why}."
    )


def _numerical(situation: Situation, advice: Advice) -> Advice:
    advice.panel = f"About {NUMERICAL_PANEL}; more add little."
    advice.check_time(situation)
    if situation.experts < SCALING_PANEL or "budget" in situation.circumstances:
        advice.pros.append("It needs fewer experts than comparing or rating does.")
    if situation.experts < 2:
        advice.notes.append("One expert gives HEPs, but no statistical bounds.")
    advice.protocol = "nominal" if situation.can_meet else "individual"
    advice.notes.append(
        "As a nominal group the answers are about as good, and better accepted."
        if situation.can_meet
        else "The panel cannot meet, so its answers are pooled by calculation."
    )
    return _quick(situation, advice)


def _quick(situation: Situation, advice: Advice) -> Advice:
    if advice.minutes <= situation.minutes < _all_pairs(situation.tasks) * PAIR_MINUTES:
        advice.pros.append("It fits your time, where comparing every pair would not.")
    return advice
