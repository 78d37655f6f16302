"""The second step of signing in, and the page that switches it on and off."""

import re

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.accounts import two_steps
from elicit.accounts.forms import CodeForm, TwoStepsForm
from elicit.accounts.models import User
from elicit.accounts.qr import qr_code
from elicit.accounts.signing_in import awaited_user, finish_signing_in
from elicit.text.display import count
from elicit.web.errors import refusal_on
from elicit.web.http import posted, signed_in

_OFFERED = "offered_totp_secret"


def enter_code(request: HttpRequest) -> HttpResponse:
    user = awaited_user(request)
    if not user:
        return redirect("sign_in")
    form, before = CodeForm(posted(request)), len(user.recovery_hashes)
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with refusal_on(form, "code"):
            response = finish_signing_in(request, user, form.cleaned_data["code"])
            if (left := len(user.recovery_hashes)) < before:
                messages.warning(request, f"You have {count(left, 'recovery code')} left.")
            return response
    return render(request, "accounts/enter_code.html", {"form": form, "email": user.email})


@login_required
def manage(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = TwoStepsForm(user, posted(request))
    return (_change if user.has_two_steps else _set_up)(request, user, form)


def _set_up(request: HttpRequest, user: User, form: TwoStepsForm) -> HttpResponse:
    secret = request.session.setdefault(_OFFERED, two_steps.new_secret())
    if form.is_valid():
        with refusal_on(form, "code"):
            codes = two_steps.switch_on(user, secret, form.cleaned_data["code"])
            del request.session[_OFFERED]
            update_session_auth_hash(request, user)
            return _show(request, codes)
    context = {
        "form": form,
        "picture": qr_code(two_steps.setup_address(user, secret), "QR code for the app"),
        "key": " ".join(re.findall("....", secret)),
    }
    return render(request, "accounts/two_steps_off.html", context)


def _change(request: HttpRequest, user: User, form: TwoStepsForm) -> HttpResponse:
    if form.is_valid():
        with refusal_on(form, "code"):
            two_steps.spend_code(user, form.cleaned_data["code"])
            if "off" not in request.POST:
                return _show(request, two_steps.renew_recovery_codes(user))
            two_steps.switch_off(user)
            update_session_auth_hash(request, user)
            messages.success(request, "Two-step sign-in is off.")
            return redirect("studies")
    return render(request, "accounts/two_steps_on.html", {"form": form})


def _show(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "accounts/recovery_codes.html", {"codes": codes})
