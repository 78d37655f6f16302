"""The facilitator's console, the room display, and moving from phase to phase."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.judgments import phases
from elicit.judgments.discussion import moderate_reasons
from elicit.judgments.models import Exercise, Question
from elicit.judgments.progress import exercise_progress
from elicit.judgments.views.lookups import find_exercise, find_round
from elicit.live.following import present
from elicit.live.forms import ModerationForm
from elicit.live.screen import Screen
from elicit.live.views import guided
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted, posted_number, posted_text
from elicit.web.polling import state_of, unchanged


@staff_page(Right.SEE_STUDY)
def console(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    screen = Screen(found, member, request.GET.get("item", ""))
    if member.study.is_read_only or not may(member, Right.MANAGE):
        return render_staff(request, member, "live/exercise.html", exercise=found, screen=screen)
    context = _panel(member, found)
    if response := unchanged(request, context["state"]):
        return response
    ways = [(way, found.protocol.phases[way.to].obstacles(found)) for way in phases.exits(found)]
    return render_staff(
        request,
        member,
        "live/console.html",
        screen=screen,
        ways=ways,
        outlook=found.protocol.outlook(found),
        mail=settings.MAIL_IS_SET_UP,
        **context,
    )


@staff_page(Right.MANAGE)
def room(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    round, panel = found.open_round, found.panel
    submitted = panel.filter(submissions__round=round).distinct().count() if round else 0
    counts = {
        "submitted": submitted,
        "panel": panel.count(),
        "here": 0 if found.has_started else panel.filter(pk__in=present(member.study)).count(),
    }
    state = state_of((found.version, counts))
    context = {
        "study": member.study,
        "exercise": found,
        "screen": Screen(found, None),
        "state": state,
        **counts,
    }
    return unchanged(request, state) or render(request, "live/room.html", context)


@staff_page(Right.MANAGE)
def advance(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    """A GET says who would be left out, since a closed round never reopens."""
    found = find_exercise(member, exercise)
    if request.method == "POST":
        with refusal_as_message(request):
            phases.advance(
                member, found, to=posted_text(request, "to"), step=posted_number(request, "step")
            )
            return _onward(request, member, found)
    elif found.open_round:
        way = phases.exits(found)[0]
        earlier = Question.objects.filter(round__exercise=found).exclude(round=found.open_round)
        is_repeat = earlier.filter(
            subject__in=found.open_round.questions.values("subject")
        ).exists()
        return render_staff(
            request,
            member,
            "live/close.html",
            way=way,
            is_repeat=is_repeat,
            **_panel(member, found),
        )
    return redirect("exercise", member.study.key, exercise)


@staff_page(Right.MANAGE)
def moderate(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    """Sharing is a button of this form, so that no edit is left unsaved when the panel reads."""
    found = find_round(member, exercise, round)
    in_hand = found.exercise.phase.moderates and found == found.exercise.last_closed_round
    if found.is_open or (request.method != "POST" and not in_hand):
        return redirect("exercise", member.study.key, exercise)
    form = ModerationForm(posted(request), member, found)
    if form.is_valid():
        with refusal_on(form), transaction.atomic():
            moderate_reasons(member, found, form.wordings())
            if "share" in request.POST:
                phases.advance(member, found.exercise)
            else:
                messages.success(request, "Saved. The panel has not seen them yet.")
            return redirect("exercise", member.study.key, exercise)
    return render_staff(request, member, "live/moderate.html", form=form, exercise=found.exercise)


def _onward(request: HttpRequest, member: Member, exercise: Exercise) -> HttpResponse:
    """Straight to scoring when the end has nothing of its own to show."""
    if exercise.method.guide:
        return guided.onward(exercise)
    round = exercise.last_closed_round
    if round and round == exercise.scorable and not exercise.is_running and not round.is_revealed:
        messages.success(request, f"Round {round.number} is closed.")
        return redirect("analysis_new", member.study.key, exercise.number, round.number)
    return redirect("exercise", member.study.key, exercise.number)


def _panel(member: Member, exercise: Exercise) -> dict[str, Any]:
    rows, round, here = (
        exercise_progress(member, exercise),
        exercise.open_round,
        present(member.study),
    )
    shown = [
        (
            row.expert.key,
            row.status,
            row.submission and row.submission.number,
            row.expert.pk in here,
        )
        for row in rows
    ]
    return {
        "exercise": exercise,
        "round": round,
        "rows": rows,
        "here": here,
        "present": [row for row in rows if row.expert.pk in here],
        "submitted": [row for row in rows if row.submission],
        "left_out": [row for row in rows if row.has_changes or not row.submission],
        "waiting": [row for row in rows if row.needs_reminder],
        "state": state_of((exercise.version, round and round.is_overdue, shown)),
    }
