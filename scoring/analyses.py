"""Request and cancel analyses, and tell when one has gone stale."""

from collections.abc import Iterable
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicit import stored
from elicit.audit.chain import record
from elicit.audit.hashing import digest
from elicit.errors import Refused
from elicit.judgments.models import Round
from elicit.studies.access import Right, changing, require
from elicit.studies.models import Member, next_number
from scoring.models import Analysis
from scoring.tasks import dispatch, new_lease


def analyses_for(viewer: Member) -> QuerySet[Analysis]:
    require(viewer, Right.SEE_RESULTS)
    return viewer.study.analyses.select_related("round__exercise")


def request_analysis(actor: Member, round: Round, settings: object) -> Analysis:
    """Freeze the round's answers with the values known now, and queue the calculation."""
    with changing(actor):
        round.refresh_from_db(fields=["closed_at"])
        if round.is_open:
            raise Refused("An open round cannot be scored. Close it first.")
        method = round.exercise.method
        document = stored.dump(method.gather(round))
        analysis = Analysis.objects.create(
            study=actor.study,
            number=next_number(actor.study.analyses),
            round=round,
            method_name=method.name,
            requested_by=actor,
            stored_input=document,
            input_digest=digest(document),
            stored_settings=stored.dump(settings),
            lease_until=new_lease(),
        )
        content = {"settings": analysis.stored_settings, "input_digest": analysis.input_digest}
        record(actor, "analysis.requested", content, analysis=analysis.number, **round.refs)
        transaction.on_commit(partial(dispatch, analysis.pk))
        return analysis


def cancel_analysis(actor: Member, analysis: Analysis) -> None:
    with changing(actor):
        unfinished = Analysis.objects.filter(pk=analysis.pk, status__in=Analysis.UNFINISHED)
        if not unfinished.update(status=Analysis.Status.CANCELLED, finished_at=timezone.now()):
            raise Refused("This analysis had already ended.")
        record(actor, "analysis.cancelled", analysis=analysis.number)


def stale_reasons(analyses: Iterable[Analysis]) -> dict[int, str]:
    """Why each stale analysis no longer reflects the study, by analysis number."""
    current: dict[Round, tuple[Round | None, str]] = {}
    reasons = {}
    for analysis in analyses:
        round = analysis.round
        if round not in current:
            now = digest(stored.dump(analysis.method.gather(round)))
            current[round] = round.exercise.last_closed_round, now
        latest, now = current[round]
        if (
            latest
            and latest != round
            and latest.closed_at
            and latest.closed_at > analysis.requested_at
        ):
            reasons[analysis.number] = f"Round {latest.number} has closed since it ran."
        elif now != analysis.input_digest:
            reasons[analysis.number] = (
                "A seed value, a variable or an expert's groups changed after it ran."
            )
    return reasons
