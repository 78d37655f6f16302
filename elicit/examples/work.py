"""Steps that both examples take."""

from collections.abc import Mapping

from elicit.judgments.models import Exercise, Round
from elicit.procedure.document import compose, finalise_document
from elicit.procedure.notes import CaseForm, add_target
from elicit.studies.items import save_item
from elicit.studies.models import Member
from scoring.analyses import request_analysis
from scoring.models import Analysis
from scoring.tasks import run_analysis


def describe_case(actor: Member, case: str, *targets: Mapping[str, str]) -> None:
    save_item(actor, CaseForm.subject, {"text": case})
    for target in targets:
        add_target(actor, dict(target))


def finalise(actor: Member) -> None:
    finalise_document(actor, compose(actor.study).fingerprint)


def analyse(actor: Member, source: Round | Exercise, settings: object) -> Analysis:
    return finished(request_analysis(actor, source, settings))


def finished(analysis: Analysis) -> Analysis:
    """Later steps build on it, and no worker sees an example before it is whole.

    So an example keeps to calculations that take a moment.
    """
    run_analysis(analysis.pk)
    return analysis.study.analyses.get(pk=analysis.pk, status=Analysis.Status.DONE)
