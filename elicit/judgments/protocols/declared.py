"""The protocols. Each serves every method that lists it."""

from dataclasses import replace

from elicit.judgments.guide import AGREEING
from elicit.judgments.ideas import ballot_question, needs_ideas
from elicit.judgments.methods.questionnaire import is_unanswered, questionnaire
from elicit.judgments.protocols.machine import CLOSED, DRAFT, Exit, Phase, Protocol
from elicit.judgments.protocols.questions import (
    batch_outlook,
    every_variable,
    is_agreed,
    needs_a_panel,
    needs_variables_and_a_panel,
    next_batch,
    not_yet_asked,
    private_steps,
    the_same_again,
)
from elicit.judgments.protocols.stopping import stopping_outlook, unsettled


def _draft(start: Exit) -> Phase:
    return Phase(
        title="Not started",
        instruction="Open your personal link. The facilitator will start soon.",
        exits=(start,),
    )


INDIVIDUAL = Protocol(
    name="individual",
    title="Individual",
    summary="Each expert answers alone, and never sees the others' answers.",
    phases={
        DRAFT: _draft(Exit("Open round 1", "answer")),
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
        DRAFT: _draft(Exit("Start", "estimate")),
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
        DRAFT: _draft(Exit("Open round 1", "answer")),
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
        DRAFT: _draft(Exit("Open round 1", "investigate")),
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

IDEAS = Protocol(
    name="ideas",
    title="Nominal group",
    summary="Write ideas in silence, offer them in turn, clarify and merge, vote, and vote again.",
    options=("prompt", "votes"),
    is_live=True,
    carries_forward=False,
    uses_variables=False,
    phases={
        DRAFT: _draft(Exit("Start", "generate")),
        "generate": Phase(
            title="Silent generation",
            instruction="Write down your ideas in silence, one at a time. Only you see them.",
            screen="own_ideas",
            obstacles=needs_a_panel,
            exits=(Exit("Start the round robin", "share"),),
        ),
        "share": Phase(
            title="Round robin",
            instruction="On your turn, offer one idea or pass. It ends when everybody passes.",
            screen="round_robin",
            exits=(Exit("Clarify the list", "clarify"),),
        ),
        "clarify": Phase(
            title="Clarify and merge",
            instruction="Ask what is unclear, and say which ideas are the same.",
            screen="idea_list",
            takes_comments=True,
            exits=(Exit("Open the vote", "vote"),),
        ),
        "vote": Phase(
            title="Vote",
            instruction="Rank the most important ideas on your own, then submit.",
            screen="answering",
            asks=ballot_question,
            obstacles=needs_ideas,
            exits=(Exit("Show the tally", "discuss"),),
        ),
        "discuss": Phase(
            title="Discuss the tally",
            instruction="Look at the totals, and at where the votes are split.",
            screen="tally",
            reveals=True,
            takes_comments=True,
            exits=(Exit("Vote again", "revote"), Exit("Finish with this vote", CLOSED)),
        ),
        "revote": Phase(
            title="Second vote",
            instruction="Rank again, or keep your ballot. It counts only if you submit again.",
            screen="answering",
            asks=the_same_again,
            exits=(Exit("Show the final tally", CLOSED),),
        ),
        CLOSED: Phase(title="Finished", instruction="Thank you.", screen="tally", reveals=True),
    },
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
        DRAFT: _draft(Exit("Start the session", AGREEING)),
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

PROTOCOLS = {
    protocol.name: protocol
    for protocol in (INDIVIDUAL, NOMINAL, DELPHI, IDEA, IDEAS, CONSENSUS, PRIVATE_FIRST)
}
