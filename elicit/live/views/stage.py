"""The expert's page for an exercise between answers, and the poll by which every page follows."""

import json
from collections.abc import Callable
from dataclasses import fields
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.accounts.experts import expert_frame, expert_page
from elicit.judgments import ideas
from elicit.judgments.answers import says_the_same
from elicit.judgments.discussion import post_comment, record_dissent
from elicit.judgments.models import Exercise, Submission
from elicit.judgments.sitting import Sitting
from elicit.judgments.views.listing import Listed
from elicit.judgments.views.lookups import find_exercise, was_taken_off
from elicit.live.following import Following, Pulse, has_news
from elicit.live.screen import Screen
from elicit.live.views.acting import act
from elicit.prepared import prepared
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.web.http import posted_number, posted_text


@expert_page()
def stage(request: HttpRequest, expert: Member, exercise: int) -> HttpResponse:
    following = Following(expert)
    found = following.exercise(exercise)
    if not found:
        _require_taken_off(expert, exercise)
        messages.info(
            request, "You are no longer on that exercise's panel. What you submitted is kept."
        )
        return redirect("expert_home", expert.key)
    found.hold_rounds()
    round = found.open_round
    if round and not round.is_overdue and not Sitting(round, expert, expert).last_submission():
        return redirect(reverse("answer:start", kwargs={"expert": expert.key, **round.refs}))
    return render(
        request, "live/stage.html", _context(following, found, request.GET.get("item", ""))
    )


@expert_page()
def follow(request: HttpRequest, expert: Member, exercise: int | None = None) -> HttpResponse:
    """No body while nothing is new; else the page's live part, or where to go."""
    following = Following(expert)
    following.note_presence()
    found = None if exercise is None else following.exercise(exercise)
    if exercise is not None and not found:
        _require_taken_off(expert, exercise)
        # What is typed stays on the page, whose next save says why it is refused.
        return HttpResponse(
            status=HTTPStatus.NOT_FOUND if "item" in request.GET else HTTPStatus.NO_CONTENT
        )
    seen = Pulse(*(request.GET.get(field.name, "") for field in fields(Pulse)))
    now = following.pulse(found)
    if seen == now:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    leading = following.leading if seen.lead != now.lead else None
    if leading and leading != found:
        return _moved(expert, leading)
    on_stage = "item" in request.GET
    if found and seen.step != now.step and (following.has_open_round(found) or not on_stage):
        return _moved(expert, found)
    if found and on_stage:
        found.hold_rounds()
        led_elsewhere = found.protocol.is_live and seen.shown != now.shown
        context = _context(following, found, "" if led_elsewhere else request.GET["item"])
        return render(request, "live/_stage.html", context)
    return render(request, "live/_follow.html", {"exercise": found, "poll": following.url(found)})


@expert_page()
@require_POST
def comment(request: HttpRequest, expert: Member, exercise: int) -> HttpResponse:
    subject, text = posted_text(request, "subject"), posted_text(request, "text")
    return _act(request, expert, exercise, lambda found: post_comment(expert, found, subject, text))


@expert_page()
@require_POST
def dissent(request: HttpRequest, expert: Member, exercise: int) -> HttpResponse:
    subject, text = posted_text(request, "subject"), posted_text(request, "text")
    return _act(
        request,
        expert,
        exercise,
        lambda found: record_dissent(expert, found, expert, subject, text),
    )


@expert_page()
@require_POST
def idea(request: HttpRequest, expert: Member, exercise: int) -> HttpResponse:
    def action(found: Exercise) -> None:
        if "discard" in request.POST:
            ideas.discard_idea(expert, found, posted_text(request, "discard"))
        elif "offer" in request.POST:
            ideas.take_turn(
                expert, found, posted_number(request, "turn"), posted_text(request, "offer")
            )
        else:
            ideas.write_idea(expert, found, posted_text(request, "text"))

    return _act(request, expert, exercise, action)


def _find(expert: Member, exercise: int) -> Exercise:
    found = find_exercise(expert, exercise)
    if not may(expert, Right.SEE_EXERCISE, found):
        raise Http404
    return found


def _require_taken_off(expert: Member, exercise: int) -> None:
    if not was_taken_off(expert, find_exercise(expert, exercise)):
        raise Http404


def _address(expert: Member, exercise: Exercise) -> str:
    return reverse("stage", args=[expert.key, exercise.number])


def _act(
    request: HttpRequest, expert: Member, exercise: int, action: Callable[[Exercise], object]
) -> HttpResponse:
    found = _find(expert, exercise)
    return act(request, lambda: action(found), _address(expert, found))


def _moved(expert: Member, exercise: Exercise) -> HttpResponse:
    """The page decides whether to go at once: somebody may be typing on it."""
    detail = {"url": _address(expert, exercise), "phase": exercise.phase.title}
    return HttpResponse(
        status=HTTPStatus.NO_CONTENT, headers={"HX-Trigger": json.dumps({"moved": detail})}
    )


def _context(following: Following, exercise: Exercise, item: str) -> dict[str, Any]:
    expert = following.expert
    return {
        **expert_frame(expert),
        "exercise": exercise,
        # Before the screen is read, so that a change in between is fetched by the next poll.
        "poll": following.url(exercise, item=item),
        "screen": Screen(exercise, expert, item),
        "receipt": next(iter(_last_receipt(exercise.pk, expert.pk)), None),
        "has_news": not exercise.is_running and has_news(expert),
        "unsubmitted": _unsubmitted(expert, exercise),
    }


def _unsubmitted(expert: Member, exercise: Exercise) -> list[Listed]:
    """What the expert typed in the round that ended, if it differs from what they submitted."""
    round = exercise.last_round
    if not round or (round.is_open and not round.is_overdue):
        return []
    sitting = Sitting(round, expert, expert)
    if not sitting.has_pending_drafts:
        return []
    answers, last = sitting.answers(), sitting.last_submission()
    if last and says_the_same(last, [answer.as_judgment() for answer in answers]):
        return []
    typed = [a for a in answers if a.version and (a.typed.entries or a.typed.rationale)]
    return [
        Listed(answer.as_judgment(), answer.form_class, problems=answer.problems)
        for answer in typed
    ]


@prepared
def _last_receipt(exercise: int, expert: int) -> QuerySet[Submission]:
    own = Submission.objects.filter(round__exercise=exercise, expert=expert).only("pk")
    return own.annotate(entry=F("event__sequence"), round_number=F("round__number")).reverse()[:1]
