from elicit.advice import rules
from elicit.judgments.methods import four_step, quantiles
from elicit.results.classical.check_form import CheckForm
from elicit.results.classical.dashboard import ClassicalDashboard
from elicit.results.classical.feedback import ClassicalFeedback
from elicit.results.classical.long_checks import CheckDashboard
from elicit.results.classical.reading import pooled_curves
from elicit.results.classical.settings_form import ClassicalPlanForm, ClassicalSettingsForm
from scoring.methods import classical
from scoring.registry import InParts, Method, Reveal, Scoring

# In seconds: what may take longer must not hold up a live room.
BRIEF = 1

CHECKS = Scoring(
    gather=quantiles.gather_panel,
    calculate=classical.check,
    input_type=classical.Panel,
    settings_type=classical.Request,
    result_type=classical.Checked,
    settings_form=CheckForm,
    dashboard=CheckDashboard,
    tests_on_seeds=True,
    is_long=lambda panel, request: classical.Run(panel, request).size.seconds > BRIEF,
    in_parts=InParts(
        count=lambda panel, request: classical.Run(panel, request).size.parts,
        part=lambda panel, request, number, tick: classical.Run(panel, request).part(number, tick),
        part_type=classical.Part,
        combine=lambda panel, request, parts: classical.Run(panel, request).combine(parts),
    ),
)
METHOD = Method(
    name=quantiles.METHOD_NAME,
    manual="classical-model",
    title="Classical model",
    summary=(
        "Experts give quantiles. Seed variables, whose values you know, show how accurate and "
        "informative each expert is, and set their weight in the pool."
    ),
    protocols={
        "individual": quantiles.QuantileForm,
        "nominal": quantiles.QuantileForm,
        "delphi": quantiles.QuantileForm,
        "idea": four_step.FourStepQuantileForm,
    },
    reveal=Reveal(
        span=quantiles.span,
        pool=quantiles.equal_pool,
        pool_name="Equal pool",
        explanation="A line runs from the low to the high value, with a dot at the middle one.",
    ),
    scoring=Scoring(
        gather=quantiles.gather_panel,
        calculate=classical.compare,
        input_type=classical.Panel,
        settings_type=classical.Settings,
        result_type=classical.Comparison,
        settings_form=ClassicalSettingsForm,
        dashboard=ClassicalDashboard,
        tests_on_seeds=True,
        feedback=ClassicalFeedback,
        pooled=pooled_curves,
        is_long=lambda panel, settings: classical.seconds_to_compare(panel, settings) > BRIEF,
        checks=CHECKS,
        plan_form=ClassicalPlanForm,
    ),
    advise=rules.classical,
)
