"""Where a personal link leads. A GET changes nothing, so a mail scanner spends nothing."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.accounts.experts import admit, dismiss, expert_page
from elicit.accounts.forms import AccountForm
from elicit.accounts.links import find_link, redeem_link
from elicit.accounts.models import PersonalLink
from elicit.accounts.signing_in import sign_in_as
from elicit.accounts.throttling import count_wrong_token
from elicit.studies.members import accept_terms, decline_terms, join_as_staff
from elicit.studies.models import Member
from elicit.web.errors import refusal_as_message
from elicit.web.http import posted


def join(request: HttpRequest, token: str) -> HttpResponse:
    link = find_link(token)
    if not link:
        count_wrong_token(request)
        return render(request, "accounts/link_invalid.html", status=404)
    if not link.member.is_expert:
        return _join_as_staff(request, link)
    if request.method == "POST":
        redeem_link(link)
        admit(request, link)
    return _terms(request, link.member)


@expert_page(needs_consent=False)
def terms(request: HttpRequest, expert: Member) -> HttpResponse:
    return _terms(request, expert)


@expert_page(needs_consent=False)
@require_POST
def leave(request: HttpRequest, expert: Member) -> HttpResponse:
    dismiss(request)
    return render(request, "accounts/left.html")


def _terms(request: HttpRequest, expert: Member) -> HttpResponse:
    context = {"study": expert.study, "invited": expert}
    if request.method != "POST":
        return render(request, "accounts/welcome.html", context)
    if "decline" in request.POST:
        decline_terms(expert)
    else:
        with refusal_as_message(request):
            if not expert.has_consented:  # Else a signed or archived study would shut them out.
                accept_terms(expert, request.POST.get("terms", ""))
            return redirect("expert_start", expert.key)
    return redirect("terms", expert.key)


def _join_as_staff(request: HttpRequest, link: PersonalLink) -> HttpResponse:
    invited = link.member
    user = request.user if request.user.is_authenticated else None
    form = None if user else AccountForm(posted(request), initial=vars(invited.identity))
    if request.method == "POST" and (not form or form.is_valid()):
        with refusal_as_message(request), transaction.atomic():
            redeem_link(link)
            account = form.save() if form else user
            assert account
            join_as_staff(invited, account)
            messages.success(request, f"You have joined this study as a {invited.role}.")
            study = reverse("overview", args=[invited.study.key])
            return redirect(study) if user else sign_in_as(request, account, study)
    return render(request, "accounts/join_staff.html", {"invited": invited, "form": form})
