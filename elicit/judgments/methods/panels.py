"""Store a finished quantile panel, from a file or an example, as an ordinary closed round."""

from collections.abc import Mapping

from elicit import stored
from elicit.judgments.answers import store_submission
from elicit.judgments.exercises import Plan, close_round, create_exercise, open_round
from elicit.judgments.methods.quantiles import METHOD_NAME, Quantiles
from elicit.judgments.models import Judgment, Round, Submission
from elicit.judgments.sitting import Sitting
from elicit.studies.access import changing
from elicit.studies.models import Member, Variable

# An expert's quantiles and rationale, by variable.
Answers = Mapping[Variable, tuple[tuple[float | None, ...], str]]


def store_panel(
    actor: Member, plan: Plan, panel: Mapping[Member, Answers], origin: Submission.Origin
) -> Round:
    with changing(actor):
        round = open_round(actor, create_exercise(actor, METHOD_NAME, plan))
        questions = {question.variable_id: question for question in round.questions.all()}
        for expert in sorted(panel, key=lambda expert: expert.number or 0):
            judgments = [
                Judgment(
                    question=questions[variable.pk],
                    value=stored.dump(Quantiles(values)),
                    rationale=rationale,
                )
                for variable, (values, rationale) in panel[expert].items()
            ]
            store_submission(Sitting(round, expert, actor), judgments, origin)
        close_round(actor, round)
        return round
