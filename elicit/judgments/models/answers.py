from django.db import models

from elicit.audit.models import Event
from elicit.judgments.models.exercises import Question, Round
from elicit.studies.models import Member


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
    # Whether it has changed since its author last submitted.
    is_pending = models.BooleanField(default=True)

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
    # The rationale in the facilitator's words, as the panel is shown it.
    moderated = models.TextField(blank=True)
    was_moderated = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "question"], name="judgment_question")
        ]

    @property
    def shown_rationale(self) -> str:
        return self.moderated if self.was_moderated else self.rationale


class PracticeAnswer(models.Model):
    """An answer given in training. It belongs to no round, so no analysis can reach it."""

    expert = models.ForeignKey(Member, models.PROTECT, related_name="practice_answers")
    subject = models.CharField(max_length=100)
    stored_definition = models.JSONField()
    value = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["expert", "subject"], name="practice_once")]
