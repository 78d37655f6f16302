from elicit.dependence import METHOD_NAME, answers, gathering, questions
from elicit.dependence.dashboard import DependenceDashboard
from elicit.dependence.design import without_source
from elicit.dependence.forms import DependenceSettingsForm
from scoring.methods import dependence
from scoring.registry import Method, Preparation, Scoring

# More answers than this may take over a second, and must not hold up a live room.
FEW_ANSWERS = 100

METHOD = Method(
    name=METHOD_NAME,
    manual="dependence",
    title="Dependence",
    summary=(
        "After the classical model: experts say how the quantities go together, so that the "
        "pooled distributions can be sampled jointly."
    ),
    protocols={"prepared": answers.PairForm},
    form_for=answers.form_for,
    preparation=Preparation(
        title="Pairs and switches",
        route="dependence_pairs",
        questions=questions.questions,
        obstacles=questions.obstacles,
        on_paper=questions.on_paper,
        design=without_source,
    ),
    scoring=Scoring(
        gather=gathering.gather,
        calculate=dependence.analyse,
        input_type=dependence.Panel,
        settings_type=dependence.Settings,
        result_type=dependence.Result,
        settings_form=DependenceSettingsForm,
        dashboard=DependenceDashboard,
        builds_on=gathering.source_of,
        is_long=lambda panel, settings: sum(len(p.answers) for p in panel.pairs) > FEW_ANSWERS,
    ),
)
