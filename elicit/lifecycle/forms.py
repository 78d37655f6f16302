from typing import Any

from django import forms

from elicit.lifecycle.copying import Wanted, experts_to_copy, is_spent
from elicit.studies.access import known_values
from elicit.studies.models import KnownValue, Member
from elicit.text.display import count

LONGEST_TITLE = 200


class CopyForm(forms.Form):
    """It offers only what there is to take."""

    title = forms.CharField(label="Title of the copy", max_length=LONGEST_TITLE)
    with_values = forms.BooleanField(required=False, initial=True)
    with_experts = forms.BooleanField(
        required=False,
        help_text="With their addresses and groups. They get new numbers, need new links, and "
        "accept the terms afresh. Erasing a name in one study does not erase it in the other.",
    )

    def __init__(self, data: Any, viewer: Member) -> None:
        study = viewer.study
        super().__init__(data, initial={"title": f"Copy of {study.title}"[:LONGEST_TITLE]})
        values, experts = known_values(viewer).values(), experts_to_copy(study).count()
        self.sealed = KnownValue.objects.filter(variable__study=study).count() - len(values)
        self._offer("with_values", len(values), "known value")
        self._offer("with_experts", experts, "expert")
        if values:
            spent = sum(is_spent(each.variable) for each in values)
            self.fields["with_values"].help_text = (
                "Seeds' true values and anchors' HEPs, with their sources."
                + f" The experts have been shown {spent} of them, which stay behind if the "
                "experts come along." * bool(spent and experts)
            )

    def wanted(self) -> Wanted:
        return Wanted(**self.cleaned_data)

    def _offer(self, name: str, number: int, noun: str) -> None:
        if number:
            self.fields[name].label = f"Include {count(number, noun)}"
        else:
            del self.fields[name]
