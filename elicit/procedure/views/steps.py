"""A page for each step: its advice, where it stands, and what is written down for it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.procedure import notes
from elicit.procedure.facts import Facts
from elicit.procedure.outline import STEPS, Step, step_named
from elicit.procedure.progress import progress_of
from elicit.procedure.views.exhibits import exhibits
from elicit.studies.access import Right, labels
from elicit.studies.items import save_item
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted


def to_step(member: Member, name: str) -> HttpResponse:
    return redirect("guide_step", member.study.key, step_named(name).number)


@staff_page(Right.SEE_STUDY)
def show(request: HttpRequest, member: Member, position: int) -> HttpResponse:
    return _page(request, member, _find(position))


@staff_page(Right.MANAGE)
def save(request: HttpRequest, member: Member, position: int) -> HttpResponse:
    step = _find(position)
    if not (kind := notes.NOTES.get(step.name)):
        raise Http404
    form = kind(posted(request), member, notes.last_revision(member.study, kind.subject))
    if form.is_valid():
        with refusal_on(form):
            save_item(member, kind.subject, form.value(), seen=form.cleaned_data["seen"])
            messages.success(request, "Saved.")
            return to_step(member, step.name)
        form.catch_up()
    return _page(request, member, step, form=form)


@staff_page(Right.MANAGE)
def skip(request: HttpRequest, member: Member, position: int) -> HttpResponse:
    step = _find(position)
    if "resume" in request.POST:
        with refusal_as_message(request):
            notes.resume_step(member, step)
        return to_step(member, step.name)
    form = notes.SkipForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            notes.skip_step(member, step, form.cleaned_data["reason"])
            return to_step(member, step.name)
    return _page(request, member, step, skip_form=form)


@staff_page(Right.MANAGE)
def target(request: HttpRequest, member: Member, target: int | None = None) -> HttpResponse:
    subject = f"{notes.TARGET}{target}"
    last = notes.last_revision(member.study, subject)
    if target is not None and not last:
        raise Http404
    if last and "withdraw" in request.POST:
        with refusal_as_message(request):
            save_item(member, subject, None)
        return to_step(member, "targets")
    form = notes.TargetForm(posted(request), member, last)
    if form.is_valid():
        with refusal_on(form):
            if last:
                save_item(member, subject, form.value(), seen=form.cleaned_data["seen"])
            else:
                notes.add_target(member, form.value())
            return to_step(member, "targets")
        form.catch_up()
    context = {"form": form, "last": last, "step": step_named("targets")}
    return render_staff(request, member, "procedure/target.html", **context)


def _find(position: int) -> Step:
    if not 1 <= position <= len(STEPS):
        raise Http404
    return STEPS[position - 1]


def _page(request: HttpRequest, member: Member, step: Step, **bound: Any) -> HttpResponse:
    facts = Facts(member)
    context: dict[str, Any] = {
        "step": step,
        "outline": [progress_of(facts, each) for each in STEPS],
        "following": STEPS[step.number] if step.number < len(STEPS) else None,
        "facts": facts,
        "skip_form": notes.SkipForm(),
        **exhibits(facts, step),
    }
    context["progress"] = context["outline"][step.number - 1]
    if kind := notes.NOTES.get(step.name):
        history, named = notes.versions(member.study, kind.subject, kind), labels(member)
        context |= {
            "form": kind(None, member, history[0].item if history else None),
            "versions": [(each, named[each.item.author.key]) for each in history],
        }
    return render_staff(request, member, "procedure/step.html", **context | bound)
