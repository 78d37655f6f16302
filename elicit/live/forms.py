from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms

from elicit.errors import Refused
from elicit.judgments.models import Judgment, Question, Round
from elicit.judgments.standing import history
from elicit.studies.access import labels
from elicit.studies.models import Member
from elicit.web.forms import TextField


class ModerationForm(forms.Form):
    """A box per reason. Only those changed here are saved, so it cannot undo a colleague."""

    def __init__(self, data: Any, viewer: Member, round: Round) -> None:
        super().__init__(data)
        names = labels(viewer)
        self.judgments: dict[str, Judgment] = {}
        self.questions: list[tuple[Question, list[tuple[Judgment, forms.BoundField]]]] = []
        for asking in (each[-1] for each in history(round).values() if each[-1].round == round):
            reasons = []
            for expert, judgment in asking.judgments.items():
                if judgment.rationale:
                    name = f"reason-{asking.question.position}-{expert.number}"
                    self.judgments[name] = judgment
                    self.fields[name] = TextField(
                        label=names[expert.key],
                        required=False,
                        rows=2,
                        initial=judgment.shown_rationale,
                        show_hidden_initial=True,
                    )
                    reasons.append((judgment, self[name]))
            if reasons:
                self.questions.append((asking.question, reasons))

    def wordings(self) -> dict[Judgment, str]:
        return {self.judgments[name]: self.cleaned_data[name] for name in self.changed_data}


def read_deadline(local: str, zone: str) -> datetime:
    """A time as typed, in the browser's zone; in UTC where that is not known."""
    try:
        moment = datetime.fromisoformat(local)
        return moment.replace(
            tzinfo=ZoneInfo(zone) if zone in available_timezones() else UTC
        ).astimezone(UTC)
    except (ValueError, OverflowError):
        raise Refused("Give the deadline's date and time.") from None
