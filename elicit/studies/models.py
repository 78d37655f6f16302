from typing import Any

from django.conf import settings
from django.db import models
from django.http import Http404
from django.utils.crypto import get_random_string

from elicit.audit.hashing import digest
from elicit.audit.models import Event
from elicit.prepared import prepared
from elicit.studies.definition import Definition

MINUTES_PER_QUESTION = 3
DEFAULT_TERMS = (
    "You will be asked for your own judgments, with your reasons.\n\n"
    "Some questions may have answers that are known or will become known. If so, they can be used "
    "to score and weight each expert's judgments.\n\n"
    "Your name may be published as a member of the panel. Your answers, scores and reasons may be "
    "published under a number only. The facilitators and appointed reviewers can link the two."
)


def random_key() -> str:
    """An id for addresses and for the record that tells nothing of order or count."""
    return get_random_string(10, "abcdefghjkmnpqrstuvwxyz23456789")


def default_levels() -> list[float]:
    return [0.05, 0.5, 0.95]


def next_number(siblings: models.Manager[Any] | models.QuerySet[Any], field: str = "number") -> int:
    """The next id within a study. The caller holds the study's lock."""
    return int(siblings.aggregate(last=models.Max(field))["last"] or 0) + 1


class Deleted(Http404):
    """The study went while a change waited for its lock."""


class Study(models.Model):
    """The unit of access and of audit."""

    key = models.CharField(max_length=16, unique=True, default=random_key)
    title = models.CharField(max_length=200)
    purpose = models.TextField(blank=True)
    terms = models.TextField(default=DEFAULT_TERMS)
    minutes = models.PositiveIntegerField(null=True, blank=True)
    is_example = models.BooleanField(default=False)
    # What had to be assumed or left out, if the study was read from a file.
    import_notices = models.JSONField(default=list, blank=True)
    # Variables can be deleted, and the record must never meet one number twice.
    variables_made = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    # In a blind study, the one facilitator who sees known values while a panel is at work.
    custodian = models.ForeignKey("Member", models.PROTECT, null=True, blank=True, related_name="+")
    # Signed, and not reopened since.
    is_locked = models.BooleanField(default=False)
    is_archived = models.BooleanField(default=False)

    def lock(self) -> None:
        """Hold off every other change to this study until the transaction ends."""
        if not (found := _locked(self.pk)):
            raise Deleted
        [held] = found
        self.is_locked, self.is_archived = held.is_locked, held.is_archived
        self.custodian_id = held.custodian_id

    @property
    def is_read_only(self) -> bool:
        return self.is_locked or self.is_archived

    @property
    def minutes_needed(self) -> int:
        return self.minutes or MINUTES_PER_QUESTION * self.variables.count()

    @property
    def terms_digest(self) -> str:
        return digest(self.terms)


@prepared
def _locked(study: int) -> models.QuerySet[Study]:
    held = Study.objects.select_for_update(no_key=True)
    return held.filter(pk=study).only("is_locked", "is_archived", "custodian")


class Role(models.TextChoices):
    FACILITATOR = "facilitator"
    EXPERT = "expert"
    REVIEWER = "reviewer"


class MemberQuerySet(models.QuerySet["Member"]):
    def current(self) -> "MemberQuerySet":
        return self.filter(removed_at=None)

    def experts(self) -> "MemberQuerySet":
        return self.filter(role=Role.EXPERT).order_by("number")

    def staff(self) -> "MemberQuerySet":
        return self.exclude(role=Role.EXPERT).order_by("role", "pk")


