"""The five procedures of NUREG/CR-2743, which share their input, result and dashboard."""

from collections.abc import Callable
from functools import partial
from typing import Any

from elicit.advice import rules
from elicit.judgments.methods.scaling import estimates, procedures
from elicit.judgments.methods.scaling.panel import gather_panel
from elicit.results.scaling.dashboard import ScalingDashboard, ScalingFeedback
from elicit.results.scaling.settings_form import ScalingSettingsForm
from scoring.methods import scaling
from scoring.registry import Method, Reveal, Scoring

BOUNDS = ("bounds", "bound_tasks")
REVEAL = Reveal(
    span=estimates.span,
    pool=estimates.pooled_span,
    pool_name="Pool",
    explanation=(
        "A dot is an estimate, and a line joins judged limits. Odds are pooled by their "
        "geometric mean."
    ),
)

_method = partial(Method, judges_tasks=True, takes_sheets=True, form_for=procedures.form_for)


def _scoring(calculate: Callable[[Any, Any, Callable[[float], None]], Any]) -> Scoring:
    return Scoring(
        gather=gather_panel,
        calculate=calculate,
        input_type=scaling.Panel,
        settings_type=scaling.Settings,
        result_type=scaling.Result,
        settings_form=ScalingSettingsForm,
        dashboard=ScalingDashboard,
        feedback=ScalingFeedback,
        reveals_anchors=True,
    )


METHODS = (
    _method(
        name="paired",
        manual="scaling",
        title="Paired comparison",
        summary=(
            "Experts say which of two tasks is likelier to fail. Two tasks of known HEP give the "
            "scale."
        ),
        protocols={"individual": procedures.PairedComparison},
        options=("design", "standards", "judgments", "block_size", *BOUNDS),
        scoring=_scoring(scaling.paired),
        advise=rules.paired,
    ),
    _method(
        name="rating",
        manual="scaling",
        title="Ranking or rating",
        summary=(
            "Experts order the tasks, or put each in a category. Two tasks of known HEP give the "
            "scale."
        ),
        protocols={"individual": procedures.RankingOrRating},
        options=("grade_by", *BOUNDS),
        scoring=_scoring(scaling.rating),
        advise=rules.rating,
    ),
    _method(
        name="direct",
        manual="scaling",
        title="Direct estimation",
        summary=(
            "Experts mark each task's odds of failing on a logarithmic scale. Needs no known HEP."
        ),
        protocols=dict.fromkeys(("individual", "nominal"), procedures.DirectEstimation),
        options=("odds_scale", *BOUNDS),
        reveal=REVEAL,
        scoring=_scoring(scaling.direct),
        advise=rules.direct,
    ),
    _method(
        name="indirect",
        manual="scaling",
        title="Indirect estimation",
        summary=(
            "Experts say how many times likelier each task is than its neighbour in the "
            "list. Needs one known HEP."
        ),
        protocols=dict.fromkeys(("individual", "nominal"), procedures.IndirectEstimation),
        options=BOUNDS,
        reveal=REVEAL,
        scoring=_scoring(scaling.indirect),
        advise=rules.indirect,
    ),
    _method(
        name="utility",
        manual="scaling",
        title="Multiattribute utility (experimental)",
        summary=(
            "Each expert weighs factors and rates the tasks on them. Its source advises against "
            "use until it is validated."
        ),
        protocols=dict.fromkeys(
            ("factors-individual", "factors-nominal"), procedures.MultiattributeUtility
        ),
        options=("candidates", "keep", *BOUNDS),
        reveal=REVEAL,
        scoring=_scoring(scaling.utility),
        advise=rules.utility,
    ),
)
