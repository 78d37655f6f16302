from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicit.studies import variables
from elicit.studies.access import Right, known_values, variables_with_open_values
from elicit.studies.forms import KnownValuesForm, PasteVariablesForm, VariableForm
from elicit.studies.models import Member, Variable
from elicit.studies.pages import render_staff, staff_page
from elicit.studies.pasting import VARIABLE_FIELDS, read_variables
from elicit.studies.tables import variables_table
from elicit.text.display import count
from elicit.text.sources import Source
from elicit.text.tables import Table
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import csv_download, posted
from elicit.web.uploads import Outcome, Upload

_TEMPLATE = Table.of(
    "Variables",
    ["code", "question", "role", "scale", "unit", "value", "levels", "lower", "upper", "source"],
    [
        ["WALK", "How long is the walk?", "seed", "log", "minutes", 8, "5 50 95", "", "", "Drill"],
        ["MISS", "How likely is the alarm to be missed?", "query", "hep", *[""] * 6],
    ],
)


@staff_page(Right.SEE_STUDY)
def table(request: HttpRequest, member: Member) -> HttpResponse:
    known = known_values(member)
    rows = [(variable, known.get(variable.number)) for variable in member.study.variables.all()]
    return render_staff(
        request, member, "studies/variables.html", rows=rows, factors=member.study.factors.all()
    )


@staff_page(Right.SEE_STUDY)
def as_csv(request: HttpRequest, member: Member) -> HttpResponse:
    return csv_download(variables_table(member), member.study.title)


@staff_page(Right.MANAGE)
def add(request: HttpRequest, member: Member) -> HttpResponse:
    variable = Variable()
    if last := member.study.variables.last():
        variable.levels, variable.role = last.levels, last.role
    form = VariableForm(posted(request), variable)
    if form.is_valid():
        with refusal_on(form, "code"):
            variables.add_variables(member, [(variable, form.known)])
            messages.success(request, f"Added {variable.code}.")
            if "another" in request.POST:
                return redirect(request.get_full_path())
            return _to_row(variable)
    return render_staff(request, member, "studies/variable.html", form=form)


@staff_page(Right.MANAGE)
def edit(request: HttpRequest, member: Member, variable: int) -> HttpResponse:
    """A page of its own, or with htmx a row that opens in the table."""
    edited = get_object_or_404(member.study.variables, number=variable)
    form = VariableForm(posted(request), edited, known_values(member).get(variable))
    if form.is_valid():
        with refusal_on(form, "code"):
            variables.edit_variable(member, edited, form.known, form.cleaned_data["reason"])
            return _row(request, member, edited) if _in_place(request) else _to_row(edited)
    template = "studies/_variable_editor.html" if _in_place(request) else "studies/variable.html"
    return render_staff(
        request, member, template, form=form, variable=edited, asked=variables.is_asked(edited)
    )


@staff_page(Right.MANAGE)
def row(request: HttpRequest, member: Member, variable: int) -> HttpResponse:
    return _row(request, member, get_object_or_404(member.study.variables, number=variable))


@staff_page(Right.MANAGE)
@require_POST
def move(request: HttpRequest, member: Member, variable: int) -> HttpResponse:
    moved = get_object_or_404(member.study.variables, number=variable)
    variables.move_variable(member, moved, -1 if "up" in request.POST else 1)
    return _to_row(moved)


@staff_page(Right.MANAGE)
@require_POST
def delete(request: HttpRequest, member: Member, variable: int) -> HttpResponse:
    deleted = get_object_or_404(member.study.variables, number=variable)
    with refusal_as_message(request):
        variables.delete_variable(member, deleted)
        messages.success(request, f"Deleted {deleted.code}.")
    return redirect("variables", member.study.key)


@staff_page(Right.MANAGE)
def paste(request: HttpRequest, member: Member) -> HttpResponse:
    form = PasteVariablesForm(posted(request))
    if form.is_valid():
        with refusal_on(form, "rows"):
            messages.success(
                request, f"Added {_add(member, Source.pasted(form.cleaned_data['rows']))}."
            )
            return redirect("variables", member.study.key)
    return render_staff(request, member, "studies/paste_variables.html", form=form)


@staff_page(Right.MANAGE)
def upload(request: HttpRequest, member: Member) -> HttpResponse:
    if "template" in request.GET:
        return csv_download(_TEMPLATE)
    file = Upload(request, lambda _: VARIABLE_FIELDS)
    url = reverse("variables", args=[member.study.key])
    return file.respond(
        lambda: Outcome(_add(member, file.source), VARIABLE_FIELDS.notes(file.source), url)
    ) or render_staff(request, member, "studies/import_variables.html", upload=file)


def _add(member: Member, rows: Source) -> str:
    taken = member.study.variables.values_list("code", flat=True)
    return count(len(variables.add_variables(member, read_variables(rows, taken))), "variable")


@staff_page(Right.MANAGE)
def values(request: HttpRequest, member: Member) -> HttpResponse:
    seeds = member.study.variables.exclude(role=Variable.Role.QUERY)
    with_values = list(seeds.filter(pk__in=variables_with_open_values(member)))
    form = KnownValuesForm(posted(request), with_values, known_values(member))
    back = request.GET.get("next", "")
    if not back.startswith(reverse("overview", args=[member.study.key])):
        back = reverse("variables", args=[member.study.key])
    if form.is_valid():
        with refusal_on(form):
            variables.set_known_values(member, form.values)
            messages.success(request, f"Saved {count(len(form.values), 'change')}.")
            return redirect(back)
    return render_staff(request, member, "studies/values.html", form=form, back=back)


def _in_place(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def _row(request: HttpRequest, member: Member, variable: Variable) -> HttpResponse:
    known = known_values(member).get(variable.number)
    return render_staff(
        request, member, "studies/_variable_row.html", variable=variable, known=known
    )


def _to_row(variable: Variable) -> HttpResponse:
    return redirect(f"{reverse('variables', args=[variable.study.key])}#variable-{variable.number}")
