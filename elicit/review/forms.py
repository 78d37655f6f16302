from typing import Any

from django import forms
from django.urls import reverse

from elicit.review.signing import MEANINGS, last_change
from elicit.studies.access import labels
from elicit.studies.models import Member, Role
from elicit.web.forms import TextField, set_choices


class CommentForm(forms.Form):
    text = TextField(label="Comment")
    about = forms.CharField(required=False, max_length=500, widget=forms.HiddenInput)
    title = forms.CharField(required=False, max_length=200, widget=forms.HiddenInput)
    reply_to = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def page(self, viewer: Member) -> str:
        """Only a page of this study can be what a comment is about."""
        home, about = reverse("overview", args=[viewer.study.key]), str(self.cleaned_data["about"])
        return about.removeprefix(home) if about.startswith(home) and ".." not in about else ""


class SignatureForm(forms.Form):
    meaning = forms.ChoiceField(label="What your signature means", widget=forms.RadioSelect)
    statement = TextField(
        required=False, help_text="Reservations, reasons or the scope of your review."
    )
    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, viewer: Member) -> None:
        now = last_change(viewer.study)
        super().__init__(data, initial={"seen": now})
        self.now = now
        set_choices(self, "meaning", MEANINGS[Role(viewer.role)])

    def clean(self) -> None:
        # Once told that the study changed, signing again covers the change.
        self.data = {**{key: self.data[key] for key in self.data}, "seen": self.now}


class ReasonForm(forms.Form):
    reason = TextField(rows=2, help_text="It goes on the record.")


class CustodianForm(forms.Form):
    custodian = forms.ChoiceField(widget=forms.RadioSelect)

    def __init__(self, data: Any, viewer: Member) -> None:
        super().__init__(data)
        staff = viewer.study.members.current().filter(role=Role.FACILITATOR)
        self.members = {each.key: each for each in staff}
        set_choices(
            self, "custodian", {key: each.identity.name for key, each in self.members.items()}
        )


class ErasureForm(forms.Form):
    person = forms.ChoiceField()
    is_sure = forms.BooleanField(label="I understand that this cannot be undone")

    def __init__(self, data: Any, viewer: Member, wanted: str) -> None:
        super().__init__(data, initial={"person": wanted})
        others = viewer.study.members.filter(identity__is_erased=False).exclude(pk=viewer.pk)
        self.members, names = {each.key: each for each in others}, labels(viewer)
        set_choices(self, "person", {"": "Choose", **{key: names[key] for key in self.members}})
