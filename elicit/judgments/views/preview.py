"""The expert's own pages, shown to staff. Nothing typed here is stored."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.judgments.protocols.machine import Options
from elicit.judgments.protocols.questions import about, as_prepared, every_variable
from elicit.judgments.sitting import Working
from elicit.judgments.views.answering import pick, playback, question_context, typed_in
from elicit.judgments.views.lookups import find_exercise
from elicit.judgments.views.reference import reference_context
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import staff_page
from scoring.registry import all_methods


class Preview:
    """Of one exercise or, with none, of all the study's variables."""

    def __init__(self, member: Member, exercise: int | None) -> None:
        study = self.study = member.study
        self.arguments: dict[str, Any] = {"study": study.key}
        form, self.title = next(iter(all_methods()[0].protocols.values())), study.title
        questions = about(list(study.variables.all()), form, Options())
        self.working = [Working(question, form) for question in questions]
        self.home = reverse("variables", args=[study.key])
        if exercise is not None:
            found = find_exercise(member, exercise)
            self.arguments["exercise"] = exercise
            self.title, round = found.title, found.open_round
            variables = list(found.variables)
            can_ask = (
                variables
                and not found.method.guide
                and not found.answer_form.obstacles(variables, found.options)
            )
            if round:
                questions = list(round.questions.all())
            else:
                questions = every_variable(found) if can_ask else as_prepared(found)
            self.working = [Working(each, found.form_for(each.definition)) for each in questions]
            self.home = reverse("exercise", kwargs=self.arguments)

    def url(self, name: str, position: int) -> str:
        return reverse(name, kwargs={**self.arguments, "position": position})

    def after(self, position: int) -> str:
        return (
            self.url("preview_question", position + 1)
            if position < len(self.working)
            else self.home
        )

    def context(self) -> dict[str, Any]:
        steps = [(w, self.url("preview_question", w.question.position)) for w in self.working]
        return {
            "preview": True,
            "study": self.study,
            "title": self.title,
            "home": self.home,
            "steps": steps,
        }


@staff_page(Right.SEE_STUDY)
def welcome(request: HttpRequest, member: Member, exercise: int | None = None) -> HttpResponse:
    preview = Preview(member, exercise)
    return render(request, "accounts/welcome.html", {**preview.context(), "next": preview.after(0)})


@staff_page(Right.SEE_STUDY)
def question(
    request: HttpRequest, member: Member, position: int, exercise: int | None = None
) -> HttpResponse:
    preview = Preview(member, exercise)
    answer = pick(preview.working, position)
    if request.method == "POST":
        answer = typed_in(request, answer)
        if answer.state != "invalid":
            return redirect(preview.after(position))
    context = {
        **preview.context(),
        **question_context(answer, len(preview.working)),
        **reference_context(member.study, answer.question),
        "show_errors": answer.state == "invalid",
        "save_url": preview.url("preview_playback", position),
    }
    return render(request, "judgments/question.html", context)


@staff_page(Right.SEE_STUDY)
@require_POST
def play_back(
    request: HttpRequest, member: Member, position: int, exercise: int | None = None
) -> HttpResponse:
    answer = typed_in(request, pick(Preview(member, exercise).working, position))
    return JsonResponse({"version": 0, **playback(answer)})
