"""Choosing a longer check, with its size shown beforehand."""

import secrets
from typing import Any

from django import forms

from elicit.results.dashboard import SettingsForm
from elicit.text.display import THIN_SPACE, count
from elicit.web.forms import CountField, explained
from scoring.methods import InvalidInput
from scoring.methods.classical import Request, Run, Settings

KINDS = {
    "cross_validation": (
        "Out-of-sample validation",
        "Do these weights beat equal weights on seeds that they were not fitted to?",
    ),
    "seeds": ("Robustness to seeds", "Does the answer hang on a few seeds?"),
    "experts": ("Robustness to experts", "Does the answer hang on a few experts?"),
    "random_experts": ("Random-expert test", "Do the experts differ by more than luck?"),
}
_READS = {
    "cross_validation": "sample",
    "seeds": "leave_out",
    "experts": "leave_out",
    "random_experts": "shuffles",
}
_UNITS = {"cross_validation": "splits of the seeds", "random_experts": "shuffled panels"}


def amount(number: int) -> str:
    return f"{number:,}".replace(",", THIN_SPACE if number > 9999 else "")


class CheckForm(SettingsForm):
    body_template = "results/classical/check_new.html"

    kind = forms.ChoiceField(
        label="Check",
        widget=forms.RadioSelect,
        choices=[(k, explained(*words)) for k, words in KINDS.items()],
    )
    leave_out = CountField(label="Most left out at once", required=False)
    sample = CountField(
        label="Most splits of each size",
        required=False,
        help_text=(
            "A size with more is sampled. Left empty, all are tried up to 18 seeds, and 2000 of "
            "each size beyond."
        ),
    )
    shuffles = CountField(required=False)

    def prepare(self, start_from: Settings) -> None:
        assert self.like
        self.panel, self.scored_with, self.seed = (
            self.like.input,
            start_from,
            secrets.randbelow(10**6),
        )
        kind = "cross_validation" if start_from.by_performance else "experts"
        self.initial = {
            "kind": kind,
            "leave_out": 2 if len(self.panel.experts) > 2 else 1,
            "shuffles": 1000,
        }

    def clean(self) -> None:
        name = _READS.get(self.cleaned_data.get("kind", ""))
        for other in set(_READS.values()) - {name}:
            self.errors.pop(other, None)
        if name and not self.errors:
            try:
                Run(self.panel, self.settings())
            except InvalidInput as problem:
                self.add_error(name, str(problem))

    def settings(self) -> Request:
        return self._request(self.cleaned_data)

    def size(self) -> tuple[str, bool]:
        """In words, and whether it can be run."""
        if self.errors:
            return " ".join(str(each) for errors in self.errors.values() for each in errors), False
        try:
            request = (
                self.settings()
                if self.is_bound
                else self._request(
                    {"kind": self.initial["kind"], "leave_out": self.initial["leave_out"]}
                )
            )
            found = Run(self.panel, request).size
        except InvalidInput as problem:
            return str(problem), False
        rows = f"{amount(found.rows)} {_UNITS.get(request.kind, 'recalculations')}"
        return (
            f"{'A sample of ' * found.is_sampled}{rows}: {_duration(found.seconds)} on one "
            "processor.",
            True,
        )

    def _request(self, data: dict[str, Any]) -> Request:
        name = _READS.get(data["kind"], "")
        given = {} if data.get(name) is None else {name: data[name]}
        return Request(kind=data["kind"], settings=self.scored_with, seed=self.seed, **given)


def _duration(seconds: float) -> str:
    if seconds < 8:
        return "a few seconds"
    return (
        f"roughly {round(seconds, -1):.0f} seconds"
        if seconds < 90
        else f"roughly {count(round(seconds / 60), 'minute')}"
    )
