from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.studies.access import Right
from elicit.studies.forms import BriefForm
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.studies.studies import Brief, create_study, edit_study
from elicit.web.http import posted, signed_in


@login_required
def new(request: HttpRequest) -> HttpResponse:
    form = BriefForm(posted(request))
    if form.is_valid():
        member = create_study(signed_in(request), Brief(**form.cleaned_data))
        return redirect("overview", member.study.key)
    return render(request, "studies/new.html", {"form": form})


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member) -> HttpResponse:
    initial = {name: getattr(member.study, name) for name in BriefForm.base_fields}
    form = BriefForm(posted(request), initial=initial)
    if form.is_valid():
        edit_study(member, Brief(**form.cleaned_data))
        messages.success(request, "The study's details are saved.")
        return redirect("overview", member.study.key)
    return render_staff(request, member, "studies/edit.html", form=form)
