"""The pages on which a facilitator marks pairs and defines switches."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from elicit.dependence import METHOD_NAME
from elicit.dependence.design import (
    SUBJECT,
    Design,
    codes_in,
    design_of,
    save_design,
    sources,
)
from elicit.dependence.forms import DesignForm, RevisionForm, SwitchForm
from elicit.judgments.items import standing_items
from elicit.judgments.models import Exercise
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted, whole_numbers
from scoring.analyses import stale_reasons


@staff_page(Right.MANAGE)
def pairs(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = get_object_or_404(member.study.exercises, number=exercise)
    if found.method_name != METHOD_NAME:
        return redirect(found.page)
    if not (results := sources(member.study)):
        return render_staff(request, member, "dependence/pairs.html", exercise=found)
    design = design_of(found) or Design(source=0)
    if not design.source:
        codes = design.codes | codes_in(results[0])
        design = replace(design, source=results[0].number, codes=codes)
    form = DesignForm(posted(request), design, results, _revision(found))
    if form.is_valid():
        with refusal_on(form):
            _save(member, found, form, changed := form.changed())
            if "switch" in request.POST:
                page = reverse("dependence_switch", args=[member.study.key, exercise])
                number = [*whole_numbers(request.POST.getlist("switch")), 0][0]
                return redirect(f"{page}?number={number}")
            messages.success(request, "Saved.")
            stays = "add" in request.POST or changed.source != design.source
            return redirect(request.path if stays else found.page)
    stale = stale_reasons([form.sources[str(design.source)]]).get(design.source)
    return render_staff(
        request, member, "dependence/pairs.html", exercise=found, form=form, stale=stale
    )


@staff_page(Right.MANAGE)
def switch(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    """With no switch's number in the query, it adds one."""
    found = get_object_or_404(member.study.exercises, number=exercise)
    back = redirect("dependence_pairs", member.study.key, exercise)
    if not (design := design_of(found)):
        return back
    number, seen = [*whole_numbers(request.GET.getlist("number")), 0][0], _revision(found)
    form = SwitchForm(posted(request), design, member.study, number, seen)
    if "remove" in request.POST and (revision := RevisionForm(request.POST)).is_valid():
        with refusal_as_message(request):
            _save(member, found, revision, replace(design, switches=form.others))
        return back
    if form.is_valid():
        with refusal_on(form):
            # An entry's number is never used again, so no old answer is taken for a new switch's.
            _save(member, found, form, form.changed(spare_number=seen))
            return back
    return render_staff(request, member, "dependence/switch.html", exercise=found, form=form)


def _revision(exercise: Exercise) -> int:
    item = standing_items(exercise).get(SUBJECT)
    return item.number if item else 0


def _save(member: Member, exercise: Exercise, form: RevisionForm, design: Design) -> None:
    # Once told of a colleague's change, saving again replaces it.
    form.data = form.data.copy()  # type: ignore[attr-defined]
    form.data["seen"] = _revision(exercise)
    save_design(member, exercise, design, form.cleaned_data["seen"])
