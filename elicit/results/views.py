"""Result pages. What a dashboard holds is up to its method."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from elicit.judgments.views.lookups import find_round
from elicit.results.dashboard import Dashboard
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.tables import Cell, Column, Line, Table
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import csv_download, download, posted
from elicit.web.polling import state_of, unchanged
from scoring.analyses import analyses_for, cancel_analysis, request_analysis, stale_reasons
from scoring.models import Analysis
from scoring.tasks import resume_overdue

MOST_SIDE_BY_SIDE = 6


@staff_page(Right.SEE_RESULTS)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    analyses = list(analyses_for(member).defer("stored_input", "stored_result"))
    stale = stale_reasons(analyses)
    exercises = member.study.exercises.prefetch_related("rounds")
    return render_staff(
        request,
        member,
        "results/list.html",
        rows=[(analysis, stale.get(analysis.number)) for analysis in analyses],
        scorable=[round for each in exercises if (round := each.last_closed_round)],
    )


@staff_page(Right.MANAGE)
def new(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    found = find_round(member, exercise, round)
    if found.is_open:
        messages.error(request, "An open round cannot be scored. Close it first.")
        return redirect("exercise", member.study.key, exercise)
    earlier = (
        analyses_for(member)
        .filter(round__exercise=found.exercise, number__in=_numbers(request, "like"))
        .first()
    )
    form = found.exercise.method.settings_form(
        posted(request), member, found, earlier and earlier.settings
    )
    if form.is_valid():
        with refusal_on(form):
            analysis = request_analysis(member, found, form.settings())
            return redirect("analysis", member.study.key, analysis.number)
    return render_staff(request, member, "results/new.html", form=form, round=found)


@staff_page(Right.SEE_RESULTS)
def detail(request: HttpRequest, member: Member, analysis: int, section: str = "") -> HttpResponse:
    found = get_object_or_404(analyses_for(member), number=analysis)
    if found.status != Analysis.Status.DONE:
        return render_staff(
            request, member, "results/status.html", analysis=found, state=_state(found)
        )
    dashboard = found.method.dashboard(found, member, request.GET)
    section = section or next(iter(dashboard.tabs))
    template, context = dashboard.section(section)
    tabs = [
        (name, title, dashboard.url("analysis_section", name))
        for name, title in dashboard.tabs.items()
    ]
    return render_staff(
        request,
        member,
        template,
        analysis=found,
        dashboard=dashboard,
        stale=stale_reasons([found]).get(analysis),
        tabs=tabs,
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
    return download(
        drawing.standalone(), f"analysis {analysis} {drawing.title}", "svg", "image/svg+xml"
    )


@staff_page(Right.SEE_RESULTS)
def compare(request: HttpRequest, member: Member) -> HttpResponse:
    done = analyses_for(member).filter(status=Analysis.Status.DONE)
    runs = list(done.filter(number__in=_numbers(request, "run")).order_by("number"))
    if not 2 <= len(runs) <= MOST_SIDE_BY_SIDE:
        messages.error(request, f"Tick 2 to {MOST_SIDE_BY_SIDE} finished analyses to compare them.")
        return redirect("results", member.study.key)
    compared = _side_by_side([run.method.dashboard(run, member, request.GET) for run in runs])
    if "csv" in request.GET:
        return csv_download(compared)
    return render_staff(request, member, "results/compare.html", table=compared)


def _side_by_side(dashboards: list[Dashboard]) -> Table:
    runs = [dashboard.analysis for dashboard in dashboards]
    stale = stale_reasons(runs)
    summaries = [
        {
            "Answers": Cell(f"{run.round.exercise.title}, round {run.round.number}"),
            "Settings": Cell(run.description),
            **dashboard.summary(),
        }
        for run, dashboard in zip(runs, dashboards, strict=True)
    ]
    figures = dict.fromkeys(name for summary in summaries for name in summary)
    titles = (f"Analysis {run.number}{' (stale)' if run.number in stale else ''}" for run in runs)
    return Table(
        "Analyses side by side",
        [Column("Figure"), *(Column(title, numeric=True) for title in titles)],
        [Line([Cell(name), *(s.get(name, Cell(None)) for s in summaries)]) for name in figures],
    )


def _dashboard(request: HttpRequest, member: Member, analysis: int) -> Dashboard:
    found = get_object_or_404(analyses_for(member), number=analysis)
    if found.status != Analysis.Status.DONE:
        raise Http404
    return found.method.dashboard(found, member, request.GET)


def _numbers(request: HttpRequest, name: str) -> list[int]:
    return [int(word) for word in request.GET.getlist(name) if word.isdecimal() and len(word) < 9]


def _state(analysis: Analysis) -> str:
    return state_of((analysis.status, analysis.progress, analysis.is_delayed))
