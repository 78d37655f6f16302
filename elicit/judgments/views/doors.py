"""The two ways to the answering pages: an expert's link, and a facilitator's interview."""

from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from elicit.accounts.experts import expert_page
from elicit.judgments.sitting import Sitting
from elicit.judgments.views.answering import Desk
from elicit.judgments.views.lookups import find_round, was_taken_off
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import View, staff_page


def as_expert(view: View) -> View:
    @expert_page()
    @wraps(view)
    def door(
        request: HttpRequest, expert: Member, exercise: int, round: int, **more: Any
    ) -> HttpResponse:
        found = find_round(expert, exercise, round)
        if not may(expert, Right.SEE_EXERCISE, found.exercise) and not was_taken_off(
            expert, found.exercise
        ):
            raise Http404
        arguments = {"expert": expert.key, **found.refs}
        home = reverse("expert_home", args=[expert.key])
        return view(
            request, Desk(Sitting(found, expert, expert), "answer", arguments, home), **more
        )

    return door


def as_interviewer(view: View) -> View:
    @staff_page(Right.MANAGE)
    @wraps(view)
    def door(
        request: HttpRequest, member: Member, exercise: int, round: int, person: str, **more: Any
    ) -> HttpResponse:
        found = find_round(member, exercise, round)
        expert = get_object_or_404(found.exercise.panel, key=person)
        arguments = {"study": member.study.key, "person": person, **found.refs}
        home = reverse("exercise", args=[member.study.key, exercise])
        return view(
            request, Desk(Sitting(found, expert, member), "interview", arguments, home), **more
        )

    return door
