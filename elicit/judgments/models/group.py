"""What a group makes on the way, beside its judgments."""

from functools import cached_property

from django.db import models

from elicit.audit.models import Event
from elicit.judgments.models.exercises import Exercise
from elicit.studies.definition import Definition
from elicit.studies.models import Member, random_key


class Item(models.Model):
    """One revision of something that the group settled: a factor, an agreed answer, a subset.

    The last revision of a subject stands. One without a value withdraws it.
    """

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="items")
    subject = models.CharField(max_length=100)
    # The question that it answers, if any, as it was put.
    stored_definition = models.JSONField(null=True, blank=True)
    value = models.JSONField(null=True, blank=True)
    note = models.TextField(blank=True)
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["event__sequence"]

    @property
    def number(self) -> int:
        return self.event.sequence

    @cached_property
    def definition(self) -> Definition | None:
        return Definition.load(self.stored_definition) if self.stored_definition else None


class Comment(models.Model):
    """A post in a question's thread or, if `is_note`, a discussion note that only staff see."""

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="comments")
    subject = models.CharField(max_length=100, blank=True)
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    is_note = models.BooleanField(default=False)
    # The member whose dissent from an agreed answer this is.
    dissenter = models.ForeignKey(Member, models.PROTECT, null=True, blank=True, related_name="+")
    # Empty once it has been removed.
    text = models.TextField(blank=True)
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["event__sequence"]


class Idea(models.Model):
    """Private to its author, like a draft, until it is offered and gets a `number`.

    Merging or rewording makes a further idea, and keeps the originals under it.
    """

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="ideas")
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    key = models.CharField(max_length=16, default=random_key)
    text = models.TextField()
    number = models.PositiveIntegerField(null=True, blank=True)
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="originals"
    )
    # What it became, in words, once the facilitator adopted it.
    adopted_as = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["number", "pk"]
        constraints = [models.UniqueConstraint(fields=["exercise", "number"], name="idea_number")]


class Turn(models.Model):
    """One turn of a round robin."""

    exercise = models.ForeignKey(Exercise, models.PROTECT, related_name="turns")
    expert = models.ForeignKey(Member, models.PROTECT, related_name="+")
    passed = models.BooleanField()

    class Meta:
        ordering = ["pk"]


class Presence(models.Model):
    """When an expert's page last polled."""

    member = models.OneToOneField(Member, models.CASCADE, related_name="+")
    seen_at = models.DateTimeField()
