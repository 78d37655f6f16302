from collections.abc import Iterator
from typing import Any

from django import forms

from elicit import stored
from elicit.judgments.methods.slim.factors import LONGEST_NAME, Factor
from elicit.judgments.methods.slim.group import BACKGROUNDS, MODES, Makeup
from elicit.judgments.methods.slim.session import GROUP, SlimGuide
from elicit.judgments.models import Exercise, Item
from elicit.studies.models import Member, Variable
from elicit.web.forms import PasteField, TextField, explained

_MODE_NOTES = {
    "range": "The usual way. On each factor the worst task counts 0 and the best counts 1.",
    "scale": "The ideal counts 1 and the far end 0, so a further task changes no other.",
}


class NotedForm(forms.Form):
    note = TextField(
        label="Note", required=False, rows=1, help_text="What was said, or why this changes."
    )


class GroupForm(NotedForm):
    name = forms.CharField(
        label="Name of the group",
        max_length=60,
        help_text="Use the same name when these people judge another subset.",
    )
    plant = forms.CharField(
        required=False,
        max_length=200,
        help_text="For a generic study, name one typical plant for everybody to keep in mind.",
    )
    mode = forms.ChoiceField(
        label="How ratings are rescaled",
        widget=forms.RadioSelect,
        choices=[(mode, explained(title, _MODE_NOTES[mode])) for mode, title in MODES.items()],
    )

    def __init__(self, data: Any, guide: SlimGuide) -> None:
        self.panel = list(
            guide.exercise.panel.select_related("identity").order_by("identity__name")
        )
        makeup = guide.makeup or _usual_makeup(guide.exercise, self.panel)
        super().__init__(data, initial={**vars(makeup), **makeup.backgrounds})
        for member in self.panel:
            self.fields[member.key] = forms.MultipleChoiceField(
                choices=BACKGROUNDS.items(), required=False, widget=forms.CheckboxSelectMultiple
            )

    def members(self) -> Iterator[tuple[Member, forms.BoundField]]:
        return ((member, self[member.key]) for member in self.panel)

    def makeup(self) -> Makeup:
        data = self.cleaned_data
        backgrounds = {member.key: tuple(data[member.key]) for member in self.panel}
        return Makeup(
            name=data["name"], plant=data["plant"], mode=data["mode"], backgrounds=backgrounds
        )


def _usual_makeup(exercise: Exercise, panel: list[Member]) -> Makeup:
    """As the same people last sat, or else a further group."""
    items = Item.objects.filter(exercise__study=exercise.study_id, subject=GROUP)
    earlier = [stored.load(Makeup, item.value) for item in items if item.value]
    same = [each for each in earlier if each.backgrounds.keys() == {member.key for member in panel}]
    return same[-1] if same else Makeup(name=f"Group {len({each.name for each in earlier}) + 1}")


class TasksForm(NotedForm):
    rows = PasteField(
        label="New tasks",
        example="code\tstatement\tcontext\tcriterion\tlevel\thep\terror factor\tsource",
        required=False,
        help_text=(
            "One statement per line, or rows from a spreadsheet: code, statement, context, "
            "criterion, level, HEP, error factor, source. Under a header row, any of these in any "
            "order. Give a HEP only for an anchor."
        ),
    )

    def __init__(self, data: Any, exercise: Exercise) -> None:
        super().__init__(data, initial={"tasks": [str(task.number) for task in exercise.variables]})
        every = exercise.study.variables.filter(scale=Variable.Scale.TASK).exclude(
            role=Variable.Role.TRAINING
        )
        self.by_number = {str(task.number): task for task in every.select_related("known")}
        self.fields["tasks"] = forms.MultipleChoiceField(
            choices=[(n, n) for n in self.by_number], required=False
        )

    def listed(self) -> list[tuple[Variable, bool]]:
        return [
            (task, number in (self["tasks"].value() or ()))
            for number, task in self.by_number.items()
        ]

    def ticked(self) -> list[Variable]:
        return [task for task, is_ticked in self.listed() if is_ticked]


class FactorForm(NotedForm):
    name = forms.CharField(label="Name of the factor", max_length=LONGEST_NAME)
    low = forms.CharField(label="One extreme, rated 1", max_length=LONGEST_NAME)
    high = forms.CharField(label="The other, rated 9", max_length=LONGEST_NAME)

    def factor(self) -> Factor:
        return Factor(*(self.cleaned_data[name] for name in ("name", "low", "high")))
