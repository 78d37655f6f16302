"""Personal feedback: the facilitator releases it, and each expert reads their own."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicit.accounts.experts import expert_frame, expert_page
from elicit.results.provenance import rounds_scored
from elicit.studies.access import Right, labels, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message
from elicit.web.http import csv_download
from scoring.analyses import analyses_for, release_feedback, stale_reasons, valued_seeds
from scoring.models import Analysis


@staff_page(Right.MANAGE)
def release(request: HttpRequest, member: Member, analysis: int) -> HttpResponse:
    found = get_object_or_404(
        analyses_for(member), number=analysis, status=Analysis.Status.DONE, repeats=None
    )
    if not found.scoring.feedback:
        raise Http404
    if request.method == "POST":
        with refusal_as_message(request):
            release_feedback(member, found, unseal="unseal" in request.POST)
            messages.success(
                request, "Released. Each expert finds their feedback through their link."
            )
        return redirect("feedback_release", member.study.key, analysis)
    names = labels(member)
    by_number = {str(each.number): names[each.key] for each in member.study.members.experts()}
    table = found.scoring.feedback(found).overview(by_number)
    if "csv" in request.GET:
        return csv_download(table)
    stale = stale_reasons([found]).get(analysis)
    return render_staff(
        request,
        member,
        "results/release.html",
        analysis=found,
        table=table,
        stale=stale,
        sealed=not found.scoring.reveals_anchors
        and any(not seed.is_unsealed for seed in valued_seeds(found)),
    )


@expert_page()
def own(request: HttpRequest, expert: Member, analysis: int) -> HttpResponse:
    found = get_object_or_404(expert.study.analyses, number=analysis)
    if found.is_released and found.round and found.exercise.is_running:
        messages.info(request, "Feedback is put away while its questions are asked again.")
        return redirect("expert_home", expert.key)
    if not may(expert, Right.SEE_FEEDBACK, found) or not found.scoring.feedback:
        raise Http404
    feedback = found.scoring.feedback(found)
    context = {
        "analysis": found,
        "scored_on": rounds_scored(found.standing),
        **feedback.context(expert),
    }
    return render(request, feedback.template, {**expert_frame(expert), **context})
