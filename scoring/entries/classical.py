from elicit.examples.classical import add_example
from elicit.judgments.methods import quantiles
from elicit.results.classical.dashboard import ClassicalDashboard
from elicit.results.classical.settings_form import ClassicalSettingsForm
from scoring.methods import classical
from scoring.registry import Method

METHOD = Method(
    name=quantiles.METHOD_NAME,
    title="Classical model",
    summary=(
        "Experts give quantiles. Seed variables, whose values you know, show how accurate and "
        "informative each expert is, and set their weight in the pool."
    ),
    protocols=("individual",),
    answer_form=quantiles.QuantileForm,
    obstacles=quantiles.obstacles,
    gather=quantiles.gather_panel,
    calculate=classical.compare,
    input_type=classical.Panel,
    settings_type=classical.Settings,
    result_type=classical.Comparison,
    settings_form=ClassicalSettingsForm,
    dashboard=ClassicalDashboard,
    add_example=add_example,
)
