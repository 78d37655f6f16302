from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.accounts.experts import expert_frame, expert_page
from elicit.charts.drawing import Drawing
from elicit.charts.playback import quantile_blocks
from elicit.judgments.methods.quantiles import QuantileForm
from elicit.judgments.models import Question
from elicit.judgments.sitting import Working
from elicit.judgments.views.answering import pick, playback, question_context, typed_in
from elicit.judgments.views.reference import reference_context
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import staff_page
from elicit.training.practice import answer_practice, outcomes, practice_questions
from elicit.training.questions import Practice


@expert_page()
def primer(request: HttpRequest, expert: Member) -> HttpResponse:
    questions, done = practice_questions(expert.study), outcomes(expert)
    todo = [position for position, each in enumerate(questions, 1) if each.subject not in done]
    inside = sum(outcome.place == "inside" for outcome in done.values())
    expected = sum(outcome.expected for outcome in done.values())
    context = {
        "example": _example(),
        "too_narrow": inside < expected - 1,
        "total": len(questions),
        "done": list(done.values()),
        "inside": inside,
        "expected": expected,
        "next": todo and reverse("practice", args=[expert.key, todo[0]]),
    }
    template = (
        "training/primer.html" if todo or "primer" in request.GET else "training/summary.html"
    )
    return render(request, template, {**expert_frame(expert), **context})


@staff_page(Right.SEE_STUDY)
def primer_for_the_room(request: HttpRequest, member: Member) -> HttpResponse:
    context = {
        "preview": True,
        "study": member.study,
        "home": reverse("variables", args=[member.study.key]),
    }
    return render(
        request,
        "training/primer.html",
        {**context, "example": _example(), "questions": practice_questions(member.study)},
    )


@expert_page()
def question(request: HttpRequest, expert: Member, position: int) -> HttpResponse:
    questions = practice_questions(expert.study)
    answer, practice = pick(_blank(questions), position), questions[position - 1]
    context = {
        **expert_frame(expert),
        "practising": True,
        "position": position,
        "total": len(questions),
    }
    if outcome := outcomes(expert).get(practice.subject):
        more = position < len(questions)
        following = (
            reverse("practice", args=[expert.key, position + 1])
            if more
            else reverse("primer", args=[expert.key])
        )
        return render(
            request, "training/outcome.html", {**context, "outcome": outcome, "next": following}
        )
    if request.method == "POST":
        answer = typed_in(request, answer)
        if answer.form.is_valid():
            answer_practice(expert, practice, answer.form.value())
            return redirect("practice", expert.key, position)
    context |= {
        **question_context(answer, len(questions)),
        **reference_context(expert.study, answer.question),
        "show_errors": request.method == "POST",
        "save_url": reverse("practice_playback", args=[expert.key, position]),
    }
    return render(request, "judgments/question.html", context)


@expert_page()
@require_POST
def play_back(request: HttpRequest, expert: Member, position: int) -> HttpResponse:
    answer = typed_in(request, pick(_blank(practice_questions(expert.study)), position))
    return JsonResponse({"version": 0, **playback(answer)})


def _example() -> Drawing:
    return quantile_blocks({0.05: 25, 0.5: 40, 0.95: 70}, log=False)


def _blank(questions: list[Practice]) -> list[Working]:
    return [
        Working(
            Question(
                position=position, subject=each.subject, stored_definition=each.definition.dump()
            ),
            QuantileForm,
        )
        for position, each in enumerate(questions, 1)
    ]
