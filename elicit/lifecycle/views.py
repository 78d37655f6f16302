from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from elicit.lifecycle import archiving, deleting
from elicit.lifecycle.copying import copy_study
from elicit.lifecycle.forms import CopyForm
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted


@staff_page(Right.GUARD)
def settings(request: HttpRequest, member: Member) -> HttpResponse:
    return render_staff(
        request,
        member,
        "lifecycle/settings.html",
        before_archiving=archiving.obstacles(member.study),
        is_kept=bool(deleting.obstacles(member.study)),
    )


@staff_page(Right.GUARD)
def copy(request: HttpRequest, member: Member) -> HttpResponse:
    form = CopyForm(posted(request), member)
    if form.is_valid():
        with refusal_on(form):
            owner = copy_study(member, form.wanted())
            messages.success(request, "This is the copy. Nothing in it has started yet.")
            return redirect("overview", owner.study.key)
    return render_staff(request, member, "lifecycle/copy.html", form=form)


@staff_page(Right.GUARD)
@require_POST
def archive(request: HttpRequest, member: Member) -> HttpResponse:
    with refusal_as_message(request):
        archiving.archive_study(member)
        messages.success(request, f"“{member.study.title}” is archived.")
        return redirect("studies")
    return redirect("study_settings", member.study.key)


@staff_page(Right.GUARD)
@require_POST
def unarchive(request: HttpRequest, member: Member) -> HttpResponse:
    archiving.unarchive_study(member)
    messages.success(request, "The study is back among your studies.")
    return redirect("overview", member.study.key)


@staff_page(Right.GUARD)
def delete(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    if request.method == "POST":
        with refusal_as_message(request):
            deleting.delete_study(member)
            messages.success(request, f"“{study.title}” is deleted.")
            return redirect("studies")
    return render_staff(
        request,
        member,
        "lifecycle/delete.html",
        obstacles=deleting.obstacles(study),
        before_archiving=archiving.obstacles(study),
        contents=deleting.contents(member),
        colleagues=study.members.current().staff().exclude(pk=member.pk).select_related("identity"),
        running=[each for each in study.exercises.all() if each.is_running],
    )
