from elicit.judgments.methods import sorting as asking
from elicit.results.sorting import SortingDashboard, SortingSettingsForm
from scoring.methods import sorting
from scoring.registry import Method, Scoring

METHOD = Method(
    name=asking.METHOD_NAME,
    manual="sorting",
    title="Sorting tasks into subsets",
    summary=(
        "Before SLIM-MAUD, when there are more than eight tasks: members say which belong together."
    ),
    protocols={"individual": asking.CardSortForm},
    options=("sort_by",),
    judges_tasks=True,
    form_for=asking.form_for,
    scoring=Scoring(
        gather=asking.gather_panel,
        calculate=sorting.cluster,
        input_type=sorting.Panel,
        settings_type=sorting.Settings,
        result_type=sorting.Result,
        settings_form=SortingSettingsForm,
        dashboard=SortingDashboard,
    ),
)
