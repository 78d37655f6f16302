"""The pages on which answers are typed: the same for an expert and for an interviewer."""

from dataclasses import dataclass, replace
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.errors import Refused
from elicit.judgments import answers
from elicit.judgments.forms import DraftBaseForm
from elicit.judgments.sitting import Sitting, Typed, Working, fingerprint
from elicit.judgments.views.listing import Listed
from elicit.judgments.views.lookups import find_question
from elicit.judgments.views.reference import reference_context
from elicit.studies.access import Right, may
from elicit.web.errors import refusal_as_message
from elicit.web.http import posted_text


@dataclass(frozen=True)
class Desk:
    """A sitting, and the addresses under which its author reaches it."""

    sitting: Sitting
    namespace: str
    arguments: dict[str, Any]
    home: str

    def url(self, name: str, **more: int) -> str:
        return reverse(f"{self.namespace}:{name}", kwargs={**self.arguments, **more})

    @property
    def between_rounds(self) -> str:
        expert, exercise = self.sitting.expert, self.sitting.round.exercise
        return (
            self.home
            if self.sitting.is_interview
            else reverse("stage", args=[expert.key, exercise.number])
        )

    def receipt_url(self, number: int) -> str:
        if self.sitting.is_interview:
            return reverse("submission", args=[self.sitting.expert.study.key, number])
        return reverse("receipt", args=[self.sitting.expert.key, number])

    def context(self, working: list[Working]) -> dict[str, Any]:
        return {
            "study": self.sitting.expert.study,
            "sitting": self.sitting,
            "title": self.sitting.round.exercise.title,
            "expert": None if self.sitting.is_interview else self.sitting.expert,
            "home": self.home,
            "review_url": self.url("review"),
            "steps": [(w, self.url("question", position=w.question.position)) for w in working],
        }


def start(request: HttpRequest, desk: Desk) -> HttpResponse:
    """Go on where the work was left."""
    sitting = desk.sitting
    todo = [w for w in sitting.answers() if w.state in ("blank", "invalid") or w.is_earlier]
    if todo and not sitting.last_submission():
        return redirect(desk.url("question", position=todo[0].question.position))
    return redirect(desk.url("review"))


def question(request: HttpRequest, desk: Desk, position: int) -> HttpResponse:
    if not may(desk.sitting.expert, Right.SEE_EXERCISE, desk.sitting.round.exercise):
        return redirect(desk.between_rounds)
    working = desk.sitting.answers()
    answer = pick(working, position)
    context: dict[str, Any] = {}
    if request.method == "POST":
        before, answer = answer, typed_in(request, answer)
        try:
            # Paging through submitted answers changes nothing, and must not look like a revision.
            if answer.typed != before.typed or before.is_earlier:
                answers.save_draft(desk.sitting, answer.question, answer.typed, _base(request))
        except answers.Conflict as conflict:
            answer, context["conflict"] = replace(answer, version=conflict.version), True
        except Refused as refusal:
            context["refusal"] = str(refusal)
        else:
            following = position + (answer.state != "invalid")
            is_done = following > len(working)
            return redirect(
                desk.url("review") if is_done else desk.url("question", position=following)
            )
    elif elsewhere := _turned_away(request, desk):
        return elsewhere
    context |= {
        **desk.context(working),
        **question_context(answer, len(working)),
        **reference_context(desk.sitting.expert.study, answer.question),
        "show_errors": answer.state == "invalid",
        "submitted": desk.sitting.last_submission() is not None,
        "save_url": desk.url("save", position=position),
    }
    return render(request, "judgments/question.html", context)


@require_POST
def save(request: HttpRequest, desk: Desk, position: int) -> HttpResponse:
    """Autosave. The reply also plays the answer back, so numbers are read in one place only."""
    asked = find_question(desk.sitting.round, position)
    answer = typed_in(request, desk.sitting.blank(asked))
    try:
        version = answers.save_draft(desk.sitting, asked, answer.typed, _base(request))
    except Refused as refusal:
        newer = refusal.version if isinstance(refusal, answers.Conflict) else None
        return JsonResponse({"refusal": str(refusal), "newer": newer}, status=HTTPStatus.CONFLICT)
    return JsonResponse({"version": version, **playback(answer)})


def review(request: HttpRequest, desk: Desk) -> HttpResponse:
    sitting = desk.sitting
    confirmation = sitting.round.exercise.answer_form.confirmation
    if request.method == "POST":
        with refusal_as_message(request):
            if confirmation and "confirmed" not in request.POST:
                raise Refused("Tick the box to confirm, then submit.")
            submission = answers.submit_judgments(sitting, request.POST.get("reviewed", ""))
            return redirect(desk.receipt_url(submission.number))
        return redirect(desk.url("review") if sitting.round.is_open else desk.between_rounds)
    if elsewhere := _turned_away(request, desk):
        return elsewhere
    working = sitting.answers()
    judgments = [answer.as_judgment() for answer in working]
    last = sitting.last_submission()
    context = desk.context(working)
    context |= {
        "listed": [
            Listed(judgment, answer.form_class, url, answer.problems, answer.reworded)
            for judgment, (answer, url) in zip(judgments, context["steps"], strict=True)
        ],
        "reviewed": fingerprint(judgments),
        "invalid": [step for step in context["steps"] if step[0].state == "invalid"],
        "blank": [step for step in context["steps"] if step[0].state == "blank"],
        "confirmation": confirmation,
        "last": last,
        "last_url": last and desk.receipt_url(last.number),
        "unchanged": last and answers.says_the_same(last, judgments),
    }
    return render(request, "judgments/review.html", context)


def pick(working: list[Working], position: int) -> Working:
    if not 1 <= position <= len(working):
        raise Http404
    return working[position - 1]


def typed_in(request: HttpRequest, answer: Working) -> Working:
    entries = {name: text for name in answer.form.fields if (text := posted_text(request, name))}
    typed = Typed(entries, posted_text(request, "rationale"), "abstained" in request.POST)
    return replace(answer, typed=typed)


def question_context(answer: Working, total: int) -> dict[str, Any]:
    return {
        "answer": answer,
        "form": answer.form,
        "asked": answer.question.definition,
        "position": answer.question.position,
        "total": total,
    }


def playback(answer: Working) -> dict[str, Any]:
    form = answer.form
    typed = {name: errors[0] for name, errors in form.errors.items() if form.entries[name].strip()}
    return {
        "state": answer.state,
        "errors": typed if answer.state == "invalid" else {},
        "readings": form.readings(),
        "positions": form.positions(),
        "playback": form.playback_template
        and render_to_string(form.playback_template, {"form": form}),
    }


def _base(request: HttpRequest) -> answers.Base:
    form = DraftBaseForm(request.POST)
    if not form.is_valid():
        raise BadRequest("The save does not say which version it builds on.")
    data = form.cleaned_data
    return answers.Base(data["version"], data["tab"], data["saves"] or 0)


def _turned_away(request: HttpRequest, desk: Desk) -> HttpResponse | None:
    try:
        answers.check_open(desk.sitting)
    except Refused as refusal:
        messages.info(request, str(refusal))
        return redirect(desk.between_rounds)
    return None
