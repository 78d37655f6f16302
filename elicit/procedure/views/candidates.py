from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from elicit.procedure import candidates
from elicit.procedure.forms import CandidateForm
from elicit.procedure.outline import step_named
from elicit.procedure.views.steps import to_step
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.display import count
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, candidate: str | None = None) -> HttpResponse:
    found = get_object_or_404(member.study.candidates, key=candidate) if candidate else None
    step = step_named("selection" if "deciding" in request.GET else "nomination")
    form = CandidateForm(posted(request), member.study, found)
    if form.is_valid():
        with refusal_on(form):
            seen = form.cleaned_data["seen"]
            saved = candidates.save_candidate(member, form.nomination(), found, seen)
            messages.success(request, f"Saved {saved.name}.")
            if "another" in request.POST:
                return redirect("candidate", member.study.key)
            return to_step(member, step.name)
        form.data = {**request.POST.dict(), "seen": form.initial.get("seen")}
    context = {"form": form, "candidate": found, "step": step}
    return render_staff(request, member, "procedure/candidate.html", **context)


@staff_page(Right.MANAGE)
@require_POST
def seat(request: HttpRequest, member: Member) -> HttpResponse:
    with refusal_as_message(request):
        if seated := candidates.seat_selected(member):
            told = f"{count(len(seated), 'candidate')} joined the panel."
            messages.success(request, f"{told} Give out their links under Experts.")
    return to_step(member, "selection")


@staff_page(Right.GUARD)
@require_POST
def erase(request: HttpRequest, member: Member, candidate: str) -> HttpResponse:
    candidates.erase_candidate(member, get_object_or_404(member.study.candidates, key=candidate))
    messages.success(request, "The candidate's details are erased.")
    return to_step(member, "nomination")
