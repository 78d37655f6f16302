"""The first account."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from elicit.accounts.first_account import may_set_up
from elicit.accounts.forms import AccountForm
from elicit.accounts.signing_in import sign_in_as
from elicit.accounts.throttling import count_wrong_token
from elicit.web.http import posted


def setup(request: HttpRequest, token: str) -> HttpResponse:
    form = AccountForm(posted(request))
    with transaction.atomic():
        if not may_set_up(token):
            count_wrong_token(request)
            return redirect("studies")
        if form.is_valid():
            return sign_in_as(request, form.save(), reverse("studies"))
    return render(request, "accounts/setup.html", {"form": form})
