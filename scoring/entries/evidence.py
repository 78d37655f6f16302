from elicit.evidence import repeated, simulator
from elicit.evidence.repeated import sheet as repeated_sheet
from elicit.evidence.repeated.content import RepeatedInput
from elicit.evidence.repeated.dashboard import RepeatedDashboard, RepeatedSettingsForm
from elicit.evidence.simulator import sheet as simulator_sheet
from elicit.evidence.simulator.content import SimulatorInput
from elicit.evidence.simulator.dashboard import SimulatorDashboard
from elicit.evidence.simulator.settings_form import SimulatorSettingsForm
from scoring.methods import bayes, msf
from scoring.registry import Method, Scoring

METHODS = (
    Method(
        name=simulator.METHOD_NAME,
        manual="simulator-evidence",
        title="Simulator evidence",
        summary="Crews' failures and trials by task and context, with or without judgment.",
        worksheet=simulator_sheet.SimulatorSheet,
        scoring=Scoring(
            gather=simulator_sheet.gather,
            calculate=simulator_sheet.calculate,
            input_type=SimulatorInput,
            settings_type=bayes.Settings,
            result_type=bayes.Result,
            settings_form=SimulatorSettingsForm,
            dashboard=SimulatorDashboard,
            takes_rounds=False,
            is_long=lambda given, settings: bool(settings.checks),
        ),
    ),
    Method(
        name=repeated.METHOD_NAME,
        manual="repeated-actions",
        title="Repeated actions",
        summary="One action on redundant units in turn, where an error makes the next likelier.",
        worksheet=repeated_sheet.RepeatedSheet,
        scoring=Scoring(
            gather=repeated_sheet.gather,
            calculate=repeated_sheet.calculate,
            input_type=RepeatedInput,
            settings_type=msf.Settings,
            result_type=msf.Result,
            settings_form=RepeatedSettingsForm,
            dashboard=RepeatedDashboard,
            takes_rounds=False,
        ),
    ),
)
