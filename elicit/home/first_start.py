"""The first account, and the examples that greet it."""

from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.accounts.first_account import may_set_up
from elicit.accounts.forms import AccountForm
from elicit.accounts.signing_in import sign_in_as
from elicit.accounts.throttling import count_wrong_token
from elicit.examples.study import example_of
from elicit.web.http import posted, signed_in


def setup(request: HttpRequest, token: str) -> HttpResponse:
    form = AccountForm(posted(request))
    with transaction.atomic():
        if not may_set_up(token):
            count_wrong_token(request)
            return redirect("studies")
        if form.is_valid():
            user = form.save()
            example_of(user)
            return sign_in_as(request, user, reverse("studies"))
    return render(request, "accounts/setup.html", {"form": form})


@login_required
@require_POST
def example(request: HttpRequest) -> HttpResponse:
    return redirect("overview", example_of(signed_in(request)).study.key)