class Member(models.Model):
    """A person's role in one study. Staff have an account; experts have a number and links."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="members")
    key = models.CharField(max_length=16, default=random_key)
    role = models.CharField(max_length=20, choices=Role)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="memberships"
    )
    number = models.PositiveIntegerField(null=True, blank=True)
    groups = models.JSONField(default=list, blank=True)
    accepted_terms = models.CharField(max_length=64, blank=True)
    declined_at = models.DateTimeField(null=True, blank=True)
    removed_at = models.DateTimeField(null=True, blank=True)

    objects = MemberQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "key"], name="member_key"),
            models.UniqueConstraint(fields=["study", "number"], name="member_number"),
            models.UniqueConstraint(
                fields=["study", "user"], condition=models.Q(removed_at=None), name="member_user"
            ),
        ]

    @property
    def is_expert(self) -> bool:
        return self.role == Role.EXPERT

    @property
    def pseudonym(self) -> str:
        return f"Expert {self.number}"

    def short_label(self, label: str) -> str:
        """For charts, where `Expert` on every row would crowd out the name."""
        return label if label == self.pseudonym else label.removeprefix("Expert ")

    @property
    def has_consented(self) -> bool:
        return self.accepted_terms == self.study.terms_digest


class Identity(models.Model):
    """Who a member is. It lives apart from judgments and events, so that it can be erased."""

    member = models.OneToOneField(Member, models.CASCADE, related_name="identity")
    name = models.CharField(max_length=200)
    email = models.EmailField(blank=True)
    affiliation = models.CharField(max_length=200, blank=True)
    is_erased = models.BooleanField(default=False)


class Variable(models.Model):
    """A question. Its known value is a row apart, so a page cannot show it by accident."""

    class Role(models.TextChoices):
        QUERY = "query"
        SEED = "seed"
        TRAINING = "training"

    class Scale(models.TextChoices):
        UNIFORM = "uniform", "Uniform"
        LOG = "log", "Log"
        TASK = "task", "HEP"

    class SeedClass(models.TextChoices):
        DOMAIN_PREDICTION = "domain-prediction", "In the domain, not yet observed"
        DOMAIN_RETRODICTION = "domain-retrodiction", "In the domain, already observed"
        ADJACENT_PREDICTION = "adjacent-prediction", "Adjacent field, not yet observed"
        ADJACENT_RETRODICTION = "adjacent-retrodiction", "Adjacent field, already observed"

    class Level(models.TextChoices):
        SIMPLE = "simple"
        COMPLEX = "complex"

    study = models.ForeignKey(Study, models.PROTECT, related_name="variables")
    number = models.PositiveIntegerField()
    position = models.PositiveIntegerField()
    code = models.CharField(max_length=100)
    text = models.TextField()
    conditions = models.TextField(blank=True)
    # The uncertainty set: influences that the conditions leave open.
    left_open = models.TextField(blank=True)
    seed_class = models.CharField(max_length=30, choices=SeedClass, blank=True)
    # For a task: what counts as success, and whether it is routine or needs diagnosis.
    criterion = models.TextField(blank=True)
    level = models.CharField(max_length=20, choices=Level, blank=True)
    unit = models.CharField(max_length=60, blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.QUERY)
    scale = models.CharField(max_length=20, choices=Scale, default=Scale.UNIFORM)
    levels = models.JSONField(default=default_levels)
    lower = models.FloatField(null=True, blank=True)
    upper = models.FloatField(null=True, blank=True)
    overshoot_below = models.FloatField(null=True, blank=True)
    overshoot_above = models.FloatField(null=True, blank=True)
    # Experts have been shown its value, so it can never serve as a seed again.
    is_unsealed = models.BooleanField(default=False)

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="variable_number"),
            models.UniqueConstraint(fields=["study", "code"], name="variable_code"),
        ]

    @property
    def subject(self) -> str:
        """How questions, threads and events refer to it."""
        return f"variable-{self.number}"

    @property
    def definition(self) -> Definition:
        return Definition(
            code=self.code,
            text=self.text,
            conditions=self.conditions,
            left_open=self.left_open,
            criterion=self.criterion,
            unit=self.unit,
            scale=self.scale,
            levels=tuple(self.levels),
            lower=self.lower,
            upper=self.upper,
            practice=self.role == self.Role.TRAINING,
        )


class KnownValue(models.Model):
    """A seed's true value, or an anchor's HEP. Read it through `access.known_values`."""

    variable = models.OneToOneField(Variable, models.CASCADE, related_name="known")
    value = models.FloatField()
    source = models.TextField(blank=True)
    error_factor = models.FloatField(null=True, blank=True)


class Factor(models.Model):
    """A performance shaping factor that the study has settled on."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="factors")
    number = models.PositiveIntegerField()
    name = models.TextField()
    source = models.TextField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="factor_number")]


class StudyItem(models.Model):
    """One revision of something written about the study as a whole, such as its case structure.

    The last revision of a subject stands. One without a value withdraws it.
    """

    study = models.ForeignKey(Study, models.PROTECT, related_name="items")
    subject = models.CharField(max_length=100)
    value = models.JSONField(null=True, blank=True)
    author = models.ForeignKey(Member, models.PROTECT, related_name="+")
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["event__sequence"]

    @property
    def number(self) -> int:
        return self.event.sequence


class Attachment(models.Model):
    """Reference material for the experts: for one variable, or else for the whole study."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="attachments")
    number = models.PositiveIntegerField()
    variable = models.ForeignKey(
        Variable, models.PROTECT, null=True, blank=True, related_name="attachments"
    )
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    media_type = models.CharField(max_length=100)
    data = models.BinaryField()
    is_withdrawn = models.BooleanField(default=False)
    # Its content's `sha256` is that of the data.
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="attachment_number")
        ]


class Candidate(models.Model):
    """Somebody nominated for the panel. Like an identity it stays off the chain, to be erasable."""

    class Decision(models.TextChoices):
        OPEN = "open", "Not decided"
        SELECTED = "selected", "Selected"
        PASSED_OVER = "passed-over", "Not selected"

    study = models.ForeignKey(Study, models.PROTECT, related_name="candidates")
    key = models.CharField(max_length=16, default=random_key)
    name = models.CharField(max_length=200)
    affiliation = models.CharField(max_length=200, blank=True)
    background = models.TextField(blank=True)
    is_outsider = models.BooleanField(default=False)
    nominated_by = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="nominees"
    )
    decision = models.CharField(max_length=20, choices=Decision, default=Decision.OPEN)
    reason = models.TextField(blank=True)
    # It links a name to a number, so only those who may see the name key may follow it.
    member = models.OneToOneField(
        Member, models.PROTECT, null=True, blank=True, related_name="candidate"
    )

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="candidate_key")]
