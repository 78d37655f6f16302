from typing import Any

from django import forms
from django.urls import reverse

from elicit.judgments.models import Judgment
from elicit.review.guarding import rationales_naming
from elicit.review.signing import MEANINGS, last_change
from elicit.studies.models import Member, Role
from elicit.web.forms import TextField, explained, set_choices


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
        required=False,
        help_text="Needed for reservations or a refusal. It can also say what you examined.",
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
    redacted = forms.MultipleChoiceField(
        label="Redact these rationales too",
        help_text="Reports withhold the name only until it is erased. Untick any that may stay.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    is_sure = forms.BooleanField(label="I understand that this cannot be undone")

    def __init__(self, data: Any, viewer: Member, person: Member) -> None:
        self._found = {
            f"{each.submission.number}-{each.question.position}": each
            for each in rationales_naming(viewer, person)
        }
        super().__init__(data, initial={"redacted": list(self._found)})
        set_choices(self, "redacted", {key: _quoted(each) for key, each in self._found.items()})
        if not self._found:
            del self.fields["redacted"]

    def rationales(self) -> list[Judgment]:
        return [self._found[key] for key in self.cleaned_data.get("redacted", [])]


def _quoted(judgment: Judgment) -> str:
    source = f"{judgment.submission.expert.pseudonym} on {judgment.question.definition.code}"
    return explained(source, judgment.rationale)
