"""The import pages: a whole study, and answers given on paper."""

from collections.abc import Sequence
from pathlib import PurePath

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from elicit.exchange.formats import are_plain_tables, read_study
from elicit.exchange.formats.quantile_headings import QuantileHeadings
from elicit.exchange.formats.quantile_templates import TEMPLATES
from elicit.exchange.formats.scaling import LAYOUTS
from elicit.exchange.importing import import_study
from elicit.exchange.sheets import import_sheet, parts_of
from elicit.judgments.views.lookups import find_exercise
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.display import count
from elicit.text.sources import Source
from elicit.web.forms import set_choices
from elicit.web.http import csv_download, posted, signed_in
from elicit.web.uploads import Outcome, Upload


@login_required
def upload(request: HttpRequest) -> HttpResponse:
    if template := TEMPLATES.get(request.GET.get("template", "")):
        return csv_download(template)
    files = Upload(request, _headings_of_study)

    def look() -> Outcome:
        file = read_study(files.sources, files.choices)
        return Outcome(file.summary, file.notices, table=file.preview())

    def store() -> Outcome:
        file = read_study(files.sources, files.choices)
        made = import_study(signed_in(request), PurePath(file.name).stem[:200], file)
        return Outcome(file.summary, () if made.analysis else file.notices, made.url)

    return files.respond(store, look) or render(
        request, "exchange/import.html", {"upload": files, "templates": TEMPLATES}
    )


def _headings_of_study(sources: Sequence[Source]) -> QuantileHeadings | None:
    return QuantileHeadings() if are_plain_tables(sources) else None


class PartForm(forms.Form):
    part = forms.ChoiceField(label="The file holds", widget=forms.RadioSelect, initial="0")


@staff_page(Right.MANAGE)
def answers(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    if not found.open_round or not found.method.takes_sheets:
        messages.error(
            request, "Answers can be imported while a round of a scaling procedure is open."
        )
        return redirect("exercise", member.study.key, exercise)
    parts = {str(number): part for number, part in enumerate(parts_of(found.open_round))}
    if wanted := parts.get(request.GET.get("template", "")):
        return csv_download(wanted.template(), found.title)
    form = PartForm(posted(request))
    set_choices(form, "part", {number: part.title for number, part in parts.items()})
    part = parts[form.cleaned_data["part"] if len(parts) > 1 and form.is_valid() else "0"]
    file = Upload(request, lambda _: LAYOUTS[part.layout].headings)

    def store() -> Outcome:
        experts, notes = import_sheet(member, part, file.source)
        url = reverse("exercise", args=[member.study.key, exercise])
        return Outcome(f"the answers of {count(experts, 'expert')}", notes, url)

    return file.respond(store) or render_staff(
        request,
        member,
        "exchange/answers.html",
        upload=file,
        choice_of_part=form["part"] if len(parts) > 1 else None,
        parts=parts,
        exercise=found,
    )
