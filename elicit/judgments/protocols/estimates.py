"""Protocols for estimates. Each serves every method that lists it."""

from dataclasses import replace

from elicit.judgments.protocols.machine import CLOSED, DRAFT, Exit, Phase, Protocol, draft
from elicit.judgments.protocols.questions import (
    as_prepared,
    batch_outlook,
    every_variable,
    needs_preparing_and_a_panel,
    needs_variables_and_a_panel,
    next_batch,
    not_yet_asked,
    the_same_again,
)
from elicit.judgments.protocols.stopping import stopping_outlook, unsettled

INDIVIDUAL = Protocol(
    name="individual",
    title="Individual",
    summary="Each expert answers alone, and never sees the others' answers.",
    phases={
        DRAFT: draft(Exit("Open round 1", "answer")),
        "answer": Phase(
            title="Answering",
            instruction="Answer on your own, then submit.",
            screen="answering",
            asks=every_variable,
            obstacles=needs_variables_and_a_panel,
            exits=(Exit("Close the round", CLOSED),),
        ),
        CLOSED: Phase(
            title="Closed",
            instruction="The round has closed. Thank you.",
            exits=(Exit("Open round {next}", "answer"),),
        ),
    },
)

PREPARED = Protocol(
    name="prepared",
    title="Individual, on prepared questions",
    summary="You prepare the questions. Each expert answers alone, and sees nobody else's answers.",
    uses_variables=False,
    phases={
        **INDIVIDUAL.phases,
        "answer": replace(
            INDIVIDUAL.phases["answer"], asks=as_prepared, obstacles=needs_preparing_and_a_panel
        ),
    },
)

_NEXT_BATCH = Exit("Ask the next batch", "estimate", lambda exercise: bool(not_yet_asked(exercise)))
NOMINAL = Protocol(
    name="nominal",
    title="Nominal group",
    summary="In one room or call: answer in private, reveal together, discuss, revise in private.",
    options=("batch_size",),
    is_live=True,
    asks_in_parts=True,
    outlook=batch_outlook,
    phases={
        DRAFT: draft(Exit("Start", "estimate")),
        "estimate": Phase(
            title="Private judgment",
            instruction="Answer on your own, without talking, then submit.",
            screen="answering",
            asks=next_batch,
            obstacles=needs_variables_and_a_panel,
            exits=(Exit("Reveal the answers", "reveal"),),
        ),
        "reveal": Phase(
            title="Reveal",
            instruction="Look at the spread and read the reasons. No debate yet.",
            screen="spread",
            reveals=True,
            exits=(Exit("Open the discussion", "discuss"),),
        ),
        "discuss": Phase(
            title="Discussion",
            instruction="Share what you know. The aim is understanding, not agreement.",
            screen="spread",
            takes_comments=True,
            exits=(Exit("Ask for revisions", "revise"),),
        ),
        "revise": Phase(
            title="Private revision",
            instruction="Revise your answer on your own, or keep it, then submit.",
            screen="answering",
            asks=the_same_again,
            exits=(Exit("Close and pool", "pooled"),),
        ),
        "pooled": Phase(
            title="Pooled",
            instruction="These are the revised answers, with the first ones drawn faintly.",
            screen="spread",
            reveals=True,
            exits=(_NEXT_BATCH, Exit("Finish", CLOSED)),
        ),
        CLOSED: Phase(
            title="Finished", instruction="Thank you.", screen="spread", exits=(_NEXT_BATCH,)
        ),
    },
)

DELPHI = Protocol(
    name="delphi",
    title="Delphi",
    summary="Anonymous rounds with moderated feedback, until each question meets a stopping rule.",
    options=("days", "most_rounds", "changed_percent", "consensus"),
    carries_forward=False,
    asks_in_parts=True,
    is_anonymous=True,
    has_stopping_rules=True,
    outlook=stopping_outlook,
    phases={
        DRAFT: draft(Exit("Open round 1", "answer")),
        "answer": Phase(
            title="First answers",
            instruction="Answer on your own, and give your reasons.",
            screen="answering",
            asks=every_variable,
            obstacles=needs_variables_and_a_panel,
            exits=(Exit("Close the round", "moderate"),),
        ),
        "moderate": Phase(
            title="Moderation",
            instruction="The facilitator is taking identifying remarks out of the reasons.",
            moderates=True,
            exits=(Exit("Share the feedback", "feedback"),),
        ),
        "feedback": Phase(
            title="Feedback",
            instruction="See where the panel stands, and why.",
            screen="spread",
            reveals=True,
            exits=(
                Exit("Open round {next}", "again", lambda exercise: bool(unsettled(exercise))),
                Exit("Finish", CLOSED),
            ),
        ),
        "again": Phase(
            title="Answering again",
            instruction="Revise your answers or keep them. They count only if you submit again.",
            screen="answering",
            asks=unsettled,
            exits=(Exit("Close the round", "moderate"),),
        ),
        CLOSED: Phase(title="Finished", instruction="Thank you.", screen="spread"),
    },
)

IDEA = Protocol(
    name="idea",
    title="IDEA",
    summary="Investigate alone with four-step questions, discuss in writing, estimate again.",
    options=("days",),
    phases={
        DRAFT: draft(Exit("Open round 1", "investigate")),
        "investigate": Phase(
            title="Investigate",
            instruction="Look into each question on your own, then answer and submit.",
            screen="answering",
            asks=every_variable,
            obstacles=needs_variables_and_a_panel,
            exits=(Exit("Reveal and discuss", "discuss"),),
        ),
        "discuss": Phase(
            title="Discuss",
            instruction="Compare the answers, question the reasons, and share evidence.",
            screen="spread",
            reveals=True,
            takes_comments=True,
            exits=(Exit("Open round 2", "estimate"),),
        ),
        "estimate": Phase(
            title="Estimate again",
            instruction="Give your final answers in private, then submit.",
            screen="answering",
            asks=the_same_again,
            exits=(Exit("Close and aggregate", CLOSED),),
        ),
        CLOSED: Phase(
            title="Finished",
            instruction="These are the final answers, with the first ones drawn faintly.",
            screen="spread",
            reveals=True,
        ),
    },
)
