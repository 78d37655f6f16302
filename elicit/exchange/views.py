from pathlib import PurePath

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.errors import Refused
from elicit.exchange.formats import read_study
from elicit.exchange.importing import import_study
from elicit.exchange.sheets import import_sheet, parts_of
from elicit.judgments.views.lookups import find_exercise
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.display import count
from elicit.text.reading import LARGEST_FILE
from elicit.web.errors import refusal_on
from elicit.web.forms import set_choices
from elicit.web.http import csv_download, posted, signed_in


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class ImportForm(forms.Form):
    uploads = forms.Field(
        label="Files",
        widget=SeveralFiles({"accept": ".dtt,.rls,.csv,.tsv,.txt"}),
        help_text="One CSV file, or a .dtt file together with its .rls.",
        error_messages={"required": "Choose the file or files to import."},
    )
    title = forms.CharField(
        required=False, max_length=200, help_text="Leave it empty to use the file's name."
    )


@login_required
def upload(request: HttpRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusal_on(form, "uploads"):
            uploads = form.cleaned_data["uploads"]
            contents = {each.name: each.read(LARGEST_FILE + 1) for each in uploads}
            if len(contents) < len(uploads):
                raise Refused("Two of the files have the same name.")
            file = read_study(contents)
            title = form.cleaned_data["title"] or PurePath(file.name).stem[:200]
            analysis = import_study(signed_in(request), title, file)
            experts, variables = len(file.panel.experts), len(file.panel.items)
            messages.success(
                request, f"Imported {count(experts, 'expert')} and {count(variables, 'variable')}."
            )
            return redirect("analysis", analysis.study.key, analysis.number)
    return render(request, "exchange/import.html", {"form": form})


class SheetForm(forms.Form):
    part = forms.ChoiceField(label="The file holds", widget=forms.RadioSelect, initial="0")
    file = forms.FileField(label="CSV file")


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
    form = SheetForm(posted(request), request.FILES or None)
    set_choices(form, "part", {number: part.title for number, part in parts.items()})
    if form.is_valid():
        with refusal_on(form, "file"):
            file = form.cleaned_data["file"]
            experts, notes = import_sheet(
                member, parts[form.cleaned_data["part"]], file.read(LARGEST_FILE + 1), file.name
            )
            messages.success(
                request, " ".join([f"Imported the answers of {count(experts, 'expert')}.", *notes])
            )
            return redirect("exercise", member.study.key, exercise)
    return render_staff(
        request, member, "exchange/answers.html", form=form, parts=parts, exercise=found
    )
