"""The pages of a guided session: one step at a time, with its history and its dissent."""

import re
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from elicit.audit.hashing import digest
from elicit.errors import Refused
from elicit.judgments import phases
from elicit.judgments.guide import AGREEING, Guide, Step, agree, guide_of, show_step
from elicit.judgments.models import Exercise, Question
from elicit.judgments.protocols.machine import CLOSED
from elicit.judgments.sitting import Typed, Working
from elicit.judgments.views.answering import playback, question_context, typed_in
from elicit.judgments.views.lookups import find_exercise
from elicit.live.profiles import Profiles
from elicit.live.screen import Screen
from elicit.studies.access import Right, labels, may
from elicit.studies.models import Member
from elicit.studies.pages import View, render_staff, staff_page
from elicit.web.http import posted_number, posted_text


class Place:
    """One step of a session, as one member of staff has it before them."""

    def __init__(self, member: Member, guide: Guide, step: Step) -> None:
        self.member, self.guide, self.step, self.exercise = member, guide, step, guide.exercise
        self.can_answer = (
            may(member, Right.MANAGE)
            and not member.study.is_read_only
            and self.exercise.phase_name == AGREEING
            and step.definition is not None
        )

    @property
    def asked_digest(self) -> str:
        return digest(self.step.definition and self.step.definition.dump())

    def check_unchanged(self, request: HttpRequest) -> None:
        if posted_text(request, "asked") != self.asked_digest:
            raise Refused("An earlier step has changed, and this question with it. Check it again.")

    def render(
        self, request: HttpRequest, template: str, aspect: str = "", **context: Any
    ) -> HttpResponse:
        names, screen = labels(self.member), Screen(self.exercise, self.member)
        is_shown = self.exercise.current_item == self.guide.turning_to(self.step, aspect)
        return render_staff(
            request,
            self.member,
            template,
            place=self,
            step=self.step,
            guide=self.guide,
            exercise=self.exercise,
            screen=screen,
            aspect=aspect,
            turns_room=self.can_answer and not is_shown,
            revisions=[
                (item, names[item.author.key], self.guide.summary(item))
                for item in reversed(self.guide.revisions(self.step))
            ],
            dissent=[each for each in screen.dissent if each[0].subject == self.step.subject],
            **context,
        )


def step_page(right: Right) -> Callable[[Callable[..., HttpResponse]], View]:
    def decorate(view: Callable[..., HttpResponse]) -> View:
        @staff_page(right)
        @wraps(view)
        def found(
            request: HttpRequest, member: Member, exercise: int, subject: str, **more: str
        ) -> HttpResponse:
            guide = find_exercise(member, exercise).guide
            if not guide or subject not in guide.steps:
                messages.info(request, "That step is not part of this exercise as it now stands.")
                return redirect("exercise", member.study.key, exercise)
            return view(request, Place(member, guide, guide.steps[subject]), **more)

        return found

    return decorate


def onward(exercise: Exercise) -> HttpResponse:
    """To the first step that is not agreed, or else to the console."""
    step = guide_of(exercise).next_step
    if step and exercise.phase_name == AGREEING:
        return redirect("step", exercise.study.key, exercise.number, step.subject)
    return redirect("exercise", exercise.study.key, exercise.number)


@step_page(Right.SEE_STUDY)
def step(request: HttpRequest, place: Place) -> HttpResponse:
    step, exercise = place.step, place.exercise
    if "show" in request.POST:
        return _turn_room(request, place)
    spread = Screen(exercise, None).spread_of(step)
    if not place.can_answer:
        if request.method == "POST":
            messages.error(request, "The session has moved on, so this was not saved.")
        return place.render(
            request,
            "live/guided/past.html",
            note=posted_text(request, "rationale"),
            exhibit=place.guide.exhibit(step),
            spread=spread,
        )
    if step.page:
        return redirect(step.page, exercise.study.key, exercise.number)
    answer, refusal = _working(place, spread), ""
    if request.method == "POST":
        offered = spread.offer.value if spread and "confirm" in request.POST else None
        answer = typed_in(request, answer)
        try:
            if offered or answer.form.is_valid():
                place.check_unchanged(request)
                return _agree(
                    request, place, offered or answer.form.value(), answer.typed.rationale
                )
        except Refused as refused:
            refusal = str(refused)
    if spread:
        answer.form.recall(list(spread.last.values().values()))
    can_ask = step.is_private and not spread and not step.is_done
    return place.render(
        request,
        "live/guided/step.html",
        spread=spread,
        offered=spread
        and spread.offer.value
        and answer.form_class.summary(spread.asked, spread.offer.value),
        refusal=refusal,
        show_errors=request.method == "POST",
        private=next(
            (way for way in phases.exits(exercise) if exercise.protocol.phases[way.to].asks), None
        )
        if can_ask
        else None,
        **question_context(answer, 1),
    )


@step_page(Right.MANAGE)
@require_POST
def play_back(request: HttpRequest, place: Place) -> HttpResponse:
    if not place.can_answer or place.step.page:
        return JsonResponse({"refusal": "The session has moved on."})
    return JsonResponse({"version": 0, **playback(typed_in(request, _working(place, None)))})


def _turn_room(request: HttpRequest, place: Place) -> HttpResponse:
    """A step's page asks for this once it has loaded, so that fetching it changes nothing."""
    aspect = posted_text(request, "show")
    if place.can_answer and re.fullmatch("[a-z0-9]{0,20}", aspect):
        show_step(place.member, place.exercise, place.step.subject, aspect)
    return HttpResponse(status=HTTPStatus.NO_CONTENT)


def _working(place: Place, spread: Profiles | None) -> Working:
    """Filled in with the agreed answer, else the pool of the private ones, else a stale one."""
    step = place.step
    assert step.definition
    form, item, entries = place.exercise.form_for(step.definition), step.item, {}
    if spread and not step.is_done:
        entries = (
            form.entries_of(step.definition, spread.offer.value)
            if spread.offer.value
            else spread.offer.entries
        )
    elif item and item.definition and item.value:
        entries = form.entries_of(item.definition, item.value)
    return Working(
        Question(position=1, stored_definition=step.definition.dump()), form, Typed(entries)
    )


def _agree(request: HttpRequest, place: Place, value: dict[str, Any], note: str) -> HttpResponse:
    """Agreeing the last step ends the session."""
    exercise, is_last = place.exercise, place.step == list(place.guide.steps.values())[-1]
    with transaction.atomic():
        agree(
            place.member,
            exercise,
            place.step,
            value,
            note=note.strip(),
            seen=posted_number(request, "seen"),
        )
        if is_last:
            phases.advance(place.member, exercise, to=CLOSED)
    return (
        redirect("analysis_new", exercise.study.key, exercise.number)
        if is_last
        else onward(exercise)
    )
