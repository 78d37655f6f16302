"""The facilitator's pages for exercises and rounds."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from elicit.judgments import exercises
from elicit.judgments.forms import ExerciseForm
from elicit.judgments.models import Round
from elicit.judgments.progress import round_progress
from elicit.judgments.views.lookups import find_exercise, find_round
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message
from elicit.web.http import posted
from elicit.web.polling import state_of, unchanged


@staff_page(Right.SEE_STUDY)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    found = member.study.exercises.prefetch_related("rounds")
    return render_staff(request, member, "judgments/exercises.html", exercises=found)


@staff_page(Right.MANAGE)
def new(request: HttpRequest, member: Member) -> HttpResponse:
    form = ExerciseForm(posted(request), member.study)
    if form.is_valid():
        exercise = exercises.create_exercise(member, form.cleaned_data["method"], form.plan())
        return redirect("exercise", member.study.key, exercise.number)
    return render_staff(request, member, "judgments/exercise_form.html", form=form)


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    form = ExerciseForm(posted(request), member.study, found)
    if form.is_valid():
        exercises.edit_exercise(member, found, form.plan())
        return redirect("exercise", member.study.key, exercise)
    return render_staff(request, member, "judgments/exercise_form.html", form=form, exercise=found)


@staff_page(Right.SEE_STUDY)
def detail(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    round = found.open_round
    watching = round and may(member, Right.SEE_PROGRESS)
    return render_staff(
        request,
        member,
        "judgments/exercise.html",
        exercise=found,
        obstacles=[] if round else exercises.obstacles_to_opening(found),
        **(_progress(member, round) if round and watching else {"round": round}),
    )


@staff_page(Right.SEE_PROGRESS)
def progress(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    found = find_round(member, exercise, round)
    if not found.is_open:
        return HttpResponse(headers={"HX-Refresh": "true"})
    context = _progress(member, found)
    return unchanged(request, context["state"]) or render_staff(
        request, member, "judgments/_progress.html", exercise=found.exercise, **context
    )


@staff_page(Right.MANAGE)
@require_POST
def open_round(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    with refusal_as_message(request):
        exercises.open_round(member, find_exercise(member, exercise))
    return redirect("exercise", member.study.key, exercise)


@staff_page(Right.MANAGE)
def close_round(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    """A GET says who would be left out, since a closed round never reopens."""
    found = find_round(member, exercise, round)
    if request.method == "POST":
        with refusal_as_message(request):
            exercises.close_round(member, found)
            messages.success(request, f"Round {round} is closed.")
            return redirect("analysis_new", member.study.key, exercise, round)
    elif found.is_open:
        context = _progress(member, found)
        return render_staff(
            request, member, "judgments/close.html", exercise=found.exercise, **context
        )
    return redirect("exercise", member.study.key, exercise)


def _progress(member: Member, round: Round) -> dict[str, Any]:
    rows = round_progress(member, round)
    return {
        "round": round,
        "rows": rows,
        "submitted": [row for row in rows if row.submission],
        "missing": [row for row in rows if not row.submission],
        "waiting": [row for row in rows if row.needs_reminder],
        "mail": settings.MAIL_IS_SET_UP,
        "state": state_of(
            [
                (row.expert.key, row.status.text, row.submission and row.submission.number)
                for row in rows
            ]
        ),
    }
