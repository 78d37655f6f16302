from functools import cached_property
from typing import Any

from django.db import models

from elicit import stored
from elicit.audit.models import Event
from elicit.judgments.protocols import PROTOCOLS, Protocol
from elicit.studies.definition import Definition
from elicit.studies.models import Member, MemberQuerySet, Study, Variable
from scoring.registry import Method, method_named


class Exercise(models.Model):
    """One method, applied to chosen variables by chosen experts under one protocol."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="exercises")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200)
    method_name = models.CharField(max_length=40)
    protocol_name = models.CharField(max_length=40)
    every_variable = models.BooleanField(default=True)
    chosen_variables = models.ManyToManyField(Variable, related_name="+")
    every_expert = models.BooleanField(default=True)
    chosen_experts = models.ManyToManyField(Member, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="exercise_number")]

    @property
    def method(self) -> Method:
        return method_named(self.method_name)

    @property
    def protocol(self) -> Protocol:
        return PROTOCOLS[self.protocol_name]

    @property
    def variables(self) -> models.QuerySet[Variable]:
        """What the next round will ask."""
        return (self.study.variables if self.every_variable else self.chosen_variables).all()

    @property
    def panel(self) -> MemberQuerySet:
        experts = Member.objects.filter(study=self.study_id).current().experts()
        return experts if self.every_expert else experts.filter(pk__in=self.chosen_experts.all())

    @property
    def open_round(self) -> "Round | None":
        return next((round for round in self.rounds.all() if round.is_open), None)

    @property
    def last_closed_round(self) -> "Round | None":
        return next((round for round in reversed(self.rounds.all()) if not round.is_open), None)

    @property
    def is_running(self) -> bool:
        return self.open_round is not None


class Round(models.Model):
    """One pass of an exercise. It exists from its opening, and never reopens."""

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField()
    opened_at = models.DateTimeField(auto_now_add=True)
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["exercise", "number"], name="round_number"),
            models.UniqueConstraint(
                fields=["exercise"], condition=models.Q(closed_at=None), name="one_open_round"
            ),
        ]

    @property
    def is_open(self) -> bool:
        return self.closed_at is None

    @property
    def refs(self) -> dict[str, Any]:
        """How events and addresses name this round."""
        return {"exercise": self.exercise.number, "round": self.number}


class Question(models.Model):
    """What one judgment is about, as frozen when its round opened."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="questions")
    position = models.PositiveIntegerField()
    variable = models.ForeignKey(Variable, models.PROTECT, related_name="questions")
    stored_definition = models.JSONField()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["round", "position"], name="question_position")
        ]

    @cached_property
    def definition(self) -> Definition:
        return stored.load(Definition, self.stored_definition)


class Draft(models.Model):
    """What is typed so far, valid or not. It is overwritten, and only its author sees it."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="drafts")
    expert = models.ForeignKey(Member, models.CASCADE, related_name="+")
    author = models.ForeignKey(Member, models.CASCADE, related_name="+")
    entries = models.JSONField()
    rationale = models.TextField(blank=True)
    abstained = models.BooleanField(default=False)
    version = models.PositiveIntegerField()
    # The page that saved last, and its count of saves: a retry is then no conflict.
    tab = models.CharField(max_length=40, blank=True)
    tab_saves = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["question", "expert", "author"], name="draft_author")
        ]


class Submission(models.Model):
    """A whole set of one expert's answers. A revision is a further submission."""

    class Origin(models.TextChoices):
        EXPERT = "expert", "Entered by the expert"
        INTERVIEW = "interview", "Entered in an interview"
        IMPORT = "import", "Imported from a file"
        SYNTHETIC = "synthetic", "Synthetic"

    round = models.ForeignKey(Round, models.PROTECT, related_name="submissions")
    expert = models.ForeignKey(Member, models.PROTECT, related_name="submissions")
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    origin = models.CharField(max_length=12, choices=Origin)
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")
    confirmation = models.OneToOneField(
        Event, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        ordering = ["event__sequence"]

    @property
    def number(self) -> int:
        return self.event.sequence

    @property
    def is_sealed(self) -> bool:
        return self.round.is_open

    @property
    def awaits_confirmation(self) -> bool:
        return self.origin == self.Origin.INTERVIEW and self.confirmation_id is None

    @property
    def provenance(self) -> str:
        if self.origin != self.Origin.INTERVIEW:
            return self.get_origin_display()
        return f"Interview, {'not yet ' if self.awaits_confirmation else ''}confirmed"


class Judgment(models.Model):
    """One answer with its rationale, or an abstention. The method defines the value."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="judgments")
    question = models.ForeignKey(Question, models.PROTECT, related_name="judgments")
    value = models.JSONField(null=True, blank=True)
    abstained = models.BooleanField(default=False)
    rationale = models.TextField(blank=True)
    redacted = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "question"], name="judgment_question")
        ]
