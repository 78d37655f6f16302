"""The workbook's sheets of what experts and groups said, under any method."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from elicit.errors import Refused
from elicit.judgments.items import standing_items
from elicit.judgments.methods.questionnaire import replies
from elicit.judgments.models import Exercise, Idea, Judgment, Question
from elicit.report.rationales import published
from elicit.studies.access import sees_values_of
from elicit.studies.models import Member
from elicit.text.display import given
from elicit.text.numbers import read_number
from elicit.text.tables import Table

Plain = float | str | None


def tables(viewer: Member) -> Iterator[Table]:
    names = ["Exercise", "Round", "Expert", "Entry", "Origin", "About", "Part", "Answer", "Reason"]
    yield Table.of("Answers", names, _answers(viewer))
    exercises = list(viewer.study.exercises.all())
    settled = (row for each in exercises if _is_open_to(viewer, each) for row in _items(each))
    names = ["Exercise", "Entry", "About", "Part", "Value", "Note"]
    yield Table.of("Agreed and evidence", names, settled)
    ideas = Idea.objects.filter(exercise__study=viewer.study).exclude(number=None)
    listed = ideas.order_by("exercise__number", "number").values_list(
        "exercise__number", "number", "text", "merged_into__number", "adopted_as"
    )
    yield Table.of("Ideas", ["Exercise", "Idea", "Text", "Merged into", "Adopted as"], listed)
    for exercise in exercises:
        if (found := replies(exercise)) and found.table:
            yield Table(f"Questionnaire {exercise.number}", found.table.columns, found.table.lines)


def _answers(viewer: Member) -> Iterator[tuple[Plain, ...]]:
    """Each expert's last submission in each closed round: a row for each part of an answer."""
    judgments = list(published(viewer))
    last = {(j.submission.round_id, j.submission.expert_id): j.submission_id for j in judgments}
    standing = set(last.values())
    # One instance of each question, so that its definition is read once.
    questions = {each.question_id: each.question for each in judgments}
    for each in sorted((j for j in judgments if j.submission_id in standing), key=_place):
        question, submission = questions[each.question_id], each.submission
        start = (*_place(each)[:3], submission.number, submission.provenance)
        reason = each.rationale or "[redacted]" * each.redacted
        for n, (part, said) in enumerate(_parts(question, each)):
            yield (*start, question.definition.code, part, said, reason * (n == 0))


def _place(judgment: Judgment) -> tuple[int, int, int, int]:
    question, expert = judgment.question, judgment.submission.expert
    round = question.round
    return round.exercise.number, round.number, expert.number or 0, question.position


def _parts(question: Question, judgment: Judgment) -> list[tuple[str, Plain]]:
    value = judgment.value
    parts = question.form_class.summary(question.definition, value) if value else []
    return _with_numbers(parts, value) or [("", "Abstained" * judgment.abstained)]


def _is_open_to(viewer: Member, exercise: Exercise) -> bool:
    """What a group settles can tell of its anchors."""
    anchors = exercise.variables.exclude(known=None)
    return not exercise.is_running and sees_values_of(viewer, anchors)


def _items(exercise: Exercise) -> Iterator[tuple[Plain, ...]]:
    guide = exercise.guide
    for subject, item in standing_items(exercise).items():
        summary = guide.summary(item) if guide else []
        about = guide.title_of(subject, item.number) if guide else subject
        parts = _with_numbers(summary, item.value) or list(_leaves(_content(item.value)))
        for n, (part, said) in enumerate(parts):
            yield exercise.number, item.number, about, part, said, item.note * (n == 0)


def _with_numbers(parts: list[tuple[str, str]], value: Any) -> list[tuple[str, Plain]]:
    """A part that shows one of the stored numbers becomes that number, with all its digits."""
    stored: dict[str, set[float]] = {}
    for _, leaf in _leaves(_content(value)):
        if isinstance(leaf, int | float):
            stored.setdefault(given(leaf), set()).add(leaf)

    def plain(said: str) -> Plain:
        if len(same := stored.get(said.partition(" (about 1 in")[0], set())) == 1:
            return next(iter(same))
        with suppress(Refused):
            if given(number := read_number(said, mark=".")) == said:
                return number
        return said

    return [(part, plain(said)) for part, said in parts]


def _content(document: Any) -> Any:
    return document and document["data"]


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Plain]]:
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _leaves(inner, f"{path} {key}".replace("_", " ").strip())
    elif isinstance(value, bool):
        yield path, "yes" if value else "no"
    elif value not in (None, ""):
        yield path, value
