from django.db import models


class Event(models.Model):
    """One entry of a study's chain. It holds ids and digests only; the content lives apart.

    `actor` is a member's key, or empty for Elicit itself. `refs` holds ids that are scoped to the
    study, so the chain verifies on any installation.
    """

    study = models.ForeignKey("studies.Study", models.PROTECT, related_name="events")
    sequence = models.PositiveIntegerField()
    version = models.PositiveSmallIntegerField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=16, blank=True)
    action = models.CharField(max_length=60)
    refs = models.JSONField()
    digests = models.JSONField()
    previous = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["sequence"]
        constraints = [models.UniqueConstraint(fields=["study", "sequence"], name="event_sequence")]


class Content(models.Model):
    """One named part of what an event recorded. Redacting it deletes this row, salt and all."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="contents")
    name = models.CharField(max_length=200)
    salt = models.CharField(max_length=32)
    # Canonical text and no JSON column: PostgreSQL would rewrite the numbers that were hashed.
    text = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["event", "name"], name="content_name")]
