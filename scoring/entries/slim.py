from elicit.advice import rules
from elicit.judgments.methods.slim import METHOD_NAME
from elicit.judgments.methods.slim.forms import form_for
from elicit.judgments.methods.slim.ratings import RatingsForm
from elicit.judgments.methods.slim.session import SlimGuide, gather_session, was_accepted
from elicit.results.slim.dashboard import SlimDashboard, SlimFeedback, SlimSettingsForm
from scoring.methods import slim
from scoring.registry import Method, Scoring

METHOD = Method(
    name=METHOD_NAME,
    manual="slim",
    title="SLIM-MAUD",
    summary=(
        "A group rates similar tasks on what shapes their performance. Two tasks of known HEP "
        "turn the ratings into HEPs."
    ),
    protocols=dict.fromkeys(("consensus", "private-first"), RatingsForm),
    judges_tasks=True,
    form_for=form_for,
    guide=SlimGuide,
    scoring=Scoring(
        gather=gather_session,
        follows_from=was_accepted,
        calculate=slim.score,
        input_type=slim.Session,
        settings_type=slim.Settings,
        result_type=slim.Result,
        settings_form=SlimSettingsForm,
        dashboard=SlimDashboard,
        feedback=SlimFeedback,
        takes_rounds=False,
        reveals_anchors=True,
    ),
    advise=rules.slim,
)
