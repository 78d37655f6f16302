from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.bundle.archive import FULL, unpack
from elicit.bundle.exporting import export_bundle, obstacles
from elicit.bundle.importing import import_bundle
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import download, posted, posted_text, signed_in


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Review bundle",
        widget=forms.FileInput({"accept": ".zip"}),
        help_text="The zip file, as it was downloaded.",
        error_messages={"required": "Choose the bundle to import."},
    )


@staff_page(Right.REVIEW)
def bundle(request: HttpRequest, member: Member) -> HttpResponse:
    if request.method != "POST":
        return render_staff(request, member, "bundle/download.html", obstacles=obstacles(member))
    level = posted_text(request, "level")
    with refusal_as_message(request):
        kind = "bundle without names" if level == FULL else "review bundle"
        name = f"{member.study.title[:50]} {kind}"
        return download(export_bundle(member, level), name, "zip", "application/zip")
    return redirect("bundle", member.study.key)


@login_required
def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusal_on(form, "file"):
            file = form.cleaned_data["file"]
            member = import_bundle(signed_in(request), unpack(file, file.name))
            messages.success(request, "The record holds, and the study is imported.")
            return redirect("overview", member.study.key)
    return render(request, "bundle/import.html", {"form": form})
