from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms

from elicit import stored
from elicit.judgments.methods.slim.factors import LONGEST_NAME, Factor
from elicit.judgments.methods.slim.group import BACKGROUNDS, MODES, Makeup
from elicit.judgments.methods.slim.session import GROUP, SlimGuide
from elicit.judgments.models import Exercise, Item
from elicit.studies.models import Member, Variable
from elicit.studies.variables import spare_codes
from elicit.text.display import listing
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
        earlier = _earlier_makeups(guide.exercise)
        same = [each for each in earlier if each.backgrounds.keys() == {m.key for m in self.panel}]
        # A name in use would let this session replace that group's on the same tasks.
        fresh = next(spare_codes((each.name for each in earlier), "Group "))
        makeup = guide.makeup or replace(same[-1] if same else Makeup(name=""), name=fresh)
        super().__init__(data, initial={**vars(makeup), **makeup.backgrounds})
        if earlier:
            names = listing(list(dict.fromkeys(f"“{each.name}”" for each in earlier)))
            self.fields[
                "name"
            ].help_text += (
                f" So far: {names}. On the same tasks, a group's latest session alone is compared."
            )
        for member in self.panel:
            self.fields[member.key] = forms.MultipleChoiceField(
                choices=BACKGROUNDS.items(), required=False, widget=forms.CheckboxSelectMultiple
            )

    def members(self) -> Iterator[tuple[Member, forms.BoundField]]:
        return ((member, self[member.key]) for member in self.panel)

    def as_ticked(self) -> Makeup | None:
        """For advice before the answer is agreed. None until somebody is marked."""
        backgrounds = {member.key: tuple(field.value() or ()) for member, field in self.members()}
        return Makeup(name="", backgrounds=backgrounds) if any(backgrounds.values()) else None

    def makeup(self) -> Makeup:
        data = self.cleaned_data
        backgrounds = {member.key: tuple(data[member.key]) for member in self.panel}
        return Makeup(
            name=data["name"], plant=data["plant"], mode=data["mode"], backgrounds=backgrounds
        )


def _earlier_makeups(exercise: Exercise) -> list[Makeup]:
    """How each of the study's other sessions now has its group."""
    items = Item.objects.filter(exercise__study=exercise.study_id, subject=GROUP)
    last = {item.exercise_id: item.value for item in items.exclude(exercise=exercise)}
    return [stored.load(Makeup, value) for value in last.values() if value]


class TasksForm(NotedForm):
    rows = PasteField(
        label="New tasks",
        example="code,statement,hep,error factor,source\nVALVE,Close a drain valve,,,",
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
