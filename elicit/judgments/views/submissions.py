"""Submitted answers, as staff read them."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from elicit.judgments.answers import redact_rationale
from elicit.judgments.forms import RedactionForm
from elicit.judgments.queries import last_submissions, visible
from elicit.judgments.views.listing import with_history
from elicit.judgments.views.lookups import find_round, find_submission
from elicit.studies.access import Right, labels
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_on
from elicit.web.http import posted


@staff_page(Right.SEE_STUDY)
def of_round(request: HttpRequest, member: Member, exercise: int, round: int) -> HttpResponse:
    found = find_round(member, exercise, round)
    if found.is_open or found.is_secret:
        return redirect("exercise", member.study.key, exercise)
    names = labels(member)
    rows = [(names[each.expert.key], each) for each in last_submissions(found)]
    return render_staff(request, member, "judgments/round.html", round=found, rows=rows)


@staff_page(Right.SEE_STUDY)
def detail(request: HttpRequest, member: Member, submission: int) -> HttpResponse:
    found = find_submission(member, submission)
    names = labels(member)
    history = visible(member, found.expert.submissions.filter(round__exercise=found.round.exercise))
    return render_staff(
        request,
        member,
        "judgments/submission.html",
        submission=found,
        name=names[found.expert.key],
        author=names[found.author.key],
        listed=with_history(found, history),
        history=history,
        mail=settings.MAIL_IS_SET_UP,
    )


@staff_page(Right.GUARD)
def redact(request: HttpRequest, member: Member, submission: int, position: int) -> HttpResponse:
    found = find_submission(member, submission)
    judgment = get_object_or_404(found.judgments, question__position=position)
    form = RedactionForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            redact_rationale(member, judgment, form.cleaned_data["reason"])
            messages.success(request, "The rationale is erased, and the record says so.")
            return redirect("submission", member.study.key, submission)
    return render_staff(
        request, member, "judgments/redact.html", form=form, judgment=judgment, submission=found
    )
