"""How far each step has come, as far as the study's data shows it.

No sentence here holds a name or a known value, so every member of staff and the report can have it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from elicit.judgments.models import Judgment, Submission
from elicit.procedure import document, notes
from elicit.procedure.candidates import ERASED
from elicit.procedure.facts import Facts
from elicit.procedure.outline import STEPS, Step
from elicit.studies.models import Candidate, Member, Variable
from elicit.text.display import count, listing
from scoring.analyses import analyses_for
from scoring.models import Analysis

FEWEST_SEEDS = 10
FEWEST_EXPERTS, USUAL_EXPERTS, FEWEST_OUTSIDERS = 4, 8, 2


@dataclass(frozen=True)
class Found:
    done: bool
    state: str
    # Where the study falls short of what the procedure advises.
    shortfalls: Sequence[str] = ()


@dataclass(frozen=True)
class Progress:
    step: Step
    found: Found
    skip_reason: str

    @property
    def is_done(self) -> bool:
        return self.found.done and not self.skip_reason

    @property
    def shortfalls(self) -> Sequence[str]:
        return () if self.skip_reason else self.found.shortfalls


def progress_of(facts: Facts, step: Step) -> Progress:
    skipped = facts.notes.get(step.skip_subject, {})
    return Progress(step, _FINDERS[step.name](facts), skipped.get("reason", ""))


def whole_progress(viewer: Member) -> list[Progress]:
    facts = Facts(viewer)
    return [progress_of(facts, step) for step in STEPS]


def _lacking(what: str, variables: Sequence[Variable]) -> list[str]:
    return [f"No {what} for {listing([each.code for each in variables])}."] if variables else []


def _case_structure(facts: Facts) -> Found:
    case = document.case_structure(facts.study)
    return Found(bool(case), f"Version {case.number} stands." if case else "Not written yet.")


def _targets(facts: Facts) -> Found:
    listed = sum(subject.startswith(notes.TARGET) for subject in facts.notes)
    return Found(
        bool(listed), f"{count(listed, 'target')} listed." if listed else "None listed yet."
    )


def _queries(facts: Facts) -> Found:
    queries = facts.queries
    return Found(
        bool(queries),
        f"{count(len(queries), 'query', 'queries')}." if queries else "No query yet.",
        _lacking("uncertainty set", [each for each in queries if not each.left_open]),
    )


def _seeds(facts: Facts) -> Found:
    if not (seeds := facts.seeds):
        return Found(False, "No seed yet." if facts.uses_seeds else "No anchor yet.")
    valued = facts.study.variables.filter(role=Variable.Role.SEED, known__isnull=False)
    sourced = set(valued.exclude(known__source="").values_list("pk", flat=True))
    shortfalls = _lacking("source", [each for each in seeds if each.pk not in sourced])
    if facts.uses_seeds:
        shortfalls += _lacking("class", [each for each in seeds if not each.seed_class])
        if len(seeds) < FEWEST_SEEDS:
            shortfalls.insert(0, "With fewer than ten seeds, scores tell experts apart poorly.")
    noun = "seed" if facts.uses_seeds else "anchor"
    return Found(True, f"{count(len(seeds), noun)}, {valued.count()} with a value.", shortfalls)


def _nomination(facts: Facts) -> Found:
    if not (listed := facts.candidates):
        return Found(False, "No candidate yet.")
    by_peers = sum(bool(each.nominated_by_id) for each in listed)
    # Erasure empties the background, and is no shortfall.
    bare = sum(not each.background and each.name != ERASED for each in listed)
    return Found(
        True,
        f"{count(len(listed), 'candidate')}, {by_peers} nominated by another.",
        [f"No background for {count(bare, 'candidate')}."] if bare else [],
    )


def _selection(facts: Facts) -> Found:
    if not (experts := facts.experts):
        return Found(False, "No expert yet.")
    terms = facts.study.terms_digest
    agreed = sum(expert.accepted_terms == terms for expert in experts)
    return Found(
        agreed == len(experts),
        f"{count(len(experts), 'expert')}, of whom {agreed} accepted the present terms.",
        list(_panel_shortfalls(facts)),
    )


def _panel_shortfalls(facts: Facts) -> Iterator[str]:
    if len(facts.experts) < FEWEST_EXPERTS:
        yield "The panel has fewer than the four experts advised as a minimum."
    elif len(facts.experts) < USUAL_EXPERTS:
        yield "The panel has enough experts, though eight are advised."
    if notes.CriteriaForm.subject not in facts.notes:
        yield "No selection criteria are recorded."
    selected = [each for each in facts.candidates if each.decision == Candidate.Decision.SELECTED]
    if selected and sum(each.is_outsider for each in selected) < FEWEST_OUTSIDERS:
        yield "Fewer than two of the selected come from outside the organisation."
    if undecided := sum(each.decision == Candidate.Decision.OPEN for each in facts.candidates):
        yield f"No decision on {count(undecided, 'candidate')}."


def _document(facts: Facts) -> Found:
    shortfalls = []
    roles = [each.role for each in facts.variables]
    runs = len(list(groupby(roles)))
    if facts.uses_seeds and len(facts.seeds) > 2 and runs == 2:
        shortfalls.append("The seeds all stand together, so their place may give them away.")
    if not (final := facts.notes.get(document.SUBJECT)):
        return Found(False, "Not marked as final yet.", shortfalls)
    if final["fingerprint"] != document.compose(facts.study).fingerprint:
        return Found(False, "It has changed since it was marked as final.", shortfalls)
    return Found(True, "Marked as final, and unchanged since.", shortfalls)


def _dry_run(facts: Facts) -> Found:
    if not (held := facts.notes.get(notes.DryRunForm.subject)):
        return Found(False, "None recorded yet.")
    inside = [] if held["outside"] else ["A member of the panel saw the questions beforehand."]
    return Found(True, f"Held on {held['day']}.", inside)


def _training(facts: Facts) -> Found:
    keys = {expert.key for expert in facts.experts}
    practice = f"{len(keys & facts.practised)} of {count(len(keys), 'expert')} practised."
    if not (held := facts.notes.get(notes.TrainingForm.subject)):
        is_done = bool(keys) and keys <= facts.practised
        return Found(is_done, "No meeting recorded." + f" {practice}" * bool(keys))
    absent = len(keys - set(held["present"]))
    return Found(
        True,
        f"Held on {held['day']}. {practice}",
        [f"{count(absent, 'expert')} did not attend."] if absent else [],
    )


def _elicitation(facts: Facts) -> Found:
    started = [each for each in facts.exercises if each.has_started]
    if not started:
        return Found(False, "Not begun yet.")
    closed = sum(not each.is_running for each in started)
    given = Submission.objects.filter(
        round__exercise__in=started, round__closed_at__isnull=False, round__is_secret=False
    )
    # An expert's later submission replaces the earlier ones.
    standing = {(s.round.exercise_id, s.expert_id): s for s in given.select_related("round")}
    shortfalls = []
    if unconfirmed := sum(each.awaits_confirmation for each in standing.values()):
        shortfalls.append(f"{count(unconfirmed, 'interview')} not confirmed by the expert.")
    reasoned = Judgment.objects.filter(submission__in=given).exclude(rationale="", redacted=False)
    answered = {expert for _, expert in standing}
    if silent := len(answered - set(reasoned.values_list("submission__expert", flat=True))):
        shortfalls.append(f"{count(silent, 'expert')} gave no reason for any answer.")
    has_answers = bool(standing) or any(
        each.method.guide or not each.protocol.uses_variables for each in started
    )
    state = f"{closed} of {count(len(facts.exercises), 'exercise')} closed."
    if closed == len(started) and not has_answers:
        return Found(False, f"{state} Nobody answered.")
    return Found(closed == len(facts.exercises), state, shortfalls)


def _combination(facts: Facts) -> Found:
    is_registered = any(each.stored_plan or each.rounds.all() for each in facts.exercises)
    settings = "The settings are registered." if is_registered else "No settings are registered."
    runs = count(len(facts.results), "analysis", "analyses") if facts.results else "No analysis yet"
    late = (
        ["The settings were not fixed in advance."] if facts.results and not is_registered else []
    )
    return Found(bool(facts.results), f"{settings} {runs}.", late)


def _robustness(facts: Facts) -> Found:
    """A result that can be checked comes with each expert and each seed left out in turn."""
    if not any(each.scoring.checks for each in facts.results):
        return Found(False, "No result of the classical model to check.")
    checks = analyses_for(facts.viewer).filter(parent__in=facts.results, repeats=None)
    further = checks.filter(status=Analysis.Status.DONE).count()
    state = "Calculated with the result" + f", and {count(further, 'longer check')} run" * bool(
        further
    )
    few = len(facts.seeds) < 2 or len(facts.experts) < 2
    return Found(True, f"{state}.", ["There are too few seeds or experts to leave one out."] * few)


def _feedback(facts: Facts) -> Found:
    due = {each.exercise_id for each in facts.results if each.has_feedback}
    if not due:
        return Found(False, "No result to give feedback on.")
    given = {each.exercise_id for each in facts.results if each.is_released}
    return Found(due <= given, f"Released for {len(given)} of {count(len(due), 'exercise')}.")


def _post_processing(facts: Facts) -> Found:
    if facts.derivations:
        told = [f"analysis {each.number}" for each in facts.derivations]
        return Found(True, f"The targets were derived in {listing(told)}.")
    if not (note := facts.notes.get(notes.PostProcessingForm.subject)):
        return Found(False, "Nothing recorded yet.")
    return Found(True, notes.PostProcessingForm.tell(note).partition("\n")[0])


def _documentation(facts: Facts) -> Found:
    done = facts.study.events.filter(action="report.downloaded").exists()
    return Found(done, "The report has been downloaded." if done else "No report downloaded yet.")


_FINDERS: dict[str, Callable[[Facts], Found]] = {
    "case-structure": _case_structure,
    "targets": _targets,
    "queries": _queries,
    "seeds": _seeds,
    "nomination": _nomination,
    "selection": _selection,
    "elicitation-document": _document,
    "dry-run": _dry_run,
    "training": _training,
    "elicitation": _elicitation,
    "combination": _combination,
    "robustness": _robustness,
    "feedback": _feedback,
    "post-processing": _post_processing,
    "documentation": _documentation,
}
