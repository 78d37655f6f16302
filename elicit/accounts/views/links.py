"""The facilitator's side of personal links: copy, print, mail and revoke."""

from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.accounts.links import mint_links, revoke_links
from elicit.accounts.mail import Delivery, mail_links
from elicit.accounts.models import PersonalLink
from elicit.accounts.qr import qr_code
from elicit.errors import Refused
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.display import count, listing
from elicit.web.errors import refusal_as_message
from elicit.web.http import site_url, whole_numbers

Channel = PersonalLink.Channel


@staff_page(Right.MANAGE)
@require_POST
def issue(request: HttpRequest, member: Member) -> HttpResponse:
    """Addresses are shown in this response only, and are stored nowhere."""
    chosen = member.study.members.current().filter(key__in=request.POST.getlist("person"))
    people = list(chosen.select_related("identity").order_by("identity__name"))
    channel = request.POST.get("channel")
    with refusal_as_message(request):
        if not people or channel not in Channel.values:
            raise Refused("Tick the people who should get a link.")
        if channel != Channel.MAIL:
            return _show(request, member, people, Channel(channel))
        _report(request, mail_links(member, people))
    return redirect(_back(request, member, "people"))


@staff_page(Right.MANAGE)
@require_POST
def revoke(request: HttpRequest, member: Member, person: str) -> HttpResponse:
    holder = get_object_or_404(member.study.members.current(), key=person)
    messages.success(request, f"Revoked {count(revoke_links(member, holder), 'link')}.")
    return redirect("person", member.study.key, person)


def _report(request: HttpRequest, delivery: Delivery) -> None:
    if delivery.sent:
        messages.success(request, f"Sent {count(len(delivery.sent), 'mail')}.")
    for people, problem in (
        (delivery.without_address, "There is no address for {}."),
        (delivery.failed, "The mail server did not take the mail for {}."),
    ):
        if people:
            names = listing([person.identity.name for person in people])
            messages.error(request, f"{problem.format(names)} Copy a link for them instead.")


def _show(
    request: HttpRequest, member: Member, people: list[Member], channel: Channel
) -> HttpResponse:
    site = site_url(request)
    minted = mint_links(member, people, channel, site)
    as_cards = channel == Channel.CARD
    return render_staff(
        request,
        member,
        "accounts/cards.html" if as_cards else "accounts/links.html",
        minted=[
            (each, qr_code(each.url, "QR code of the link") if as_cards else "") for each in minted
        ],
        back=_back(request, member, "overview"),
        local_only=urlsplit(site).hostname in ("127.0.0.1", "localhost", "::1"),
    )


def _back(request: HttpRequest, member: Member, otherwise: str) -> str:
    """To the console, if that is where the links were asked for."""
    if exercise := whole_numbers(request.POST.getlist("exercise")):
        return reverse("exercise", args=[member.study.key, exercise[0]])
    return reverse(otherwise, args=[member.study.key])
