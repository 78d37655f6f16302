from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from elicit.advice.situation import CRITERIA, Situation
from elicit.studies.access import Right
from elicit.studies.models import Member, Study, Variable
from elicit.studies.pages import render_staff, staff_page
from elicit.text.tables import Cell, Column, Line, Table
from elicit.web.forms import NumberField
from elicit.web.http import csv_download
from scoring.registry import all_methods


class SituationForm(forms.Form):
    experts = forms.IntegerField(min_value=1, max_value=1000)
    tasks = forms.IntegerField(label="Tasks, with anchors", min_value=1, max_value=1000)
    anchors = forms.IntegerField(label="Tasks of known HEP", min_value=0, max_value=1000)
    seeds = forms.IntegerField(label="Other known values", min_value=0, max_value=1000)
    minutes = forms.IntegerField(label="Minutes per expert", min_value=1, max_value=100_000)
    can_meet = forms.BooleanField(label="The panel can meet, in a room or a call", required=False)
    circumstances = forms.MultipleChoiceField(
        label="Which of these hold?",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[
            ("budget", "The budget is tight"),
            ("uneasy", "The experts are uneasy with probabilities"),
            ("broad", "The tasks are broadly defined"),
            ("dissimilar", "The tasks are very unlike each other"),
            ("one-factor", "Some tasks differ in one factor only"),
        ],
    )
    size = forms.ChoiceField(
        label="The HEPs are likely to be",
        choices=[
            ("unknown", "Mixed, or not known"),
            ("small", "Very small"),
            ("large", "From 0.1 to 0.9"),
        ],
    )
    decades = NumberField(label="Powers of ten that they span")
    factor = NumberField(label="Bounds wanted, as a factor")

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("anchors", 0) > data.get("tasks", 1000):
            self.add_error("anchors", "This cannot be more than the number of tasks.")
        for name, least in (("decades", 0), ("factor", 1)):
            if name in data and not least < data[name] <= 100:
                self.add_error(name, f"Give a number above {least}, up to 100.")

    def situation(self) -> Situation:
        data = self.cleaned_data
        return Situation(**{**data, "circumstances": frozenset(data["circumstances"])})


@staff_page(Right.MANAGE)
def which_method(request: HttpRequest, member: Member) -> HttpResponse:
    form = SituationForm(request.GET if "experts" in request.GET else _as_it_stands(member.study))
    advised = (
        [(m, m.advise(form.situation())) for m in all_methods() if m.advise]
        if form.is_valid()
        else []
    )
    advised.sort(key=lambda pair: pair[1].order)
    ranked = sorted(((m, a) for m, a in advised if a.ranks), key=lambda pair: pair[1].usual_place)
    ranks = Table(
        "How NUREG/CR-2743 ranks its procedures",
        [Column("Procedure"), *(Column(name, numeric=True) for name in CRITERIA)],
        [
            Line([Cell(m.title), *(Cell(rank, "" if rank else "unknown") for rank in a.ranks)])
            for m, a in ranked
        ],
    )
    if "csv" in request.GET:
        return csv_download(ranks)
    return render_staff(
        request, member, "advice/which_method.html", form=form, advised=advised, ranks=ranks
    )


def _as_it_stands(study: Study) -> dict[str, Any]:
    """Usual figures stand in for what the study does not have yet."""
    variables = study.variables.exclude(role=Variable.Role.TRAINING)
    tasks, seeds = (
        variables.filter(scale=Variable.Scale.TASK),
        variables.filter(role=Variable.Role.SEED),
    )
    anchors = (tasks & seeds).count()
    return {
        **vars(
            Situation(
                experts=study.members.current().experts().count() or 6,
                tasks=tasks.count() or 10,
                anchors=anchors,
                seeds=seeds.count() - anchors,
                minutes=study.minutes or 60,
            )
        ),
        "circumstances": [],
    }
