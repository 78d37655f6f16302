"""Store answers that were not typed in Elicit, from a file or an example, as ordinary rounds."""

from collections.abc import Mapping

from elicit import stored
from elicit.judgments.answers import store_submission
from elicit.judgments.models import Exercise, Judgment, Round, Submission
from elicit.judgments.phases import advance
from elicit.judgments.sitting import Sitting
from elicit.studies.access import changing
from elicit.studies.models import Member

# An expert's answers, each of the method's own type and with its rationale, by subject.
Answers = Mapping[str, tuple[object, str]]


def store_round(
    actor: Member, exercise: Exercise, panel: Mapping[Member, Answers], origin: Submission.Origin
) -> Round:
    """Advance into a phase that asks, submit for each expert, and advance out of it."""
    with changing(actor):
        advance(actor, exercise)
        round = exercise.rounds.get(closed_at=None)
        questions = {question.subject: question for question in round.questions.all()}
        for expert in sorted(panel, key=lambda expert: expert.number or 0):
            judgments = [
                Judgment(question=questions[subject], value=stored.dump(value), rationale=rationale)
                for subject, (value, rationale) in panel[expert].items()
            ]
            store_submission(Sitting(round, expert, actor), judgments, origin)
        advance(actor, exercise)
        return exercise.rounds.get(pk=round.pk)
