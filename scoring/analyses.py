"""Request, cancel and release analyses, and tell when one has gone stale."""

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
from elicit.judgments.standing import Basis, Standing
from elicit.studies.access import Right, changing, may, require
from elicit.studies.models import Member, Variable, next_number
from elicit.studies.variables import unseal_values
from elicit.text.display import listing
from scoring.models import Analysis
from scoring.tasks import dispatch, new_lease


def analyses_for(viewer: Member) -> QuerySet[Analysis]:
    require(viewer, Right.SEE_RESULTS)
    return viewer.study.analyses.select_related("round__exercise")


def request_analysis(
    actor: Member, round: Round, settings: object, basis: str = Basis.USUAL
) -> Analysis:
    """Freeze the round's answers with the values known now, and queue the calculation."""
    with changing(actor):
        round.refresh_from_db(fields=["closed_at"])
        if round.is_open:
            raise Refused("An open round cannot be scored. Close it first.")
        method = round.exercise.method
        if not method.scoring:
            raise Refused(f"{method.title} has nothing to score.")
        standing = Standing(round, basis)
        if conflicts := standing.conflicts():
            raise Refused(*conflicts)
        document = stored.dump(method.scoring.gather(standing))
        analysis = Analysis.objects.create(
            study=actor.study,
            number=next_number(actor.study.analyses),
            round=round,
            method_name=method.name,
            requested_by=actor,
            basis=basis,
            choice=standing.choice(),
            stored_input=document,
            input_digest=digest(document),
            stored_settings=stored.dump(settings),
            lease_until=new_lease(),
        )
        content = {
            "settings": analysis.stored_settings,
            "basis": str(basis),
            "choice": analysis.choice,
            "input_digest": analysis.input_digest,
        }
        record(actor, "analysis.requested", content, analysis=analysis.number, **round.refs)
        transaction.on_commit(partial(dispatch, analysis.pk))
        return analysis


def cancel_analysis(actor: Member, analysis: Analysis) -> None:
    with changing(actor):
        unfinished = Analysis.objects.filter(pk=analysis.pk, status__in=Analysis.UNFINISHED)
        if not unfinished.update(status=Analysis.Status.CANCELLED, finished_at=timezone.now()):
            raise Refused("This analysis had already ended.")
        record(actor, "analysis.cancelled", analysis=analysis.number)


def release_feedback(actor: Member, analysis: Analysis, *, unseal: bool = False) -> None:
    """Let each expert see their own scores and, if `unseal`, the seeds' values.

    It replaces any earlier release of the same exercise.
    """
    with changing(actor):
        analysis.refresh_from_db(fields=["status", "is_released"])
        if analysis.status != Analysis.Status.DONE or not analysis.scoring.feedback:
            raise Refused("This analysis has no feedback to release.")
        seeds = valued_seeds(analysis)
        for exercise in actor.study.exercises.all():
            asks_them = any(seed in exercise.variables for seed in seeds)
            if exercise.is_running and (asks_them or exercise == analysis.round.exercise):
                raise Refused(f"Finish “{exercise.title}” first: scores hint at the seeds' values.")
        if unseal:
            unseal_values(actor, seeds)
        if not analysis.is_released:
            actor.study.analyses.filter(round__exercise=analysis.round.exercise).update(
                is_released=False
            )
            Analysis.objects.filter(pk=analysis.pk).update(is_released=True)
            record(actor, "feedback.released", analysis=analysis.number)


def valued_seeds(analysis: Analysis) -> list[Variable]:
    variables = (asking.question.variable for asking in analysis.standing.askings)
    return [each for each in variables if each and hasattr(each, "known")]


def released_to(expert: Member) -> list[Analysis]:
    released = expert.study.analyses.filter(is_released=True).select_related("round__exercise")
    light = released.defer("stored_input", "stored_result")
    return [analysis for analysis in light if may(expert, Right.SEE_FEEDBACK, analysis)]


def stale_reasons(analyses: Iterable[Analysis]) -> dict[int, str]:
    """Why each stale analysis no longer reflects the study, by analysis number."""
    current: dict[tuple[Round, str], tuple[Round | None, str]] = {}
    reasons = {}
    for analysis in analyses:
        round = analysis.round
        if (round, analysis.basis) not in current:
            now = digest(stored.dump(analysis.scoring.gather(Standing(round, analysis.basis))))
            current[round, analysis.basis] = round.exercise.last_closed_round, now
        latest, now = current[round, analysis.basis]
        if (
            latest
            and latest != round
            and latest.closed_at
            and latest.closed_at > analysis.requested_at
        ):
            reasons[analysis.number] = f"Round {latest.number} has closed since it ran."
        elif now != analysis.input_digest:
            reasons[analysis.number] = f"Changed since it ran: {_changes_since(analysis)}."
    return reasons


def _changes_since(analysis: Analysis) -> str:
    study = analysis.study
    codes = dict(study.variables.values_list("number", "code"))
    changes = []
    for event in study.events.filter(
        at__gte=analysis.requested_at, action__regex="^(value|variable|member)[.]"
    ):
        code = codes.get(event.refs.get("variable"))
        if code and event.action.startswith("value."):
            changes.append(f"the true value of {code}")
        elif code and event.action == "variable.edited":
            changes.append(f"the definition of {code}")
        elif event.action == "member.edited":
            changes.append("a member's details or groups")
    return listing(list(dict.fromkeys(changes))) or "its input"
