"""Where an analysis's answers came from, in words that every dashboard shares."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.urls import reverse

from elicit.judgments.standing import Asking, Standing
from elicit.results.dashboard import Dashboard, Notice
from elicit.studies.models import Member
from elicit.text.display import listing
from elicit.text.tables import Cell


def rounds_scored(standing: Standing) -> str:
    """Which round the queries and the seeds were taken from."""
    if standing.exercise.is_sheet:
        return f"From the evidence as it stood at entry {standing.as_of} of the record."
    if not standing.round:
        return f"From what the group had agreed by entry {standing.as_of} of the record."

    def source(*, seeds: bool) -> str:
        told = []
        for is_revised, numbers in standing.rounds_of(seeds=seeds).items():
            rounds = f"round{'s' * (len(numbers) > 1)} {listing([str(n) for n in numbers])}"
            kind = "revised" if is_revised else "first, private"
            told.append(f"the {kind} answers of {rounds}" if standing.was_revised else rounds)
        return " and ".join(told)

    queries, seeds = source(seeds=False), source(seeds=True)
    if queries and seeds and queries != seeds:
        return f"Queries are scored on {queries}, and seeds on {seeds}."
    return f"Scored on {queries or seeds}."


def provenance_notices(standing: Standing, scored: Iterable[Member]) -> Iterator[Notice]:
    included = set(scored)
    unconfirmed: set[Member] = set()
    carried: set[Member] = set()
    imported: set[Member] = set()
    gone: dict[str, list[str]] = defaultdict(list)
    dropped: dict[str, list[str]] = defaultdict(list)
    for askings, asking in zip(standing.history, standing.askings, strict=True):
        given = included & asking.judgments.keys()
        unconfirmed |= {e for e in given if asking.judgments[e].submission.awaits_confirmation}
        imported |= {e for e in given if _is_from_paper(asking, e)}
        carried |= set(filter(asking.is_carried, given))
        before = [each for each in askings if each.round.number < asking.round.number][-1:]
        if before and before[0].question.definition != asking.question.definition:
            for expert in included & before[0].judgments.keys() - given:
                dropped[asking.question.definition.code].append(expert.pseudonym)
        elif before:
            once = {e for each in askings[: askings.index(asking)] for e in each.values()}
            for expert in once - given:
                gone[asking.question.definition.code].append(expert.pseudonym)
    if unconfirmed:
        yield Notice(
            f"Answers typed in an interview are not yet confirmed by {_numbers(unconfirmed)}.",
            grave=True,
        )
    if seen := standing.seeds_seen_before():
        yield Notice(
            f"The panel had seen others' answers to, or scores on, {listing(seen)} before it "
            "answered.",
            grave=True,
        )
    if imported:
        yield Notice(
            f"A facilitator imported the answers of {_numbers(imported)} from a file. The experts "
            "have not confirmed them here."
        )
    if carried:
        yield Notice(f"Answers from an earlier round stand for {_numbers(carried)}, unrevised.")
    if gone:
        yield Notice(
            f"Experts who dropped out do not count in the result: {_by_code(gone)}.", grave=True
        )
    if dropped:
        yield Notice(
            "Earlier answers do not count where the question was changed since: "
            f"{_by_code(dropped)}.",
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
        submission.provenance
        * (submission.origin == submission.Origin.INTERVIEW or _is_from_paper(asking, expert)),
        f"Carried from round {submission.round.number}" * asking.is_carried(expert),
    ]
    link = reverse("submission", args=[dashboard.viewer.study.key, submission.number])
    return Cell(label, note=". ".join(filter(None, notes)), link=link)


def rationale_cell(asking: Asking, expert: Member) -> Cell:
    judgment = asking.judgments.get(expert)
    return Cell(("[redacted]" if judgment.redacted else judgment.rationale) if judgment else "")


def _is_from_paper(asking: Asking, expert: Member) -> bool:
    """A study that was imported whole has notes of its own."""
    submission = asking.judgments[expert].submission
    return (
        submission.origin == submission.Origin.IMPORT and asking.round.exercise.method.takes_sheets
    )


def _by_code(experts: dict[str, list[str]]) -> str:
    return listing([f"{code} ({listing(sorted(names))})" for code, names in experts.items()])


def _numbers(experts: set[Member]) -> str:
    return listing([each.pseudonym for each in sorted(experts, key=lambda each: each.number or 0)])
