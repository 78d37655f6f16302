from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from elicit.accounts.models import User
from elicit.accounts.two_steps import switch_off


class Command(BaseCommand):
    help = "Switch off two-step sign-in for EMAIL, who has lost the phone and the recovery codes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *arguments: Any, email: str, **options: Any) -> None:
        user = User.objects.filter(email=email.lower()).first()
        if not user:
            raise CommandError(f"No account has the address {email}.")
        if not user.has_two_steps:
            raise CommandError(f"Two-step sign-in is already off for {user.email}.")
        switch_off(user)
        self.stdout.write(f"{user.email} now signs in with the password alone.")
