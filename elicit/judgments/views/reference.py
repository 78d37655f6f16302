"""The reference material that is shown with a question."""

from dataclasses import dataclass
from typing import Any

from elicit.judgments.models import Question
from elicit.studies.items import standing_items
from elicit.studies.models import Attachment, Study


@dataclass(frozen=True)
class Background:
    case: str
    attachments: list[Attachment]


def background_of(study: Study) -> Background | None:
    """What belongs to the study as a whole, if there is anything."""
    item = standing_items(study, "case-structure").get("case-structure")
    case = item.value["text"] if item and item.value else ""
    files = list(study.attachments.filter(is_withdrawn=False, variable=None).defer("data"))
    return Background(case, files) if case or files else None


def reference_context(study: Study, question: Question) -> dict[str, Any]:
    # A question that compares tasks, or sorts one, carries them in its definition.
    asked = question.definition
    tasks = [*getattr(asked, "tasks", ()), *filter(None, [getattr(asked, "task", None)])]
    subjects = {question.subject, *(task.subject for task in tasks)}
    subjects.update(getattr(asked, "subjects", ()))
    if question.variable:
        subjects.add(question.variable.subject)
    files = study.attachments.filter(is_withdrawn=False).select_related("variable").defer("data")
    return {
        "background": background_of(study),
        "attached": [each for each in files if each.variable and each.variable.subject in subjects],
        "names_tasks": len(tasks) > 1,
    }
