from datetime import datetime

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from elicit.studies.models import Member, random_key


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser):
    """A facilitator's or reviewer's account. There is no superuser: rights come from membership."""

    email = models.EmailField("e-mail", unique=True)
    name = models.CharField(max_length=200)
    is_active = models.BooleanField(default=True)
    # Two-step sign-in is on while there is a secret. No code works twice, so the last is noted.
    totp_secret = models.CharField(max_length=32, blank=True)
    totp_last_step = models.BigIntegerField(default=0)
    recovery_hashes = models.JSONField(default=list, blank=True)

    objects = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    def clean(self) -> None:
        self.email = self.email.lower()

    @property
    def has_two_steps(self) -> bool:
        return bool(self.totp_secret)

    def get_session_auth_hash(self) -> str:
        """Switching two-step sign-in on or off ends other sessions, as a new password does."""
        usual = super().get_session_auth_hash()
        if not self.has_two_steps:
            return usual
        return salted_hmac("two steps", usual + self.totp_secret, algorithm="sha256").hexdigest()


class LinkQuerySet(models.QuerySet["PersonalLink"]):
    def valid(self, now: datetime | None = None) -> "LinkQuerySet":
        """A staff invitation is spent once its member has an account."""
        return self.filter(
            revoked_at=None,
            expires_at__gt=now or timezone.now(),
            member__removed_at=None,
            member__user=None,
        )


class PersonalLink(models.Model):
    """Whoever holds the token acts as the member. Only its hash is stored."""

    class Channel(models.TextChoices):
        COPY = "copy"
        CARD = "card"
        MAIL = "mail"

    member = models.ForeignKey(Member, models.CASCADE, related_name="links")
    token_hash = models.CharField(max_length=64, unique=True)
    channel = models.CharField(max_length=10, choices=Channel)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    opened_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = LinkQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()


class ApiToken(models.Model):
    """Whoever holds the token acts as the account, through the API. Only its hash is stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=16, unique=True, default=random_key)
    name = models.CharField(max_length=100)
    token_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]


class Tries(models.Model):
    """How often something was tried of late. In the database, so that all processes agree."""

    key = models.CharField(max_length=100, unique=True)
    count = models.PositiveIntegerField(default=0)
    until = models.DateTimeField(db_index=True)

    class Meta:
        verbose_name_plural = "tries"
