"""Signing in, and changing or resetting a password, on Django's own views."""

from typing import Any
from urllib.parse import urlsplit

from axes.utils import reset as forget_failed_tries
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, views
from django.contrib.auth.forms import PasswordResetForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy

from elicit.accounts.forms import ChangePasswordForm, SetPasswordForm, SignInForm
from elicit.accounts.models import User
from elicit.web.http import posted

BACKEND = "django.contrib.auth.backends.ModelBackend"


def sign_in_as(request: HttpRequest, user: User) -> None:
    login(request, user, backend=BACKEND)


class SignIn(views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, first_start=not User.objects.exists())


class ChangePassword(views.PasswordChangeView):
    template_name = "accounts/change_password.html"
    form_class = ChangePasswordForm
    success_url = reverse_lazy("studies")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed.")
        return super().form_valid(form)


def forgotten(request: HttpRequest) -> HttpResponse:
    """With no mail, the page says how the server's operator makes a reset link."""
    form = PasswordResetForm(posted(request)) if settings.MAIL_IS_SET_UP else None
    if form and form.is_valid():
        site = urlsplit(settings.ELICIT_URL)
        form.save(
            domain_override=site.netloc,
            use_https=site.scheme == "https",
            subject_template_name="accounts/reset_subject.txt",
            email_template_name="accounts/reset_mail.txt",
        )
        messages.success(request, "If that address has an account, a reset link is on its way.")
        return redirect("sign_in")
    return render(request, "accounts/forgotten.html", {"form": form})


class ResetPassword(views.PasswordResetConfirmView):
    template_name = "accounts/reset_password.html"
    form_class = SetPasswordForm
    success_url = reverse_lazy("studies")
    post_reset_login = True
    post_reset_login_backend = BACKEND

    def form_valid(self, form: Any) -> HttpResponse:
        forget_failed_tries(username=form.user.email)
        messages.success(self.request, "Your new password is set.")
        return super().form_valid(form)
