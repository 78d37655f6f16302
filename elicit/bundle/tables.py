"""What a bundle holds: a table per model, whose rows name each other by ids scoped to the study."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models

from elicit.audit.models import Content, Event
from elicit.judgments import models as judgments
from elicit.studies import models as studies
from scoring.models import Adoption, Analysis

Row = dict[str, Any]
Rows = dict[str, list[Row]]
# A row's id. That of several fields joins them: "2/1" is round 1 of exercise 2.
Key = int | str


@dataclass(frozen=True)
class Table:
    """It holds every field of its model but the database's id, the study and those `left_out`."""

    name: str
    model: Any
    path_to_study: str
    key: tuple[str, ...]
    # How a message names a row, from the parts of its key.
    place: str
    # Never the order of the database, where that could follow a list of names.
    order: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @cached_property
    def fields(self) -> "list[models.Field[Any, Any]]":
        meta = self.model._meta
        skipped = ("id", "study", *self.left_out)
        return [f for f in (*meta.concrete_fields, *meta.many_to_many) if f.name not in skipped]

    def key_of(self, row: Row) -> Key:
        parts = [row[name] for name in self.key]
        return parts[0] if len(parts) == 1 else joined(*parts)

    def place_of(self, key: Key) -> str:
        return self.place.format(*str(key).split("/"))


def joined(*parts: object) -> str:
    return "/".join(map(str, parts))


_BY_ENTRY = ("event__sequence",)
_BY_ROUND = ("round__exercise__number", "round__number")

# A table comes after those that its key, or a field that cannot be empty, refers to.
TABLES = (
    Table("study", studies.Study, "pk", ("key",), "The study"),
    Table("events", Event, "study", ("sequence",), "Entry {0}"),
    Table(
        "contents",
        Content,
        "event__study",
        ("event", "name"),
        "Content of entry {0}",
        (*_BY_ENTRY, "name"),
    ),
    Table(
        "members",
        studies.Member,
        "study",
        ("key",),
        "Member {0}",
        ("role", "number", "pk"),
        left_out=("user",),
    ),
    Table(
        "identities",
        studies.Identity,
        "member__study",
        ("member",),
        "The name of member {0}",
        ("member__key",),
    ),
    Table("candidates", studies.Candidate, "study", ("key",), "Candidate {0}"),
    Table("variables", studies.Variable, "study", ("number",), "Variable {0}"),
    Table(
        "known_values",
        studies.KnownValue,
        "variable__study",
        ("variable",),
        "The known value of variable {0}",
        ("variable__number",),
    ),
    Table("factors", studies.Factor, "study", ("number",), "Factor {0}"),
    Table(
        "documents", studies.StudyItem, "study", ("event",), "The document of entry {0}", _BY_ENTRY
    ),
    Table("attachments", studies.Attachment, "study", ("number",), "Attachment {0}"),
    Table(
        "exercises",
        judgments.Exercise,
        "study",
        ("number",),
        "Exercise {0}",
        left_out=("version", "timer_ends_at"),
    ),
    Table(
        "rounds",
        judgments.Round,
        "exercise__study",
        ("exercise", "number"),
        "Round {1} of exercise {0}",
        ("exercise__number", "number"),
    ),
    Table(
        "questions",
        judgments.Question,
        "round__exercise__study",
        ("round", "position"),
        "Question {2} in round {1} of exercise {0}",
        (*_BY_ROUND, "position"),
    ),
    Table(
        "submissions",
        judgments.Submission,
        "round__exercise__study",
        ("event",),
        "The submission of entry {0}",
        _BY_ENTRY,
    ),
    Table(
        "judgments",
        judgments.Judgment,
        "submission__round__exercise__study",
        ("submission", "question"),
        "The judgment of entry {0} on question {3} in round {2} of exercise {1}",
        ("submission__event__sequence", "question__position"),
    ),
    Table(
        "practice_answers",
        judgments.PracticeAnswer,
        "expert__study",
        ("expert", "subject"),
        "The practice answer of member {0} to {1}",
        ("expert__number", "subject"),
    ),
    Table(
        "items", judgments.Item, "exercise__study", ("event",), "The item of entry {0}", _BY_ENTRY
    ),
    Table(
        "comments",
        judgments.Comment,
        "exercise__study",
        ("event",),
        "The comment of entry {0}",
        _BY_ENTRY,
    ),
    Table(
        "ideas",
        judgments.Idea,
        "exercise__study",
        ("exercise", "number"),
        "Idea {1} of exercise {0}",
        ("exercise__number", "number"),
        left_out=("key",),
    ),
    Table("turns", judgments.Turn, "exercise__study", (), "A turn", ("pk",)),
    Table(
        "analyses",
        Analysis,
        "study",
        ("number",),
        "Analysis {0}",
        left_out=("attempts", "lease_until"),
    ),
    Table("adoptions", Adoption, "task__study", ("event",), "The adoption of entry {0}", _BY_ENTRY),
)
TABLE_NAMED = {table.name: table for table in TABLES}
_TABLE_OF = {table.model: table for table in TABLES}


def target_of(field: "models.Field[Any, Any]") -> Table:
    return _TABLE_OF[field.related_model]


def keys_in(row: Row, field: "models.Field[Any, Any]") -> list[Key]:
    """The rows that a relation names: none, one or many."""
    value = row[field.name]
    return list(value) if field.many_to_many else [] if value is None else [value]
