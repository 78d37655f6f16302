"""Add or edit one task without leaving the session."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from elicit.judgments.exercises import choose_variables
from elicit.live.views.guided import Place
from elicit.studies.access import known_values
from elicit.studies.forms import TaskForm
from elicit.studies.models import Variable
from elicit.studies.variables import add_variables, edit_variable, spare_codes
from elicit.web.errors import refusal_on
from elicit.web.http import posted, whole_numbers


def task_page(request: HttpRequest, place: Place) -> HttpResponse:
    member, exercise, study = place.member, place.exercise, place.member.study
    if numbers := whole_numbers(request.GET.getlist("task")):
        task = get_object_or_404(study.variables, number=numbers[0], scale=Variable.Scale.TASK)
    else:
        code = next(spare_codes(study.variables.values_list("code", flat=True), "T"))
        task = Variable(code=code, role=Variable.Role.QUERY, scale=Variable.Scale.TASK)
    known = known_values(member).get(task.number)
    form = TaskForm(posted(request), task, known, shows_hep=not known or "hep" in request.GET)
    if form.is_valid():
        with refusal_on(form, "code"), transaction.atomic():
            if numbers:
                edit_variable(member, task, form.known, form.cleaned_data["reason"])
            else:
                add_variables(member, [(task, form.known)])
                choose_variables(member, exercise, [*exercise.variables, task])
            messages.success(request, f"{'Saved' if numbers else 'Added'} {task.code}.")
            if "another" in request.POST:
                return redirect(request.get_full_path())
            return redirect("slim_tasks", study.key, exercise.number)
    return place.render(request, "live/slim/task.html", form=form, is_new=not numbers)
