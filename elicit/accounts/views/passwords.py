"""Signing in, and changing or resetting a password, on Django's own views."""

from typing import Any
from urllib.parse import urlsplit

from axes.utils import reset as forget_failed_tries
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy

from elicit.accounts.forms import ChangePasswordForm, ForgottenForm, SetPasswordForm, SignInForm
from elicit.accounts.models import User
from elicit.accounts.signing_in import sign_in_as
from elicit.accounts.throttling import CONFIRMATIONS, count_wrong_token
from elicit.web.http import posted


class SignIn(views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, first_start=not User.objects.exists())

    def form_valid(self, form: Any) -> HttpResponse:
        return sign_in_as(self.request, form.get_user(), self.get_success_url())


class ChangePassword(views.PasswordChangeView):
    template_name = "accounts/change_password.html"
    form_class = ChangePasswordForm
    success_url = reverse_lazy("studies")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed.")
        return super().form_valid(form)


def forgotten(request: HttpRequest) -> HttpResponse:
    """With no mail, the page says how the server's operator makes a reset link."""
    form = ForgottenForm(posted(request)) if settings.MAIL_IS_SET_UP else None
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

    def form_valid(self, form: Any) -> HttpResponse:
        super().form_valid(form)
        forget_failed_tries(username=form.user.email)
        CONFIRMATIONS.forget(form.user.pk)
        messages.success(self.request, "Your new password is set.")
        return sign_in_as(self.request, form.user, self.get_success_url())

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        if not self.validlink:
            count_wrong_token(self.request)
        return super().render_to_response(context, **options)
