"""The Export page, and its downloads."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from elicit.errors import Refused
from elicit.exchange.exporting import FORMATS, export_study, quantile_losses
from elicit.exchange.panels import Origin, quantile_exercises
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.http import download, whole_numbers
from scoring.analyses import analyses_for
from scoring.models import Analysis


@staff_page(Right.SEE_RESULTS)
def export(request: HttpRequest, member: Member) -> HttpResponse:
    origin = _origin(request, member)
    if name := request.GET.get("format"):
        try:
            file = export_study(member, name, origin)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect("export", member.study.key)
        return download(file.content, file.stem, file.suffix, file.media_type)
    exercises = quantile_exercises(member)
    origin = origin or next(reversed(exercises), None)
    whole = [(f, f.whole_study_losses(member)) for f in FORMATS.values() if f.whole_study_losses]
    try:
        (everywhere, quantiles), obstacle = quantile_losses(member, origin), ""
    except Refused as refusal:
        everywhere, quantiles, obstacle = [], [], str(refusal)
    return render_staff(
        request,
        member,
        "exchange/export.html",
        whole=whole,
        quantiles=quantiles,
        everywhere=everywhere,
        obstacle=obstacle,
        exercises=exercises,
        origin=origin,
        kind="analysis" if isinstance(origin, Analysis) else "exercise",
    )


def _origin(request: HttpRequest, member: Member) -> Origin | None:
    for kind, own in (("analysis", analyses_for(member)), ("exercise", member.study.exercises)):
        if kind in request.GET:
            for number in whole_numbers(request.GET.getlist(kind)):
                return get_object_or_404(own.all(), number=number)
            raise Http404
    return None
