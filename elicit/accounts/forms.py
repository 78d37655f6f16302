from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.password_validation import validate_password

from elicit.accounts.models import ApiToken, User
from elicit.accounts.throttling import CONFIRMATIONS, RESET_MAILS, TooManyTries

PASSWORD_HELP = "At least 10 characters, and not a common password."


class AccountForm(forms.Form):
    name = forms.CharField(
        label="Your name", max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = forms.EmailField(
        label="E-mail",
        max_length=254,
        help_text="You sign in with it.",
        widget=forms.EmailInput({"autocomplete": "username"}),
    )
    password = forms.CharField(
        strip=False,
        help_text=PASSWORD_HELP,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(email=email).exists():
            raise forms.ValidationError("This address has an account. Sign in with it instead.")
        return email

    def save(self) -> User:
        user = User(name=self.cleaned_data["name"], email=self.cleaned_data["email"])
        user.set_password(self.cleaned_data["password"])
        user.save()
        return user


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "That e-mail and password do not match an account.",
    }

    def clean_username(self) -> str:
        """One spelling, so that changing the case does not dodge the count of failed tries."""
        return str(self.cleaned_data["username"]).lower()


class PlainPasswordHelp(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["new_password1"].help_text = PASSWORD_HELP
        self.fields["new_password2"].help_text = ""
        self.fields["new_password2"].label = "New password again"


class ChangePasswordForm(PlainPasswordHelp, auth_forms.PasswordChangeForm):
    def clean_old_password(self) -> str:
        assert isinstance(self.user, User)
        return _confirmed(self.user, self.cleaned_data["old_password"])


class SetPasswordForm(PlainPasswordHelp, auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    pass


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=40,
        help_text="The six digits in your authenticator app, or a recovery code.",
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}
        ),
    )


class ConfirmedForm(forms.Form):
    """It asks for the password, so that a browser left open is not enough to change anything."""

    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, user: User, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.user = user

    def clean_password(self) -> str:
        return _confirmed(self.user, self.cleaned_data["password"])


class TwoStepsForm(ConfirmedForm, CodeForm):
    def __init__(self, user: User, *arguments: Any) -> None:
        super().__init__(user, *arguments)
        if not user.has_two_steps:
            self.fields["code"].help_text = "The six digits that the app now shows."


class TokenForm(ConfirmedForm):
    field_order = ["name"]
    name = forms.CharField(
        label="Name of a new token",
        max_length=100,
        help_text="What will use it, so that you know later which one to revoke.",
    )

    def clean_name(self) -> str:
        """So reloading the page that shows a new token does not make another."""
        name: str = self.cleaned_data["name"]
        if ApiToken.objects.filter(user=self.user, name=name).exists():
            raise forms.ValidationError("You have a token of this name. Revoke it, or use another.")
        return name


def _confirmed(user: User, password: str) -> str:
    try:
        CONFIRMATIONS.spend(user.pk)
    except TooManyTries as refusal:
        raise forms.ValidationError(str(refusal)) from None
    if not user.check_password(password):
        raise forms.ValidationError("That is not your password.")
    CONFIRMATIONS.forget(user.pk)
    return password


class ForgottenForm(auth_forms.PasswordResetForm):
    def get_users(self, email: str) -> Iterator[Any]:
        """Past the limit the page says the same, so that it gives no account away."""
        for user in super().get_users(email):
            with suppress(TooManyTries):
                RESET_MAILS.spend(user.pk)
                yield user
