from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode

from elicit.accounts.first_account import setup_path
from elicit.accounts.models import User


class Command(BaseCommand):
    """A command and no page: whoever can run it could read the database anyway."""

    help = "Print a link that resets EMAIL's password or, with no EMAIL, creates the first account."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", nargs="?")
        parser.add_argument(
            "--url",
            default=settings.ELICIT_URL or "http://127.0.0.1:8000",
            help="the address at which Elicit runs",
        )

    def handle(self, *arguments: Any, email: str | None, url: str, **options: Any) -> None:
        path = _reset_path(email) if email else setup_path()
        if not path:
            raise CommandError("The first account exists. Give an e-mail to reset its password.")
        self.stdout.write(url.rstrip("/") + path)


def _reset_path(email: str) -> str:
    user = User.objects.filter(email=email.lower()).first()
    if not user:
        raise CommandError(f"No account has the address {email}.")
    account = urlsafe_base64_encode(force_bytes(user.pk))
    return reverse("password_reset", args=[account, default_token_generator.make_token(user)])
