"""Each question's statistics round by round, and whether the stopping rules have closed it."""

from collections.abc import Sequence

from elicit.judgments.models import Exercise, Question
from elicit.judgments.protocols.questions import the_same_again
from elicit.judgments.standing import Asking, history
from elicit.text.display import listing
from scoring.methods.delphi import Rules, Summary, summarise


def summaries(exercise: Exercise, askings: Sequence[Asking]) -> list[Summary]:
    """Of the experts' middle values."""
    question, options = askings[-1].question, exercise.options
    rules = Rules(
        iqr_limit=options.consensus.get(question.subject),
        changed_share_limit=options.changed_percent / 100,
        most_rounds=options.most_rounds,
    )
    rounds = [{e.key: middle for e, middle in asking.middles().items()} for asking in askings]
    return summarise(rounds, rules, log=question.definition.is_log)


def unsettled(exercise: Exercise) -> list[Question]:
    last = exercise.last_closed_round
    past = history(last) if last else {}
    return [
        q for q in the_same_again(exercise) if not summaries(exercise, past[q.subject])[-1].stop
    ]


def stopping_outlook(exercise: Exercise) -> str:
    last = exercise.last_closed_round
    closed, still_open = [], []
    for askings in history(last).values() if last else ():
        code, stop = askings[-1].question.definition.code, summaries(exercise, askings)[-1].stop
        closed += [f"{code} ({stop})"] * bool(stop)
        still_open += [code] * (not stop)
    return f"Closed: {listing(closed)}. " * bool(
        closed
    ) + f"To be asked again: {listing(still_open)}." * bool(still_open)
