"""Result pages. What a dashboard holds is up to its method."""

import json

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.errors import Refused
from elicit.judgments.standing import Basis
from elicit.judgments.views.lookups import find_round
from elicit.live.movement import Movement
from elicit.results.comparing import side_by_side
from elicit.results.dashboard import Dashboard
from elicit.results.export import export
from elicit.results.planning import settings_form
from elicit.results.provenance import rounds_scored
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import (
    csv_download,
    download,
    posted,
    svg_download,
    whole_numbers,
    with_name_choice,
)
from elicit.web.polling import state_of, unchanged
from scoring.analyses import (
    analyses_for,
    cancel_analysis,
    is_sealed,
    request_analysis,
    request_check,
    require_sight,
    results_for,
    sees_known_values,
    stale_reasons,
)
from scoring.models import Analysis
from scoring.tasks import resume_overdue

MOST_SIDE_BY_SIDE = 6
ROUNDS = "rounds"


@staff_page(Right.SEE_RESULTS)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    analyses = list(
        analyses_for(member).filter(repeats=None).defer("stored_input", "stored_result")
    )
    stale = stale_reasons(analyses)
    exercises = member.study.exercises.prefetch_related("rounds")
    return render_staff(
        request,
        member,
        "results/list.html",
        rows=[(analysis, stale.get(analysis.number)) for analysis in analyses],
        scorable=[each for each in exercises if each.scorable],
    )


@staff_page(Right.MANAGE)
def new(
    request: HttpRequest, member: Member, exercise: int, round: int | None = None
) -> HttpResponse:
    found = get_object_or_404(member.study.exercises, number=exercise)
    source = found.scorable if round is None else find_round(member, exercise, round)
    if not found.method.scoring:
        raise Http404
    if not source or source == found.open_round:
        messages.error(request, "An open round or session cannot be scored. Close it first.")
        return redirect(found.page)
    own = analyses_for(member).filter(exercise=found, parent=None, repeats=None)
    like = own.filter(number__in=whole_numbers(request.GET.getlist("like"))).first()
    try:
        require_sight(member, found)
        form = settings_form(member, source, posted(request), like)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(found.page)
    if form.is_valid():
        with refusal_on(form):
            basis = form.cleaned_data["basis"] or Basis.USUAL
            analysis = request_analysis(member, source, form.settings(), basis)
            return redirect("analysis", member.study.key, analysis.number)
    return render_staff(
        request, member, "results/new.html", form=form, exercise=found, round=form.standing.round
    )


@staff_page(Right.MANAGE)
def new_check(request: HttpRequest, member: Member, analysis: int) -> HttpResponse:
    """As its fields change, htmx fetches it again for the size of the check."""
    found = get_object_or_404(analyses_for(member), number=analysis).original
    checks = found.scoring.checks
    if found.status != Analysis.Status.DONE or not checks or not checks.settings_form:
        return redirect("analysis", member.study.key, found.number)
    typed = request.GET if request.headers.get("HX-Request") else posted(request)
    form = checks.settings_form(typed, member, found.source, found)
    if form.is_valid() and request.method == "POST":
        check = request_check(member, found, form.settings())
        return redirect("analysis", member.study.key, check.number)
    return render_staff(request, member, form.body_template, form=form, analysis=found)


@staff_page(Right.SEE_RESULTS)
def detail(request: HttpRequest, member: Member, analysis: int, section: str = "") -> HttpResponse:
    found = get_object_or_404(analyses_for(member), number=analysis)
    if found.repeats_id and not found.is_unfinished:
        return redirect(reverse("review", args=[member.study.key]) + "#results")
    if found.status != Analysis.Status.DONE or is_sealed(member, found):
        error = found.error * sees_known_values(member, found)
        return render_staff(
            request, member, "results/status.html", analysis=found, state=_state(found), error=error
        )
    dashboard = found.scoring.dashboard(found, member, with_name_choice(request))
    section = section or next(iter(dashboard.tabs))
    notices, titles = dashboard.notices(), dict(dashboard.tabs)
    if (
        not found.parent
        and found.exercise.method.reveal
        and any(len(askings) > 1 for askings in found.standing.history)
    ):
        titles[ROUNDS] = "Between rounds"
    if section == ROUNDS and found.round:
        template, context = (
            "results/rounds.html",
            Movement(member, found.round, with_name_choice(request)).context(),
        )
    else:
        template, context = dashboard.section(section)
    tabs = [
        (name, title, dashboard.url("analysis_section", name)) for name, title in titles.items()
    ]
    return render_staff(
        request,
        member,
        template,
        analysis=found,
        dashboard=dashboard,
        stale=stale_reasons([found]).get(analysis),
        tabs=tabs,
        grave=[notice for notice in notices if notice.grave],
        remarks=[notice for notice in notices if not notice.grave],
        scored_on=rounds_scored(found.standing),
        **{"tab": section, **context},
    )


