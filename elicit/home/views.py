from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.accounts.experts import held_links
from elicit.home.next_steps import steps
from elicit.home.study_list import listed_studies
from elicit.procedure.progress import whole_progress
from elicit.review.comments import awaiting_reply
from elicit.review.signing import standing
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from scoring.analyses import results_for, stale_reasons


def studies(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        own = listed_studies(request.user)
        context = {
            "current": [each for each in own if not each.member.study.is_archived],
            "archived": [each for each in own if each.member.study.is_archived],
        }
        return render(request, "home/studies.html", context)
    if link := held_links(request).first():
        return redirect("expert_home", link.member.key)
    return redirect("sign_in")


@staff_page(Right.SEE_STUDY)
def overview(request: HttpRequest, member: Member) -> HttpResponse:
    done = results_for(member).defer("stored_input", "stored_result")
    latest = {analysis.exercise: analysis for analysis in done.order_by("number")}
    stale = stale_reasons(latest.values())
    has_work = may(member, Right.MANAGE) and not member.study.is_archived
    todo = steps(member, latest, stale) if has_work else []
    guide = whole_progress(member)
    return render_staff(
        request,
        member,
        "home/overview.html",
        guide=guide,
        guide_done=sum(each.is_done for each in guide),
        guide_skipped=sum(bool(each.skip_reason) for each in guide),
        standing=standing(member.study),
        unanswered=awaiting_reply(member),
        steps=todo,
        next_step=next((step for step in todo if not step.done), None),
        results=[(analysis, stale.get(analysis.number)) for analysis in latest.values()],
    )
