"""The two ways of working through a guided session."""

from dataclasses import replace

from elicit.judgments.guide import AGREEING
from elicit.judgments.methods.questionnaire import is_unanswered, questionnaire
from elicit.judgments.protocols.estimates import NOMINAL
from elicit.judgments.protocols.machine import CLOSED, DRAFT, Exit, Phase, Protocol, draft
from elicit.judgments.protocols.questions import (
    is_agreed,
    needs_a_panel,
    private_steps,
)

_SESSION = Phase(
    title="In session",
    instruction="Work through each step together, until you have one answer.",
    screen="session",
    obstacles=needs_a_panel,
    exits=(Exit("Finish", CLOSED, is_agreed),),
)
_AFTER_SESSION = {
    CLOSED: Phase(
        title="Finished",
        instruction="The group has accepted its indices. Thank you.",
        screen="session",
        exits=(
            Exit("Ask the questionnaire", "questionnaire", is_unanswered),
            Exit("Reopen the session", AGREEING),
        ),
    ),
    "questionnaire": Phase(
        title="Questionnaire",
        instruction="Answer on your own. Only the totals are shown.",
        screen="answering",
        asks=questionnaire,
        is_secret=True,
        exits=(Exit("Close the questionnaire", CLOSED),),
    ),
}

CONSENSUS = Protocol(
    name="consensus",
    title="One agreed answer",
    summary="The group talks each step through at one screen. Dissent and notes are recorded.",
    is_live=True,
    is_at_one_screen=True,
    phases={
        DRAFT: draft(Exit("Start the session", AGREEING)),
        AGREEING: _SESSION,
        **_AFTER_SESSION,
    },
)

_CONFIRM = Exit("Go on to agree", AGREEING)

PRIVATE_FIRST = Protocol(
    name="private-first",
    title="Private answers first",
    summary=(
        "Members rate and weigh on their own devices as a nominal group, then confirm the pool."
    ),
    is_live=True,
    phases={
        DRAFT: CONSENSUS.phases[DRAFT],
        AGREEING: replace(
            _SESSION,
            exits=(
                Exit("Ask everybody in private", "estimate", lambda e: bool(private_steps(e))),
                *_SESSION.exits,
            ),
        ),
        "estimate": replace(NOMINAL.phases["estimate"], asks=private_steps),
        "reveal": NOMINAL.phases["reveal"],
        "discuss": replace(
            NOMINAL.phases["discuss"], exits=(*NOMINAL.phases["discuss"].exits, _CONFIRM)
        ),
        "revise": NOMINAL.phases["revise"],
        "pooled": replace(
            NOMINAL.phases["pooled"],
            instruction="These are the revised answers.",
            exits=(_CONFIRM,),
        ),
        **_AFTER_SESSION,
    },
)
