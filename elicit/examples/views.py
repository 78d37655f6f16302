"""Open an example, and see it in another role."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from elicit.accounts.experts import admit, held_links
from elicit.accounts.links import mint_links
from elicit.accounts.models import PersonalLink
from elicit.errors import Refused
from elicit.examples.roles import close_your_turn, open_your_turn, take_seat
from elicit.examples.stories import STORIES, example_of
from elicit.studies.access import Right, may
from elicit.studies.models import Member, Role
from elicit.studies.seats import remember_seat
from elicit.web.errors import refusal_as_message
from elicit.web.http import signed_in, site_url


@login_required
@require_POST
def example(request: HttpRequest) -> HttpResponse:
    if (name := request.POST.get("story", "")) not in STORIES:
        raise BadRequest("There is no such example.")
    return redirect("overview", example_of(signed_in(request), name).study.key)


@login_required
def role(request: HttpRequest, study: str) -> HttpResponse:
    """Not a `staff_page`, which would serve the seat that the owner wants to leave."""
    members = Member.objects.current().select_related("study")
    owner = get_object_or_404(members, study__key=study, user=signed_in(request))
    if not may(owner, Right.PLAY_ROLES, owner.study):
        raise PermissionDenied
    return _switch(request, owner)


@require_POST
def _switch(request: HttpRequest, owner: Member) -> HttpResponse:
    if (wanted := request.POST.get("role", "")) not in Role.values:
        raise BadRequest("There is no such role.")
    with refusal_as_message(request):
        seat = take_seat(owner, Role(wanted))
        remember_seat(request, seat)
        if seat.is_expert:
            return _enter_as_expert(request, owner, seat)
        if seat.role == Role.REVIEWER and (closed := close_your_turn(owner)):
            messages.info(request, f"“{closed.title}” is now closed, so that you can sign.")
    return redirect("overview", owner.study.key)


def _enter_as_expert(request: HttpRequest, owner: Member, expert: Member) -> HttpResponse:
    """By a personal link like any other, whose address nobody ever sees."""
    if not held_links(request).filter(member=expert).exists():
        [minted] = mint_links(owner, [expert], PersonalLink.Channel.COPY, site_url(request))
        admit(request, minted.link)
    try:
        open_your_turn(owner, expert)
    except Refused as refusal:
        messages.info(request, f"Nothing is open to answer. {refusal}")
    return redirect("expert_home", expert.key)
