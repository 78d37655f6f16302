from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit import stored
from elicit.bundle.checking import faults_in
from elicit.judgments.views.lookups import find_exercise
from elicit.procedure.reading import deviations
from elicit.results.planning import plan_scoring
from elicit.review import guarding, signing
from elicit.review.comments import add_comment, threads
from elicit.review.commitments import commitments, departures, describe_plan
from elicit.review.forms import CommentForm, CustodianForm, ErasureForm, ReasonForm, SignatureForm
from elicit.review.names import is_a_number
from elicit.review.recomputing import reviewed
from elicit.studies.access import Right, labels
from elicit.studies.models import Member
from elicit.studies.namesakes import namesakes
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted, whole_numbers
from elicit.web.polling import state_of, unchanged
from scoring.analyses import analyses_for, request_recomputation
from scoring.models import Analysis
from scoring.tasks import resume_overdue


@staff_page(Right.REVIEW)
def summary(request: HttpRequest, member: Member) -> HttpResponse:
    study = member.study
    waiting = study.analyses.filter(status__in=Analysis.UNFINISHED).exclude(repeats=None).count()
    if "state" in request.GET:
        resume_overdue()
        if same := unchanged(request, state_of(waiting)):
            return same
    form = SignatureForm(posted(request), member)
    if form.is_valid():
        with refusal_on(form):
            data = form.cleaned_data
            signing.sign(member, data["meaning"], data["statement"], seen=data["seen"])
            messages.success(request, "Signed. The study is locked.")
            return redirect("review", study.key)
    departed = list(departures(member))
    return render_staff(
        request,
        member,
        "review/summary.html",
        faults=faults_in(study),
        head=study.events.last(),
        departures=[*departed, *deviations(member)],
        broke_commitments=bool(departed),
        results=reviewed(member),
        waiting=waiting,
        state=state_of(waiting),
        signatures=signing.signatures(study),
        obstacles=signing.obstacles(study),
        form=form,
    )


@staff_page(Right.REVIEW)
@require_POST
def recompute(request: HttpRequest, member: Member) -> HttpResponse:
    done = analyses_for(member).filter(status=Analysis.Status.DONE, repeats=None).order_by("number")
    if "all" not in request.POST:
        done = done.filter(number__in=whole_numbers(request.POST.getlist("analysis")))
    with refusal_as_message(request):
        for analysis in done:
            request_recomputation(member, analysis)
    # A long list would leave the one verdict that was asked for out of sight.
    place = f"result-{done[0].number}" if len(done) == 1 else "results"
    return redirect(f"{reverse('review', args=[member.study.key])}#{place}")


@staff_page(Right.REVIEW)
def committed(request: HttpRequest, member: Member) -> HttpResponse:
    unopened = member.study.exercises.with_panel().filter(rounds=None)
    plans = [
        (each, describe_plan(each, each.plan))
        for each in unopened
        if each.method.scoring and each.method.scoring.plan_form
    ]
    return render_staff(
        request,
        member,
        "review/commitments.html",
        commitments=commitments(member),
        plans=plans,
        blinding=guarding.blinding_of(member.study),
    )


@staff_page(Right.REVIEW)
def comments(request: HttpRequest, member: Member) -> HttpResponse:
    form = CommentForm(
        posted(request),
        initial={name: request.GET.get(name, "")[:200] for name in ("about", "title")},
    )
    if form.is_valid():
        with refusal_on(form):
            data = form.cleaned_data
            number = add_comment(
                member,
                data["text"],
                about=form.page(member),
                title=data["title"],
                reply_to=data["reply_to"],
            )
            return redirect(f"{request.path}#comment-{number}")
    return render_staff(request, member, "review/comments.html", threads=threads(member), form=form)


@staff_page(Right.MANAGE)
def reopen(request: HttpRequest, member: Member) -> HttpResponse:
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            signing.reopen(member, form.cleaned_data["reason"])
            return redirect("review", member.study.key)
    return render_staff(request, member, "review/reopen.html", form=form)


@staff_page(Right.MANAGE)
def plan(request: HttpRequest, member: Member, exercise: int) -> HttpResponse:
    found = find_exercise(member, exercise)
    scoring = found.method.scoring
    if not scoring or not scoring.plan_form or not found.plan:
        return redirect("commitments", member.study.key)
    form = scoring.plan_form(
        posted(request), initial=dict(vars(stored.load(scoring.settings_type, found.plan)))
    )
    if form.is_valid():
        with refusal_on(form):
            plan_scoring(member, found, form.settings())
            messages.success(request, "Planned. Opening the first round commits to it.")
            return redirect(found.page)
    return render_staff(request, member, "review/plan.html", form=form, exercise=found)


@staff_page(Right.MANAGE)
def blinding(request: HttpRequest, member: Member) -> HttpResponse:
    form = (
        ReasonForm(posted(request))
        if member.study.custodian
        else CustodianForm(posted(request), member)
    )
    if form.is_valid():
        with refusal_on(form):
            if isinstance(form, CustodianForm):
                guarding.name_custodian(member, form.members[form.cleaned_data["custodian"]])
            else:
                guarding.end_blinding(member, form.cleaned_data["reason"])
            return redirect("commitments", member.study.key)
    return render_staff(request, member, "review/blinding.html", form=form)


@staff_page(Right.MANAGE)
def erasure(request: HttpRequest, member: Member) -> HttpResponse:
    others = member.study.members.filter(identity__is_erased=False).exclude(pk=member.pk)
    names = labels(member)
    person = others.filter(key=request.GET.get("person", "")).first()
    if not person:
        people = {each.key: names[each.key] for each in others}
        return render_staff(request, member, "review/erasure.html", people=people)
    form = ErasureForm(posted(request), member, person)
    if form.is_valid():
        with refusal_on(form):
            guarding.erase_member(member, person, form.rationales())
            messages.success(request, "The name and address are erased, and the record says so.")
            return redirect("people", member.study.key)
    return render_staff(
        request,
        member,
        "review/erasure.html",
        form=form,
        who=names[person.key],
        entries=guarding.entries_naming(person),
        elsewhere=[] if is_a_number(person.identity) else namesakes(member, person),
    )
