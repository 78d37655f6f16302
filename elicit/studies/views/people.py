from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.studies import members
from elicit.studies.access import Right
from elicit.studies.forms import ExpertForm, PasteExpertsForm, PersonForm, StaffForm
from elicit.studies.models import Member, Role
from elicit.studies.pages import render_staff, staff_page
from elicit.studies.pasting import PERSON_FIELDS, read_people
from elicit.text.display import count
from elicit.text.sources import Source
from elicit.text.tables import Table
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import csv_download, posted
from elicit.web.uploads import Outcome, Upload

_TEMPLATE = Table.of(
    "Experts",
    ["name", "email", "affiliation", "groups"],
    [["Synthetic A", "expert@example.org", "Operations", "Operators; Night shift"]],
)


@staff_page(Right.MANAGE)
def add_experts(request: HttpRequest, member: Member) -> HttpResponse:
    form = PasteExpertsForm(posted(request))
    if form.is_valid():
        with refusal_on(form, "rows"):
            added = members.add_experts(
                member, read_people(Source.pasted(form.cleaned_data["rows"]))
            )
            messages.success(request, f"Added {count(len(added), 'expert')}.")
            return redirect("people", member.study.key)
    return render_staff(request, member, "studies/add_experts.html", form=form)


@staff_page(Right.MANAGE)
def upload_experts(request: HttpRequest, member: Member) -> HttpResponse:
    if "template" in request.GET:
        return csv_download(_TEMPLATE)
    file = Upload(request, lambda _: PERSON_FIELDS)

    def store() -> Outcome:
        added = members.add_experts(member, read_people(file.source))
        url = reverse("people", args=[member.study.key])
        return Outcome(count(len(added), "expert"), PERSON_FIELDS.notes(file.source), url)

    return file.respond(store) or render_staff(
        request, member, "studies/import_experts.html", upload=file
    )


@staff_page(Right.MANAGE)
def add_staff(request: HttpRequest, member: Member) -> HttpResponse:
    form = StaffForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            added = members.add_staff(member, form.person(), Role(form.cleaned_data["role"]))
            messages.success(request, "Added. Now give them a link, with which they join.")
            return redirect("person", member.study.key, added.key)
    return render_staff(request, member, "studies/add_staff.html", form=form)


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, person: str) -> HttpResponse:
    edited = get_object_or_404(member.study.members.current(), key=person)
    initial = {**vars(edited.identity), "groups": ", ".join(edited.groups)}
    form = (ExpertForm if edited.is_expert else PersonForm)(posted(request), initial=initial)
    if form.is_valid():
        with refusal_on(form):
            members.edit_member(member, edited, form.person())
            messages.success(request, "Saved.")
            return redirect("people", member.study.key)
    context = {"form": form, "person": edited, "mail": settings.MAIL_IS_SET_UP}
    return render_staff(request, member, "studies/person.html", **context)


@staff_page(Right.MANAGE)
@require_POST
def remove(request: HttpRequest, member: Member, person: str) -> HttpResponse:
    removed = get_object_or_404(member.study.members.current(), key=person)
    with refusal_as_message(request):
        members.remove_member(member, removed)
        messages.success(request, f"{removed.identity.name} no longer has access.")
    return redirect("people", member.study.key)


@staff_page(Right.REQUEST_NAMES)
@require_POST
def name_key(request: HttpRequest, member: Member) -> HttpResponse:
    experts = members.open_name_key(member)
    return render_staff(request, member, "studies/name_key.html", experts=experts)
