"""The console's controls: item, timer, deadline, comments, notes and the list of ideas."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.errors import Refused
from elicit.judgments import discussion, ideas, phases
from elicit.judgments.models import Exercise
from elicit.judgments.views.lookups import find_exercise
from elicit.live.forms import read_deadline
from elicit.live.views.acting import act
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import View, staff_page
from elicit.web.http import posted_number, posted_text, whole_numbers

LONGEST_TIMER = 600


def control(action: Callable[[HttpRequest, Member, Exercise], object]) -> View:
    @staff_page(Right.MANAGE)
    @require_POST
    @wraps(action)
    def view(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
        found = find_exercise(member, exercise)
        back = reverse("exercise", args=[member.study.key, exercise])
        return act(request, lambda: action(request, member, found), back)

    return view


@control
def item(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    phases.show_item(member, exercise, posted_text(request, "subject"))


@control
def timer(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    minutes = [0] if "stop" in request.POST else whole_numbers(request.POST.getlist("minutes"))
    if not minutes or minutes[0] > LONGEST_TIMER:
        raise Refused(f"Give the timer a whole number of minutes, up to {LONGEST_TIMER}.")
    phases.set_timer(member, exercise, minutes[0])


@control
def deadline(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    lift = "lift" in request.POST
    moment = (
        None if lift else read_deadline(posted_text(request, "at"), posted_text(request, "zone"))
    )
    phases.set_deadline(member, exercise, moment)


@control
def comment(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    if "remove" in request.POST:
        removed = get_object_or_404(
            exercise.comments, event__sequence=posted_number(request, "remove")
        )
        discussion.remove_comment(member, removed)
    else:
        write = discussion.add_note if "note" in request.POST else discussion.post_comment
        write(member, exercise, posted_text(request, "subject"), posted_text(request, "text"))


@control
def dissent(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    dissenter = exercise.panel.filter(key=posted_text(request, "member")).first()
    if not dissenter:
        raise Refused("Choose the member who disagrees.")
    discussion.record_dissent(
        member, exercise, dissenter, posted_text(request, "subject"), posted_text(request, "text")
    )


@control
def pass_turn(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    ideas.take_turn(member, exercise, posted_number(request, "turn"))


@control
def list_idea(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    ticked = whole_numbers(request.POST.getlist("idea"))
    ideas.list_idea(member, exercise, posted_text(request, "text"), ticked)


@control
def adopt(request: HttpRequest, member: Member, exercise: Exercise) -> None:
    use = next((use for use in ideas.USES if use in request.POST), None)
    if not use:
        raise Refused("Choose what the ideas should become.")
    ideas.adopt_ideas(member, exercise, whole_numbers(request.POST.getlist("idea")), use)
