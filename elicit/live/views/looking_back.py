"""What staff read afterwards: how the answers moved, and the tally of a vote."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.judgments.methods.ballot import SUBJECT
from elicit.judgments.views.lookups import find_exercise, find_round
from elicit.live.movement import Movement
from elicit.live.screen import Screen
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.tables import Table
from elicit.web.http import csv_download, svg_download, with_name_choice


@staff_page(Right.SEE_RESULTS)
def movement(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    found = find_round(member, exercise, round)
    if found.is_open:
        return redirect("exercise", member.study.key, exercise)
    moves = Movement(member, found, with_name_choice(request))
    if name := request.GET.get("table"):
        return csv_download(moves.answer_table() if name == "answers" else moves.spread_table())
    if subject := request.GET.get("chart"):
        spread = moves.spreads.get(subject)
        if not spread or not (chart := spread.chart()):
            raise Http404
        return svg_download(chart, spread.asked.code)
    return render_staff(request, member, "live/movement.html", round=found, **moves.context())


@staff_page(Right.SEE_RESULTS)
def tally(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    screen = Screen(find_exercise(member, exercise), member)
    rows = (
        (
            each.placing.rank,
            each.idea.text,
            each.placing.points,
            each.placing.voters,
            " ".join(map(str, each.placing.awards)),
            each.first_vote.rank if each.first_vote else None,
            each.first_vote.points if each.first_vote else None,
        )
        for each in (screen.tally if screen.subject == SUBJECT else [])
    )
    names = ["Rank", "Idea", "Points", "Voters", "Points given", "First rank", "First points"]
    return csv_download(Table.of("Tally", names, rows), screen.exercise.title)
