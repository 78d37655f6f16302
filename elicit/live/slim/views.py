from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from elicit import stored
from elicit.judgments.guide import agree
from elicit.judgments.items import save_item
from elicit.judgments.methods import ballot
from elicit.judgments.methods.slim import agreeing, factors, session
from elicit.judgments.methods.slim.group import BACKGROUNDS, Makeup, group_advice, subset_advice
from elicit.judgments.methods.slim.session import SlimGuide
from elicit.judgments.methods.slim.weighing import TECHNIQUES
from elicit.live.slim.forms import FactorForm, GroupForm, TasksForm
from elicit.live.slim.task_page import task_page
from elicit.live.views.guided import Place, onward, step_page
from elicit.studies.access import Right
from elicit.studies.pages import View
from elicit.text.display import count, listing
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import posted, posted_number, posted_text, whole_numbers

MOST_SKIPPED_TRIADS = 200


def slim_page(subject: str) -> Callable[[Callable[..., HttpResponse]], View]:
    """A page for answering one step. While that cannot be done, its history stands in."""

    def decorate(view: Callable[..., HttpResponse]) -> View:
        @step_page(Right.MANAGE)
        @wraps(view)
        def answering(request: HttpRequest, place: Place, **more: str) -> HttpResponse:
            if not place.can_answer or not isinstance(place.guide, SlimGuide):
                return _to(place, "step", subject)
            return view(request, place, place.guide, **more)

        return partial(answering, subject=subject)

    return decorate


@slim_page(session.GROUP)
def group(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    form = GroupForm(posted(request), guide)
    if form.is_valid() and "advise" not in request.POST:
        with refusal_on(form):
            value, note = stored.dump(form.makeup()), form.cleaned_data["note"]
            agree(
                place.member,
                place.exercise,
                place.step,
                value,
                note=note,
                seen=posted_number(request, "seen"),
            )
            return onward(place.exercise)
    return place.render(
        request,
        "live/slim/group.html",
        form=form,
        backgrounds=BACKGROUNDS.values(),
        makeup_advice=_group_advice(guide, form.as_ticked()),
    )


@slim_page(session.TASKS)
def tasks(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    if "task" in request.GET:
        return task_page(request, place)
    member, exercise = place.member, place.exercise
    form = TasksForm(posted(request), exercise)
    if form.is_valid() and (rows := form.cleaned_data["rows"]).strip():
        with refusal_on(form, "rows"):
            added = agreeing.add_tasks(member, exercise, rows, form.ticked())
            messages.success(
                request, f"Added {count(len(added), 'task')}. Check the list, then go on."
            )
            return _to(place, "slim_tasks")
    elif form.is_valid():
        with refusal_on(form):
            agreeing.confirm_tasks(member, exercise, form.ticked(), form.cleaned_data["note"])
            return onward(exercise)
    chosen = list(exercise.variables)
    advice = [*subset_advice(chosen), *_group_advice(guide, guide.makeup)] if chosen else []
    return place.render(request, "live/slim/tasks.html", form=form, advice=advice)


@slim_page(session.FACTORS)
def find_factors(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    member, exercise = place.member, place.exercise
    skipped = min([*whole_numbers(request.GET.getlist("skip")), 0][0], MOST_SKIPPED_TRIADS)
    voted = member.study.factors.filter(
        number__in=whole_numbers(request.GET.getlist("voted"))
    ).first()
    triad = () if voted or "direct" in request.GET else guide.triad(skipped)
    form = FactorForm(posted(request), initial={"name": voted.name if voted else ""})
    if form.is_valid():
        with refusal_on(form):
            odd = [task.code for task in triad if task.subject == posted_text(request, "odd")]
            source = f"From comparing {listing([task.code for task in triad])}" + "".join(
                f"; {code} differs" for code in odd
            )
            sourced = factors.Sourced(
                form.factor(),
                source if triad else voted.source if voted else "Named by the group",
                tuple(task.subject for task in triad),
            )
            factors.save_factor(member, exercise, sourced, note=form.cleaned_data["note"])
            return onward(exercise)
    taken = {each.factor.name.casefold() for each in guide.factors.values()}
    sources = {each.factor.name for each in guide.factors.values()}
    return place.render(
        request,
        "live/slim/factors.html",
        aspect=str(skipped or "") if triad else session.NO_TRIAD,
        vote_method=ballot.METHOD_NAME,
        form=form,
        triad=triad,
        skip=skipped + 1,
        voted=voted,
        starters=[each for each in factors.STARTERS if each.name.casefold() not in taken],
        votes=member.study.factors.exclude(name__in=sources),
        listed=[(column, guide.factors[column.subject].source) for column in guide.columns],
        is_enough=len(guide.counted) >= factors.FEWEST,
        is_many=len(guide.factors) > factors.MOST_ADVISED,
    )


@slim_page(session.FACTORS)
@require_POST
def add_starters(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    with refusal_as_message(request):
        agreeing.add_starters(place.member, place.exercise, request.POST.getlist("starter"))
        return onward(place.exercise)
    return _to(place, "slim_factors")


@slim_page(session.FACTORS)
@require_POST
def close_factors(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    with refusal_as_message(request):
        place.check_unchanged(request)
        agreeing.confirm_factors(place.member, guide)
    return onward(place.exercise)


@slim_page(session.FACTORS)
def edit_factor(request: HttpRequest, place: Place, guide: SlimGuide, factor: str) -> HttpResponse:
    if not (sourced := guide.factors.get(factor)):
        return _to(place, "slim_factors")
    form = FactorForm(posted(request), initial=vars(sourced.factor))
    if "delete" in request.POST:
        with refusal_as_message(request):
            factors.delete_factor(
                place.member, place.exercise, factor, posted_text(request, "note").strip()
            )
        return _to(place, "slim_factors")
    if form.is_valid():
        with refusal_on(form):
            edited = replace(sourced, factor=form.factor())
            factors.save_factor(
                place.member, place.exercise, edited, factor, form.cleaned_data["note"]
            )
            return onward(place.exercise)
    return place.render(request, "live/slim/factor.html", form=form, factor=sourced.factor)


@slim_page(session.WEIGHTS)
@require_POST
def technique(request: HttpRequest, place: Place, guide: SlimGuide) -> HttpResponse:
    if (name := posted_text(request, "technique")) in TECHNIQUES:
        save_item(
            place.member, place.exercise, session.TECHNIQUE, stored.dump(session.Technique(name))
        )
    return _to(place, "step", session.WEIGHTS)


def _group_advice(guide: SlimGuide, makeup: Makeup | None) -> list[str]:
    return group_advice(makeup, (task.level for task in guide.variables)) if makeup else []


def _to(place: Place, route: str, *more: str) -> HttpResponse:
    return redirect(route, place.member.study.key, place.exercise.number, *more)
