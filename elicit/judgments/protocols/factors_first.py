"""Protocols in which the panel first chooses factors, and then weighs them and rates the tasks."""

from dataclasses import replace

from elicit.judgments.methods.scaling.utility import (
    kept_outlook,
    needs_rankings,
    weights_and_ratings,
)
from elicit.judgments.protocols.estimates import NOMINAL
from elicit.judgments.protocols.machine import CLOSED, DRAFT, Exit, Phase, Protocol, draft
from elicit.judgments.protocols.questions import (
    every_variable,
    needs_variables_and_a_panel,
    the_same_again,
)

_CHOOSING = {
    DRAFT: draft(Exit("Start", "rank")),
    "rank": Phase(
        title="Ranking the factors",
        instruction="Rank the factors on your own, then submit.",
        screen="answering",
        asks=every_variable,
        obstacles=needs_variables_and_a_panel,
        exits=(Exit("Close the ranking", "chosen"),),
    ),
    "chosen": Phase(
        title="Factors chosen",
        instruction="The factors with the best mean ranks are kept.",
        screen="factors",
        exits=(
            Exit("Ask for weights and ratings", "estimate"),
            Exit("Ask for the ranking again", "rank"),
        ),
    ),
}
_JUDGING = replace(NOMINAL.phases["estimate"], asks=weights_and_ratings, obstacles=needs_rankings)

ALONE = Protocol(
    name="factors-individual",
    title="Individual",
    summary="Each expert ranks the factors, then weighs them and rates the tasks, alone.",
    asks_in_parts=True,
    outlook=kept_outlook,
    phases={
        **_CHOOSING,
        "estimate": replace(
            _JUDGING,
            title="Weights and ratings",
            instruction="Answer on your own, then submit.",
            exits=(Exit("Close the round", CLOSED),),
        ),
        "again": Phase(
            title="Answering again",
            instruction="Revise your answers or keep them.",
            screen="answering",
            asks=the_same_again,
            exits=(Exit("Close the round", CLOSED),),
        ),
        CLOSED: Phase(
            title="Closed",
            instruction="The round has closed. Thank you.",
            exits=(Exit("Open round {next}", "again"),),
        ),
    },
)

TOGETHER = Protocol(
    name="factors-nominal",
    title="Nominal group",
    summary=(
        "Weights and ratings are given in private, revealed, discussed and revised, then pooled "
        "before anchoring."
    ),
    is_live=True,
    asks_in_parts=True,
    outlook=kept_outlook,
    phases={
        **_CHOOSING,
        "estimate": _JUDGING,
        **{name: NOMINAL.phases[name] for name in ("reveal", "discuss")},
        "revise": replace(NOMINAL.phases["revise"], exits=(Exit("Close and pool", CLOSED),)),
        CLOSED: Phase(title="Finished", instruction="Thank you.", screen="spread", reveals=True),
    },
)
