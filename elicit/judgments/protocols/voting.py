"""The nominal group for ideas."""

from elicit.judgments.ideas import ballot_question, needs_ideas
from elicit.judgments.protocols.machine import CLOSED, DRAFT, Exit, Phase, Protocol, draft
from elicit.judgments.protocols.questions import (
    needs_a_panel,
    the_same_again,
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
        DRAFT: draft(Exit("Start", "generate")),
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
