"""The record's page, with its filters."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from elicit.audit.models import Event
from elicit.bundle.checking import faults_in
from elicit.home.sentences import SEALED, Narrator, Told
from elicit.home.workbook import record_table
from elicit.studies.access import Right
from elicit.studies.models import Member, Variable
from elicit.studies.pages import render_staff, staff_page
from elicit.web.forms import set_choices
from elicit.web.http import csv_download

EVENTS_PER_PAGE = 100
# What a reader would look for, with the first words of its actions.
TOPICS = {
    "People and access": "member terms link names candidate custodian",
    "Questions and documents": "variable factor document attachment",
    "True values": "value values anchor",
    "Exercises and rounds": "exercise round phase timer deadline plan turn",
    "Answers and discussion": "answers item dissent comment note reason idea practice rationales",
    "Analyses and adoptions": "analysis check feedback hep",
    "Review and the study": "review study content report bundle",
}


class Filters(forms.Form):
    topic = forms.ChoiceField(
        required=False, choices=[("", "Any"), *((name, name) for name in TOPICS)]
    )
    person = forms.ChoiceField(required=False)
    exercise = forms.ChoiceField(required=False)
    variable = forms.ChoiceField(required=False)
    words = forms.CharField(required=False)

    def __init__(self, data: Any, narrator: Narrator) -> None:
        super().__init__(data)
        choices = {
            "person": dict(
                sorted(narrator.people.items(), key=lambda pair: (len(pair[1]), pair[1]))
            ),
            "exercise": {str(number): each.title for number, each in narrator.exercises.items()},
            "variable": {str(number): code for number, code in narrator.variables.items()},
        }
        for name, own in choices.items():
            set_choices(self, name, {"": "Any", **own})
        self.is_valid()
        study = narrator.viewer.study
        chosen = study.variables.filter(number=self.cleaned_data.get("variable") or 0).first()
        self._rounds = _rounds_asking(chosen) if chosen else set()

    def keeps(self, event: Event, told: Told) -> bool:
        wanted = {name: value for name, value in self.cleaned_data.items() if value}
        if told is SEALED:  # Matching it would tell who has answered.
            return not wanted
        matches: dict[str, Callable[[str], bool]] = {
            "topic": lambda topic: event.action.partition(".")[0] in TOPICS[topic].split(),
            "person": lambda key: key in (event.actor, event.refs.get("member")),
            "exercise": lambda number: str(event.refs.get("exercise")) == number,
            "variable": lambda number: self._concerns(event, int(number)),
            "words": lambda words: words.casefold() in f"{told.text} {told.detail}".casefold(),
        }
        return all(matches[name](value) for name, value in wanted.items())

    def _concerns(self, event: Event, variable: int) -> bool:
        refs = event.refs
        return refs.get("variable") == variable or (
            event.action.startswith(("round.", "answers."))
            and (refs["exercise"], refs["round"]) in self._rounds
        )


def _rounds_asking(variable: Variable) -> set[tuple[int, int]]:
    """By the exercise's number and their own. Tasks in pairs or sets have no question each."""
    rounds = {question.round for question in variable.questions.select_related("round__exercise")}
    for exercise in variable.study.exercises.all():
        if exercise.method.judges_tasks and variable in exercise.variables:
            rounds.update(exercise.rounds.all())
    return {(each.exercise.number, each.number) for each in rounds}


@staff_page(Right.SEE_STUDY)
def record(request: HttpRequest, member: Member) -> HttpResponse:
    narrator = Narrator(member)
    filters, events = Filters(request.GET, narrator), list(member.study.events.all())
    told = [
        (event, words) for event in events if filters.keeps(event, words := narrator.tell(event))
    ]
    if "csv" in request.GET:
        return csv_download(record_table(told), member.study.title)
    return render_staff(
        request,
        member,
        "home/record.html",
        page=Paginator(told[::-1], EVENTS_PER_PAGE).get_page(request.GET.get("page")),
        filters=filters,
        is_filtered=len(told) < len(events),
        head=events[-1] if events else None,
        faults=faults_in(member.study),
    )
