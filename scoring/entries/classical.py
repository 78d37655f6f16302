from elicit.advice import rules
from elicit.examples.classical import add_example
from elicit.judgments.methods import four_step, quantiles
from elicit.results.classical.dashboard import ClassicalDashboard
from elicit.results.classical.feedback import ClassicalFeedback
from elicit.results.classical.reading import pooled_curves
from elicit.results.classical.settings_form import ClassicalSettingsForm
from scoring.methods import classical
from scoring.registry import Method, Reveal, Scoring

METHOD = Method(
    name=quantiles.METHOD_NAME,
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
    ),
    advise=rules.classical,
    add_example=add_example,
)
