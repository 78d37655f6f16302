from elicit.judgments.methods import four_step as asking
from elicit.results.four_step import FourStepDashboard, FourStepSettingsForm
from scoring.methods import four_step
from scoring.registry import Method, Reveal, Scoring

METHOD = Method(
    name=asking.METHOD_NAME,
    manual="four-step",
    title="Four-step intervals",
    summary=(
        "Experts give a lowest, highest and best value, and their confidence. The intervals are "
        "stretched to one level and averaged. Needs no seeds."
    ),
    protocols=dict.fromkeys(("idea", "individual", "nominal", "delphi"), asking.FourStepForm),
    options=("interval",),
    reveal=Reveal(
        span=asking.span,
        pool=asking.mean_span,
        pool_name="Mean",
        explanation="A line is an interval stretched to one confidence; its dot, the best guess.",
    ),
    scoring=Scoring(
        gather=asking.gather_panel,
        calculate=four_step.aggregate,
        input_type=four_step.Panel,
        settings_type=four_step.Settings,
        result_type=four_step.Result,
        settings_form=FourStepSettingsForm,
        dashboard=FourStepDashboard,
    ),
)
