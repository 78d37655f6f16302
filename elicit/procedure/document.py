"""The elicitation document. It is built from definitions, which hold no role and no known value."""

from dataclasses import dataclass

from elicit.audit.hashing import digest
from elicit.errors import Refused
from elicit.judgments.methods.quantiles import QuantileForm
from elicit.judgments.models import Exercise, Question
from elicit.procedure.attachments import standing_attachments
from elicit.procedure.notes import CaseForm, Version, versions
from elicit.studies.access import changing
from elicit.studies.definition import Definition
from elicit.studies.items import save_item
from elicit.studies.models import Attachment, Member, Study, Variable
from elicit.text.display import percent
from scoring.registry import Paper

SUBJECT = "elicitation-document"


@dataclass(frozen=True)
class Entry:
    asked: Definition
    attachments: list[Attachment]
    paper: Paper | None = None

    @property
    def boxes(self) -> list[str]:
        return [percent(level) for level in self.asked.levels]


@dataclass(frozen=True)
class Document:
    study: Study
    exercise: Exercise | None
    case: Version | None
    entries: list[Entry]
    attachments: list[Attachment]
    asks_quantiles: bool
    # Tasks that are compared go by their codes on the screen. Any other code might betray a seed.
    shows_codes: bool
    is_scored: bool

    @property
    def fingerprint(self) -> str:
        return digest(
            {
                "brief": [self.study.title, self.study.purpose, self.study.terms],
                "case": self.case and self.case.text,
                "questions": [
                    [entry.asked.dump(), [each.number for each in entry.attachments]]
                    for entry in self.entries
                ],
                "attachments": [each.number for each in self.attachments],
            }
        )


def case_structure(study: Study) -> Version | None:
    last = next(iter(versions(study, CaseForm.subject, CaseForm)), None)
    return last if last and last.item.value else None


def compose(study: Study, exercise: Exercise | None = None) -> Document:
    """For one exercise or, with none, for every question of the study."""
    every = study.variables.exclude(role=Variable.Role.TRAINING)
    variables = list(exercise.variables if exercise else every)
    exercises = [exercise] if exercise else list(study.exercises.with_panel())
    # Paper must agree with the screen, where an open round keeps the words that it froze.
    running = Question.objects.filter(round__exercise__in=exercises, round__closed_at=None)
    frozen = {
        each.subject: each.definition
        for each in running.filter(variable__isnull=False)
        if exercise and not exercise.method.judges_tasks
    }
    files = list(standing_attachments(study))
    return Document(
        study=study,
        exercise=exercise,
        case=case_structure(study),
        entries=[
            Entry(
                frozen.get(variable.subject, variable.definition),
                [each for each in files if each.variable_id == variable.pk],
            )
            for variable in variables
        ]
        + [entry for each in exercises for entry in _prepared(each)],
        attachments=[each for each in files if not each.variable_id],
        asks_quantiles=not exercises
        or any(issubclass(each.answer_form, QuantileForm) for each in exercises),
        shows_codes=bool(exercises) and all(each.method.judges_tasks for each in exercises),
        is_scored=uses_seeds(exercises),
    )


def _prepared(exercise: Exercise) -> list[Entry]:
    """As they read for no expert in particular, since all get the same document."""
    if not (preparation := exercise.method.preparation):
        return []
    round = exercise.open_round
    questions = round.questions.all() if round else preparation.questions(exercise)
    asked = (exercise.form_for(q.definition).for_expert(q.definition, 0) for q in questions)
    return [Entry(each, [], preparation.on_paper(each)) for each in asked]


def uses_seeds(exercises: list[Exercise]) -> bool:
    """Until an exercise says otherwise, a study is taken to use the classical model."""
    scorings = (each.method.scoring for each in exercises)
    return not exercises or any(scoring and scoring.tests_on_seeds for scoring in scorings)


def finalise_document(actor: Member, seen: str) -> None:
    """Put the document's fingerprint on the record. `seen` is the one that was on the screen."""
    with changing(actor):
        actor.study.refresh_from_db(fields=["title", "purpose", "terms"])
        document = compose(actor.study)
        if not document.entries:
            raise Refused("The document has no questions yet. Add variables first.")
        if seen != document.fingerprint:
            raise Refused("The document changed while this page was open. Read it again first.")
        save_item(actor, SUBJECT, {"fingerprint": seen})
