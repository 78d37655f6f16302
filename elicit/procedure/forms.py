"""The forms for candidates and attachments."""

from typing import Any

from django import forms

from elicit.errors import Refused
from elicit.procedure.attachments import LARGEST_FILE, MEGABYTE, check_size
from elicit.procedure.candidates import ERASED, Nomination, last_change
from elicit.procedure.notes import LONGEST_NOTE
from elicit.studies.models import Candidate, Study, Variable
from elicit.web.forms import TextField, set_choices


class CandidateForm(forms.Form):
    name = forms.CharField(max_length=200)
    affiliation = forms.CharField(max_length=200, required=False)
    is_outsider = forms.BooleanField(
        label="From outside the organisation that owns the problem", required=False
    )
    nominated_by = forms.ChoiceField(required=False)
    background = TextField(
        required=False,
        rows=4,
        max_length=LONGEST_NOTE,
        help_text="A short CV, and what their knowledge rests on: practice, experiments or models.",
    )
    decision = forms.ChoiceField(
        choices=Candidate.Decision.choices,
        widget=forms.RadioSelect,
        initial=Candidate.Decision.OPEN,
    )
    reason = TextField(
        label="Reason for the decision", required=False, rows=2, max_length=LONGEST_NOTE
    )
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, study: Study, candidate: Candidate | None) -> None:
        initial = {}
        if candidate:
            nominator = candidate.nominated_by.key if candidate.nominated_by else ""
            initial = {**vars(candidate), "nominated_by": nominator, "seen": last_change(candidate)}
        super().__init__(data, initial=initial)
        self.others = {each.key: each for each in study.candidates.all() if each != candidate}
        names = {
            key: ", ".join(filter(None, [each.name, each.affiliation]))
            for key, each in self.others.items()
        }
        set_choices(self, "nominated_by", {"": "The study team", **names})

    def clean(self) -> None:
        name, affiliation = (self.cleaned_data.get(field, "") for field in ("name", "affiliation"))
        listed = {(c.name.casefold(), c.affiliation.casefold()) for c in self.others.values()}
        if name == ERASED:
            self.add_error("name", "These words mark an erased entry. Give the person's name.")
        elif (name.casefold(), affiliation.casefold()) in listed:
            self.add_error(
                "name", "This candidate is already listed. For a namesake, give the affiliation."
            )

    def nomination(self) -> Nomination:
        data = {name: value for name, value in self.cleaned_data.items() if name != "seen"}
        data["nominated_by"] = self.others.get(data["nominated_by"])
        return Nomination(**data)


class AttachmentForm(forms.Form):
    file = forms.FileField(
        max_length=200,
        help_text=(
            f"Up to {LARGEST_FILE // MEGABYTE} MB. PNG, JPEG, GIF and WebP are shown on the page; "
            "anything else is downloaded. Experts see the file's name."
        ),
    )
    description = TextField(
        rows=2,
        max_length=1000,
        help_text="What it shows. It is the caption, and is read to those who cannot see an image.",
    )
    variable = forms.ChoiceField(label="Shown with", required=False)

    def __init__(self, data: Any, files: Any, study: Study, chosen: str = "") -> None:
        super().__init__(data, files, initial={"variable": chosen})
        self.variables = {str(each.number): each for each in study.variables.all()}
        asked = {number: f"{v.code}: {v.text[:70]}" for number, v in self.variables.items()}
        set_choices(self, "variable", {"": "The whole study", **asked})

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            check_size(file.size or 0)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return file

    def chosen_variable(self) -> Variable | None:
        return self.variables.get(self.cleaned_data["variable"])
