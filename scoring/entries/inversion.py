from elicit.evidence.inversion import METHOD_NAME, content
from elicit.evidence.inversion.dashboard import InversionDashboard, InversionSettingsForm
from elicit.evidence.inversion.sheet import InversionSheet, gather
from scoring.methods import inversion
from scoring.registry import Method, Scoring

METHOD = Method(
    name=METHOD_NAME,
    manual="inversion",
    title="Probabilistic inversion",
    summary="Runs of your model, weighted so that its outputs have the experts' quantiles.",
    worksheet=InversionSheet,
    scoring=Scoring(
        gather=gather,
        with_files=content.with_files,
        calculate=content.calculate,
        input_type=content.InversionInput,
        settings_type=inversion.Settings,
        result_type=content.Inverted,
        settings_form=InversionSettingsForm,
        dashboard=InversionDashboard,
        takes_rounds=False,
        derives_targets=True,
        # Nothing tells beforehand whether it takes ten sweeps or twenty thousand.
        is_long=lambda given, settings: True,
    ),
)
