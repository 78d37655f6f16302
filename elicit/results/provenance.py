"""Where an analysis's answers came from, in words that every dashboard shares."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.urls import reverse

from elicit.judgments.standing import Asking, Basis, Standing
from elicit.results.dashboard import Dashboard, Notice
from elicit.studies.models import Member
from elicit.text.display import listing
from elicit.text.tables import Cell


def rounds_scored(standing: Standing) -> str:
    """Which round the queries and the seeds were taken from."""

    def source(*, seeds: bool) -> str:
        numbers = [str(number) for number in standing.rounds_of(seeds=seeds)]
        private = standing.basis == Basis.PRIVATE or (seeds and standing.basis == Basis.USUAL)
        kind = ("first, private answers" if private else "revised answers") * standing.was_revised
        rounds = f"round{'s' * (len(numbers) > 1)} {listing(numbers)}"
        return (f"the {kind} of {rounds}" if kind else rounds) if numbers else ""

    queries, seeds = source(seeds=False), source(seeds=True)
    if queries and seeds and queries != seeds:
        return f"Queries are scored on {queries}, and seeds on {seeds}."
    return f"Scored on {queries or seeds}."


def provenance_notices(standing: Standing, scored: Iterable[Member]) -> Iterator[Notice]:
    included = set(scored)
    unconfirmed: set[Member] = set()
    carried: set[Member] = set()
    dropped: dict[str, list[str]] = defaultdict(list)
    for askings, asking in zip(standing.history, standing.askings, strict=True):
        given = included & asking.judgments.keys()
        unconfirmed |= {e for e in given if asking.judgments[e].submission.awaits_confirmation}
        carried |= set(filter(asking.is_carried, given))
        before = [each for each in askings if each.round.number < asking.round.number][-1:]
        if before and before[0].question.definition != asking.question.definition:
            for expert in included & before[0].judgments.keys() - given:
                dropped[asking.question.definition.code].append(expert.pseudonym)
    if unconfirmed:
        yield Notice(
            f"Answers typed in an interview are not yet confirmed by {_numbers(unconfirmed)}.",
            grave=True,
        )
    if carried:
        yield Notice(f"Answers from an earlier round stand for {_numbers(carried)}, unrevised.")
    if dropped:
        lost = listing(
            [f"{code} ({listing(sorted(experts))})" for code, experts in dropped.items()]
        )
        yield Notice(
            f"Earlier answers do not count where the question was changed since: {lost}.",
            grave=True,
        )


def answer_cell(dashboard: Dashboard, asking: Asking, expert: Member, remark: str = "") -> Cell:
    """The expert, linked to the submission behind this answer."""
    label, judgment = dashboard.labels[expert.key], asking.judgments.get(expert)
    if not judgment:
        return Cell(label, note="No answer")
    submission = judgment.submission
    notes = [
        remark,
        "Abstained" * judgment.abstained,
        submission.provenance * (submission.origin == submission.Origin.INTERVIEW),
        f"Carried from round {submission.round.number}" * asking.is_carried(expert),
    ]
    link = reverse("submission", args=[dashboard.viewer.study.key, submission.number])
    return Cell(label, note=". ".join(filter(None, notes)), link=link)


def rationale_cell(asking: Asking, expert: Member) -> Cell:
    judgment = asking.judgments.get(expert)
    return Cell(("[redacted]" if judgment.redacted else judgment.rationale) if judgment else "")


def _numbers(experts: set[Member]) -> str:
    return listing([each.pseudonym for each in sorted(experts, key=lambda each: each.number or 0)])
