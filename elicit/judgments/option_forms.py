"""A field for each of the options that protocols and methods read."""

from typing import Any

from django import forms

from elicit.judgments.methods.scaling.utility import MOST_KEPT
from elicit.judgments.protocols.machine import Options
from elicit.web.forms import TextField, explained

# Options that apply only under a choice of another, with those choices.
DEPENDS_ON = {
    "standards": ("design", ("standards",)),
    "judgments": ("design", ("rotation",)),
    "block_size": ("design", ("subsets",)),
    "bound_tasks": ("bounds", ("ranks", "ratios")),
}
TASK_CHOICES = ("standards", "bound_tasks")
MOST_CANDIDATES = 30


def _choice(label: str, **choices: tuple[str, str]) -> forms.ChoiceField:
    listed = [(name.replace("_", "-"), explained(*words)) for name, words in choices.items()]
    return forms.ChoiceField(label=label, required=False, widget=forms.RadioSelect, choices=listed)


class CandidatesField(TextField):
    def prepare_value(self, value: Any) -> Any:
        return (
            value if isinstance(value, str | None) else "\n".join("; ".join(row) for row in value)
        )

    def clean(self, value: Any) -> tuple[tuple[str, ...], ...]:
        rows: dict[str, tuple[str, ...]] = {}
        for number, line in enumerate(super().clean(value).split("\n"), 1):
            cells = tuple(filter(None, map(str.strip, line.replace("\t", ";").split(";"))))
            if cells and len(cells) < 3:
                raise forms.ValidationError(
                    f"Line {number}: give the factor's name, its worst level and its best, "
                    "between semicolons."
                )
            if cells and rows.setdefault(cells[0].casefold(), cells) is not cells:
                raise forms.ValidationError(f"Line {number}: {cells[0]} is listed twice.")
        if len(rows) == 1 or len(rows) > MOST_CANDIDATES:
            raise forms.ValidationError(f"List 2 to {MOST_CANDIDATES} factors.")
        return tuple(rows.values())


class OptionsForm(forms.Form):
    batch_size = forms.IntegerField(
        label="Questions at a time",
        required=False,
        min_value=1,
        max_value=10_000,
        help_text="1 takes the group through item by item. Leave it empty to ask all at once.",
    )
    days = forms.IntegerField(
        label="Days for each round",
        required=False,
        min_value=1,
        max_value=365,
        help_text="Sets each round's deadline. You can move it on the console.",
    )
    most_rounds = forms.IntegerField(label="Most rounds", required=False, min_value=2, max_value=20)
    changed_percent = forms.IntegerField(
        label="Stable at, %",
        required=False,
        min_value=0,
        max_value=100,
        help_text="A question closes when no more than this share of returning experts moved.",
    )
    interval = forms.IntegerField(
        label="Stretch intervals to, %",
        required=False,
        min_value=50,
        max_value=99,
        help_text="IDEA uses 80.",
    )
    prompt = TextField(label="The question to the group", required=False, rows=2, max_length=1000)
    votes = forms.IntegerField(
        label="Places on a ballot", required=False, min_value=1, max_value=20
    )

    sort_by = _choice(
        "How each member sorts",
        cards=("Card sort", "Deal the tasks into piles. Quick, even for many tasks."),
        pairs=(
            "Relatedness ratings",
            "Rate every pair from 1 to 9. Finer, but 15 tasks make 105 pairs.",
        ),
    )
    design = _choice(
        "Which pairs",
        full=(
            "Every pair",
            "Ten tasks make 45 pairs. Only this design can count each expert's circular choices.",
        ),
        standards=("Against standards", "Every task meets a few well-spread ones."),
        rotation=("In rotation", "The experts share the pairs among them."),
        subsets=(
            "Within subsets",
            "Neighbouring tasks form blocks that overlap by two. Order them roughly on the "
            "Variables page first.",
        ),
    )
    standards = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="At least two, and better three or more, from rare to frequent.",
    )
    judgments = forms.IntegerField(
        label="Experts for each pair", required=False, min_value=2, max_value=1000
    )
    block_size = forms.IntegerField(
        label="Tasks in a block", required=False, min_value=3, max_value=1000
    )
    grade_by = _choice(
        "How each expert answers",
        ranking=("Ranking", "Drag the tasks into order."),
        rating=("Rating", "Put each task into one of seven categories. Easier for many tasks."),
    )
    odds_scale = _choice(
        "The scale of odds",
        one_sided=(
            "One-sided",
            "From 1 : 1 000 000 to even odds. Finer, and right for most errors.",
        ),
        full=("Both sides", "On to 1 000 000 : 1, where a task may fail more often than not."),
    )
    candidates = CandidatesField(
        label="Candidate factors",
        required=False,
        rows=9,
        max_length=10_000,
        help_text=(
            "One to a line: its name, then its levels from worst to best, between semicolons."
        ),
    )
    keep = forms.IntegerField(
        label="Factors to keep",
        required=False,
        min_value=2,
        max_value=MOST_KEPT,
        help_text="Those with the best mean rank. About seven is usual.",
    )
    bounds = _choice(
        "Judged bounds",
        none=("None", "You get statistical bounds, from the experts' disagreement."),
        limits=("Limits for every task", "Experts also mark 95% limits."),
        ranks=("By ranking", "Experts rank the tasks by uncertainty, and mark limits for two."),
        ratios=(
            "By ratios",
            "Experts say how many times more uncertain each task is than the next, and mark "
            "limits for one.",
        ),
    )
    bound_tasks = forms.MultipleChoiceField(
        label="Tasks to mark limits for",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=(
            "For a ranking, a sure task and an unsure one. With none ticked, the first and last "
            "are taken."
        ),
    )

    def option_problems(self, used: list[str], tasks: int, experts: int) -> dict[str, str]:
        data = self.cleaned_data
        found = _reducing_nothing(data, used, tasks, experts)
        if "prompt" in used and not data.get("prompt"):
            found["prompt"] = "Write the question that the ideas should answer."
        if "standards" in used and len(data.get("standards", ())) < 2:
            found["standards"] = "Tick at least two tasks that every other is compared with."
        if (
            "bound_tasks" in used
            and data.get("bounds") == "ranks"
            and len(data.get("bound_tasks", ())) == 1
        ):
            found["bound_tasks"] = "Tick at least two, or none."
        return found


def _reducing_nothing(
    data: dict[str, Any], used: list[str], tasks: int, experts: int
) -> dict[str, str]:
    """Reduced designs that would still give everybody every pair.

    A study with too few tasks or experts to start is still being filled, so it is let through.
    """
    usual, found = Options(), {}
    if tasks > 2 and len(data.get("standards", ())) >= tasks - 1:
        found["standards"] = f"With {tasks} tasks, these standards leave out no pair. Tick fewer"
    if tasks > 2 and (size := data.get("block_size") or usual.block_size) >= tasks:
        found["block_size"] = f"A block of {size} holds all {tasks} tasks. Make it smaller"
    if experts > 1 and (data.get("judgments") or usual.judgments) >= experts:
        found["judgments"] = (
            f"Each of the {experts} experts would get every pair. Give fewer, add experts first"
        )
    return {
        name: f"{told}, or choose “Every pair”."
        for name, told in found.items()
        if name in used and name in data
    }
