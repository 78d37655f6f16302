from django import forms

from elicit.judgments.methods.scaling.panel import gather_panel
from elicit.results.dashboard import SettingsForm
from elicit.studies.access import labels
from elicit.text.display import given
from elicit.web.forms import set_choices
from scoring.methods.scaling import Settings


class ScalingSettingsForm(SettingsForm):
    body_template = "results/scaling/settings.html"

    anchors = forms.MultipleChoiceField(
        label="Known HEPs to use",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="They should lie near both ends of the scale.",
    )
    excluded = forms.MultipleChoiceField(
        label="Experts to leave out",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Disagreeing is no reason to leave somebody out.",
    )
    accept_slope = forms.BooleanField(
        label="Give HEPs even if the experts put the anchors in the wrong order", required=False
    )

    def prepare(self, start_from: Settings | None) -> None:
        panel, start, names = (
            gather_panel(self.standing),
            start_from or Settings(),
            labels(self.viewer),
        )
        self.known = [anchor.task for anchor in panel.anchors]
        set_choices(
            self,
            "anchors",
            {anchor.task: f"{anchor.task}: {given(anchor.hep)}" for anchor in panel.anchors},
        )
        answered = {expert.id for expert in panel.experts}
        set_choices(
            self,
            "excluded",
            {
                str(e.number): names[e.key]
                for e in self.standing.experts
                if str(e.number) in answered
            },
        )
        used = [task for task in self.known if task not in start.unused_anchors]
        self.initial = {
            **self.initial,
            "anchors": used,
            "excluded": list(start.excluded),
            "accept_slope": start.accept_slope,
        }

    def settings(self) -> Settings:
        data = self.cleaned_data
        unused = tuple(task for task in self.known if task not in data["anchors"])
        return Settings(
            excluded=tuple(data["excluded"]),
            unused_anchors=unused,
            accept_slope=data["accept_slope"],
        )