@staff_page(Right.SEE_RESULTS)
def status(request: HttpRequest, member: Member, analysis: int) -> HttpResponse:
    resume_overdue()
    found = get_object_or_404(
        analyses_for(member).defer("stored_input", "stored_result"), number=analysis
    )
    if not found.is_unfinished:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return unchanged(request, _state(found)) or render_staff(
        request, member, "results/_progress.html", analysis=found, state=_state(found)
    )


@staff_page(Right.MANAGE)
@require_POST
def cancel(request: HttpRequest, member: Member, analysis: int) -> HttpResponse:
    with refusal_as_message(request):
        cancel_analysis(member, get_object_or_404(analyses_for(member), number=analysis))
    return redirect("analysis", member.study.key, analysis)


@staff_page(Right.SEE_RESULTS)
def table(request: HttpRequest, member: Member, analysis: int, name: str) -> HttpResponse:
    content = _dashboard(request, member, analysis).table(name, request.GET.get("of", ""))
    return csv_download(content, f"analysis {analysis}")


@staff_page(Right.SEE_RESULTS)
def chart(request: HttpRequest, member: Member, analysis: int, name: str) -> HttpResponse:
    drawing = _dashboard(request, member, analysis).chart(name, request.GET.get("of", ""))
    return svg_download(drawing, f"analysis {analysis}")


@staff_page(Right.MANAGE)
@require_POST
def act(request: HttpRequest, member: Member, analysis: int, name: str) -> HttpResponse:
    with refusal_as_message(request):
        onward = _dashboard(request, member, analysis).act(name, request.POST)
        messages.success(request, "Saved.")
        return redirect(onward)
    return redirect("analysis", member.study.key, analysis)


@staff_page(Right.SEE_RESULTS)
def as_json(request: HttpRequest, member: Member, analysis: int) -> HttpResponse:
    found = get_object_or_404(analyses_for(member), number=analysis, status=Analysis.Status.DONE)
    if not sees_known_values(member, found):
        messages.info(request, "It holds known values, which stay sealed while a panel is at work.")
        return redirect("analysis", member.study.key, analysis)
    content = json.dumps(export(found), indent=2, ensure_ascii=False)
    return download(content, f"analysis {analysis}", "json", "application/json")


@staff_page(Right.SEE_RESULTS)
def compare(request: HttpRequest, member: Member) -> HttpResponse:
    done = results_for(member)
    runs = list(
        done.filter(number__in=whole_numbers(request.GET.getlist("run"))).order_by("number")
    )
    runs = [run for run in runs if not is_sealed(member, run)]
    if not 2 <= len(runs) <= MOST_SIDE_BY_SIDE:
        messages.error(request, f"Tick 2 to {MOST_SIDE_BY_SIDE} finished analyses to compare them.")
        return redirect("results", member.study.key)
    compared = side_by_side(
        [run.scoring.dashboard(run, member, with_name_choice(request)) for run in runs]
    )
    if "csv" in request.GET:
        return csv_download(compared)
    return render_staff(request, member, "results/compare.html", table=compared)


def _dashboard(request: HttpRequest, member: Member, analysis: int) -> Dashboard:
    found = get_object_or_404(analyses_for(member), number=analysis)
    if found.status != Analysis.Status.DONE or is_sealed(member, found):
        raise Http404
    return found.scoring.dashboard(found, member, with_name_choice(request))


def _state(analysis: Analysis) -> str:
    return state_of((analysis.status, analysis.progress, analysis.is_delayed))
