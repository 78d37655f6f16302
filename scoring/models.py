from datetime import timedelta
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from elicit import stored
from elicit.audit.models import Event
from elicit.judgments.models import Exercise, Round
from elicit.judgments.standing import Basis, Standing
from elicit.studies.models import Member, Study, Variable
from scoring.methods.distributions import Distribution, Lognormal, Summary, Tabulated, summarise
from scoring.registry import Scoring, method_named


class Analysis(models.Model):
    """One run of a method on frozen input. Newer input marks it stale and never alters it."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    UNFINISHED = (Status.QUEUED, Status.RUNNING)

    study = models.ForeignKey(Study, models.PROTECT, related_name="analyses")
    number = models.PositiveIntegerField()
    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="analyses")
    # The analysis that this one checks, if it is a check.
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="checks")
    # The analysis that this one calculates again, for a reviewer. It is no result of its own.
    repeats = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="recomputations"
    )
    # None where the method takes what the group agreed.
    round = models.ForeignKey(Round, models.PROTECT, null=True, blank=True, related_name="analyses")
    # The record's last entry when the input was frozen.
    as_of = models.PositiveIntegerField()
    method_name = models.CharField(max_length=40)
    requested_by = models.ForeignKey(Member, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField(auto_now_add=True)
    basis = models.CharField(max_length=12, choices=Basis, default=Basis.USUAL)
    choice = models.JSONField()
    # The numbers of the tasks that were its anchors, whatever the exercise holds later.
    anchors = models.JSONField(default=list, blank=True)
    stored_input = models.JSONField()
    input_digest = models.CharField(max_length=64)
    stored_settings = models.JSONField()

    is_long = models.BooleanField(default=False)
    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    lease_until = models.DateTimeField()

    engine_version = models.CharField(max_length=40, blank=True)
    stored_result = models.JSONField(null=True, blank=True)
    error = models.TextField(blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    is_released = models.BooleanField(default=False)

    class Meta:
        ordering = ["-number"]
        verbose_name_plural = "analyses"
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="analysis_number")]
        indexes = [models.Index(fields=["status", "lease_until"], name="analysis_lease")]

    @property
    def scoring(self) -> Scoring:
        scoring = method_named(self.method_name).scoring
        scoring = scoring and scoring.checks if self.parent_id else scoring
        assert scoring
        return scoring

    @property
    def original(self) -> "Analysis":
        return self.parent or self

    @property
    def source(self) -> Round | Exercise:
        return self.round or self.exercise

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.source, self.basis, self.choice, self.as_of)

    @property
    def is_unfinished(self) -> bool:
        return self.status in self.UNFINISHED

    @property
    def has_feedback(self) -> bool:
        return self.scoring.feedback is not None

    @property
    def is_delayed(self) -> bool:
        waited = timezone.now() - self.requested_at
        return self.status == self.Status.QUEUED and waited > timedelta(seconds=15)

    @cached_property
    def input(self) -> Any:
        return stored.load(self.scoring.input_type, self.stored_input)

    @cached_property
    def settings(self) -> Any:
        return stored.load(self.scoring.settings_type, self.stored_settings)

    @cached_property
    def result(self) -> Any:
        return self.stored_result and stored.load(self.scoring.result_type, self.stored_result)

    @property
    def description(self) -> str:
        words = self.scoring.dashboard.describe(self.settings)
        is_whole = words[:1].isupper()
        return (
            words
            if is_whole
            else ", ".join(filter(None, [method_named(self.method_name).title, words]))
        )


class Part(models.Model):
    """One finished part of an analysis that workers share, until all are combined."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="parts")
    number = models.PositiveIntegerField()
    stored_result = models.JSONField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["analysis", "number"], name="part_number")]


class Adoption(models.Model):
    """A task's chosen distribution. The last one stands; one with no distribution withdraws."""

    task = models.ForeignKey(Variable, models.PROTECT, related_name="adoptions")
    # The result that it rests on, and its place among that analysis's findings.
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="adoptions")
    finding = models.PositiveIntegerField()
    stored_distribution = models.JSONField(null=True, blank=True)
    # For a lognormal, its two parameters, each "given" by the result or "chosen" by the author.
    origins = models.JSONField(default=dict, blank=True)
    reason = models.TextField()
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["event__sequence"]

    @property
    def number(self) -> int:
        return self.event.sequence

    @property
    def is_withdrawal(self) -> bool:
        return self.stored_distribution is None

    @cached_property
    def distribution(self) -> Distribution:
        document: Any = self.stored_distribution
        if document["kind"] == Lognormal.__name__:
            return stored.load(Lognormal, document)
        return stored.load(Tabulated, document)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.distribution)
