from elicit.judgments.methods import ballot
from scoring.registry import Method

METHOD = Method(
    name=ballot.METHOD_NAME,
    manual="ideas",
    title="Ideas and a ranked vote",
    summary=(
        "The group lists ideas and ranks them. The winners can become variables or performance "
        "shaping factors."
    ),
    protocols={"ideas": ballot.BallotForm},
)
