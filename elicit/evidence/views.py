"""Evidence pages. What a sheet holds is up to its method."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from elicit.evidence.about import NewSheetForm
from elicit.evidence.worksheet import Worksheet
from elicit.judgments.items import revisions
from elicit.studies.access import Right, labels, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_on
from elicit.web.http import csv_download, posted, whole_numbers
from scoring.analyses import results_for, stale_reasons


@staff_page(Right.SEE_STUDY)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    sheets = [_open(member, each.number) for each in member.study.exercises.sheets()]
    return render_staff(request, member, "evidence/list.html", sheets=sheets)


@staff_page(Right.MANAGE)
def new(request: HttpRequest, member: Member) -> HttpResponse:
    form = NewSheetForm(posted(request), member.study, request.GET.get("kind", ""))
    if form.is_valid():
        with refusal_on(form):
            sheet = _open(member, form.create(member).number)
            return redirect(sheet.url(next(iter(sheet.editors))))
    return render_staff(request, member, "evidence/new.html", form=form)


@staff_page(Right.SEE_STUDY)
def detail(request: HttpRequest, member: Member, sheet: int) -> HttpResponse:
    found = _open(member, sheet, *whole_numbers(request.GET.getlist("entry"))[:1])
    if wanted := request.GET.get("download"):
        return csv_download(found.table(wanted), found.exercise.title)
    history, names = revisions(found.exercise), labels(member)
    is_current = found.revision == history[-1].number
    latest = results_for(member).filter(exercise=found.exercise).first()
    return render_staff(
        request,
        member,
        found.template,
        sheet=found,
        is_current=is_current,
        edits=is_current and may(member, Right.MANAGE) and not member.study.is_read_only,
        history=[(item, names[item.author.key]) for item in reversed(history)],
        latest=latest,
        stale=latest and stale_reasons([latest]),
    )


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, sheet: int, editor: str) -> HttpResponse:
    found = _open(member, sheet)
    if editor not in found.editors:
        raise Http404
    form = found.editors[editor](request, found)
    response = form.respond() if form.is_valid() else None
    return response or render_staff(request, member, form.page, form=form, sheet=found)


def _open(member: Member, number: int, as_of: int | None = None) -> Worksheet[Any]:
    exercise = get_object_or_404(member.study.exercises.sheets(), number=number)
    assert exercise.method.worksheet
    return exercise.method.worksheet(member, exercise, as_of)
