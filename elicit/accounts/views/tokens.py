"""The account's API tokens."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.accounts.forms import TokenForm
from elicit.accounts.models import ApiToken
from elicit.accounts.tokens import make_token, revoke_token
from elicit.web.http import posted, posted_text, signed_in


@login_required
def tokens(request: HttpRequest) -> HttpResponse:
    """A new token is shown in this response only, and is stored nowhere."""
    user, made = signed_in(request), ""
    form = TokenForm(user, posted(request))
    if "revoke" in request.POST:
        if revoke_token(user, posted_text(request, "revoke")):
            messages.success(request, "The token is revoked.")
        return redirect("api_tokens")
    if form.is_valid():
        made, form = make_token(user, form.cleaned_data["name"]), TokenForm(user)
    context = {"form": form, "made": made, "tokens": ApiToken.objects.filter(user=user)}
    return render(request, "accounts/tokens.html", context)
