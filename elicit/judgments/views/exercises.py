"""The facilitator's pages for setting up exercises."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.judgments import exercises
from elicit.judgments.forms import ExerciseForm
from elicit.judgments.views.lookups import find_exercise
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_on
from elicit.web.http import posted


@staff_page(Right.SEE_STUDY)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    found = member.study.exercises.with_panel().prefetch_related("rounds")
    return render_staff(request, member, "judgments/exercises.html", exercises=found)


@staff_page(Right.MANAGE)
def new(request: HttpRequest, member: Member) -> HttpResponse:
    form = ExerciseForm(posted(request), member.study, suggested=request.GET)
    if form.is_valid():
        exercise = exercises.create_exercise(member, form.plan())
        return redirect("exercise", member.study.key, exercise.number)
    return render_staff(request, member, "judgments/exercise_form.html", form=form)


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    form = ExerciseForm(posted(request), member.study, found)
    if form.is_valid():
        with refusal_on(form):
            exercises.edit_exercise(member, found, form.plan())
            return redirect("exercise", member.study.key, exercise)
    return render_staff(request, member, "judgments/exercise_form.html", form=form, exercise=found)
