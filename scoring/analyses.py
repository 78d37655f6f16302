"""Request, cancel and release analyses, and tell when one has gone stale."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from django.core.cache import cache
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicit import stored
from elicit.audit.chain import record
from elicit.audit.hashing import digest
from elicit.audit.models import Event
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Round
from elicit.judgments.standing import Basis, Standing
from elicit.studies.access import Right, changing, may, require, sees_values_of
from elicit.studies.models import Member, Study, Variable, next_number
from elicit.studies.variables import unseal_values
from elicit.text.display import listing
from scoring.models import Analysis
from scoring.tasks import dispatch, new_lease

_FROZEN = (
    "study",
    "exercise",
    "round",
    "as_of",
    "method_name",
    "basis",
    "choice",
    "anchors",
    "stored_input",
    "input_digest",
)


def analyses_for(viewer: Member) -> QuerySet[Analysis]:
    require(viewer, Right.SEE_RESULTS)
    return viewer.study.analyses.select_related("exercise", "round__exercise")


def results_for(viewer: Member) -> QuerySet[Analysis]:
    """The finished analyses, newest first, without checks and recomputations."""
    return analyses_for(viewer).filter(status=Analysis.Status.DONE, parent=None, repeats=None)


def request_analysis(
    actor: Member, source: Round | Exercise, settings: object, basis: str = Basis.USUAL
) -> Analysis:
    """Freeze a round's answers, or a group's agreed ones, with the values known now, and queue
    the calculation."""
    with changing(actor):
        source.refresh_from_db()
        if isinstance(source, Round) and source.is_open:
            raise Refused("An open round cannot be scored. Close it first.")
        standing = Standing(source, basis)
        method = standing.exercise.method
        if not method.scoring or method.scoring.takes_rounds != bool(standing.round):
            raise Refused(f"{method.title} has nothing to score here.")
        if not standing.exercise.scorable:
            raise Refused("Finish the session first.")
        require_sight(actor, standing.exercise)
        if conflicts := standing.conflicts():
            raise Refused(*conflicts)
        document = stored.dump(given := method.scoring.gather(standing))
        analysis = Analysis.objects.create(
            study=actor.study,
            number=next_number(actor.study.analyses),
            exercise=standing.exercise,
            round=standing.round,
            as_of=next_number(actor.study.events, "sequence") - 1,
            method_name=method.name,
            requested_by=actor,
            basis=basis,
            choice=standing.choice(),
            anchors=[
                task.number
                for task in standing.exercise.variables.exclude(known=None)
                if method.judges_tasks
            ],
            stored_input=document,
            input_digest=digest(document),
            stored_settings=stored.dump(settings),
            is_long=method.scoring.is_long(given, settings),
            lease_until=new_lease(),
        )
        content = {
            "settings": analysis.stored_settings,
            "basis": str(basis),
            "choice": analysis.choice,
            "input_digest": analysis.input_digest,
        }
        record(actor, "analysis.requested", content, analysis=analysis.number, **source.refs)
        transaction.on_commit(partial(dispatch, analysis.pk))
        return analysis


def require_sight(actor: Member, exercise: Exercise) -> None:
    """Settings, refusals and scores all tell of the known values."""
    known = exercise.variables.exclude(known=None)
    if not sees_values_of(actor, known):
        raise Refused(
            "The study is blind. While a panel is at work on its known values, only the "
            "custodian can score."
        )


def request_check(actor: Member, checked: Analysis, settings: object) -> Analysis:
    """Queue a longer check, on the very input that a finished analysis froze."""
    if checked.status != Analysis.Status.DONE or not (scoring := checked.scoring.checks):
        raise Refused("There is nothing to check in this analysis.")
    with changing(actor):
        return _queue_on(
            actor,
            checked,
            "check.requested",
            {"checked": checked.number},
            parent=checked,
            stored_settings=stored.dump(settings),
            is_long=scoring.is_long(checked.input, settings),
        )


def request_recomputation(actor: Member, analysis: Analysis) -> Analysis:
    """Queue the same input and settings again, with the engine as it is now."""
    if analysis.status != Analysis.Status.DONE or analysis.repeats_id:
        raise Refused("Only a finished analysis can be recomputed.")
    with changing(actor, Right.REVIEW):
        if waiting := analysis.recomputations.filter(status__in=Analysis.UNFINISHED).first():
            return waiting
        refs = {"repeated": analysis.number}
        same = {name: getattr(analysis, name) for name in ("parent", "stored_settings", "is_long")}
        return _queue_on(actor, analysis, "review.recomputed", refs, repeats=analysis, **same)


def _queue_on(
    actor: Member, origin: Analysis, action: str, refs: dict[str, int], **fields: Any
) -> Analysis:
    queued = Analysis.objects.create(
        **{name: getattr(origin, name) for name in _FROZEN},
        **fields,
        number=next_number(actor.study.analyses),
        requested_by=actor,
        lease_until=new_lease(),
    )
    content = {"settings": queued.stored_settings, "input_digest": queued.input_digest}
    record(actor, action, content, analysis=queued.number, **refs)
    transaction.on_commit(partial(dispatch, queued.pk))
    return queued


def cancel_analysis(actor: Member, analysis: Analysis) -> None:
    with changing(actor):
        unfinished = Analysis.objects.filter(pk=analysis.pk, status__in=Analysis.UNFINISHED)
        if not unfinished.update(status=Analysis.Status.CANCELLED, finished_at=timezone.now()):
            raise Refused("This analysis had already ended.")
        analysis.parts.all().delete()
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
            asks_them = any(
                seed in exercise.variables
                or seed.questions.filter(round__exercise=exercise).exists()
                for seed in seeds
            )
            if exercise.is_running and (asks_them or exercise == analysis.exercise):
                raise Refused(f"Finish “{exercise.title}” first: results hint at the known values.")
        if unseal or analysis.scoring.reveals_anchors:
            unseal_values(actor, seeds)
        if not analysis.is_released:
            actor.study.analyses.filter(exercise=analysis.exercise).update(is_released=False)
            Analysis.objects.filter(pk=analysis.pk).update(is_released=True)
            record(actor, "feedback.released", analysis=analysis.number)


def valued_seeds(analysis: Analysis) -> list[Variable]:
    if analysis.exercise.method.judges_tasks:
        return list(analysis.study.variables.filter(number__in=analysis.anchors))
    variables = (asking.question.variable for asking in analysis.standing.askings)
    return [each for each in variables if each and hasattr(each, "known")]


def sees_known_values(viewer: Member, analysis: Analysis) -> bool:
    return sees_values_of(viewer, valued_seeds(analysis))


def is_sealed(viewer: Member, analysis: Analysis) -> bool:
    """Whether its results would give away anchors that the viewer may not see yet."""
    return analysis.scoring.reveals_anchors and not sees_known_values(viewer, analysis)


def released_to(expert: Member) -> list[Analysis]:
    released = expert.study.analyses.filter(is_released=True).select_related("exercise", "round")
    light = released.defer("stored_input", "stored_result")
    return [analysis for analysis in light if may(expert, Right.SEE_FEEDBACK, analysis)]


def stale_reasons(analyses: Iterable[Analysis]) -> dict[int, str]:
    """Why each stale analysis no longer reflects the study, by analysis number."""
    current: dict[tuple[Round | Exercise, str], tuple[Round | None, str]] = {}
    reasons = {}
    for number, analysis in ((each.number, each.original) for each in analyses):
        key = analysis.source, analysis.basis
        if key not in current:
            current[key] = (
                analysis.round and analysis.exercise.last_closed_round,
                _digest_now(analysis),
            )
        latest, now = current[key]
        if (
            latest
            and latest != analysis.round
            and latest.closed_at
            and latest.closed_at > analysis.requested_at
        ):
            reasons[number] = f"Round {latest.number} has closed since it ran."
        elif now != analysis.input_digest:
            reasons[number] = f"Changed since it ran: {_changes_since(analysis)}."
        elif builds_on := analysis.scoring.builds_on:
            for source, reason in stale_reasons([builds_on(analysis)]).items():
                reasons[number] = f"It builds on analysis {source}, which is stale. {reason}"
    return reasons


def _digest_now(analysis: Analysis) -> str:
    """Kept until the study's next entry, since gathering a large study takes a second."""
    if transaction.get_connection().in_atomic_block:
        return _gathered_digest(analysis)  # A change under way may not have its entry yet.
    head = analysis.study.events.values_list("hash", flat=True).last()
    key = f"input:{head}:{analysis.exercise_id}:{analysis.round_id}:{analysis.basis}"
    return str(cache.get_or_set(key, lambda: _gathered_digest(analysis)))


def _gathered_digest(analysis: Analysis) -> str:
    try:
        return digest(
            stored.dump(analysis.scoring.gather(Standing(analysis.source, analysis.basis)))
        )
    except Refused:
        return ""


def _changes_since(analysis: Analysis) -> str:
    study = analysis.study
    codes = dict(study.variables.values_list("number", "code"))
    changes = []
    for event in study.events.filter(
        at__gte=analysis.requested_at, action__regex="^(value|variable|member|item|analysis)[.]"
    ):
        code = codes.get(event.refs.get("variable"))
        if code and event.action.startswith("value."):
            changes.append(f"the true value of {code}")
        elif code and event.action == "variable.edited":
            changes.append(f"the definition of {code}")
        elif event.refs.get("item") and event.refs["exercise"] == analysis.exercise.number:
            changes.append(_items_in_words(analysis.exercise))
        elif (
            event.action == "analysis.done" and analysis.exercise.is_sheet and _pools(study, event)
        ):
            changes.append(f"the experts' pool, by analysis {event.refs['analysis']}")
        elif event.action == "member.edited":
            changes.append("a member's details or groups")
    return listing(list(dict.fromkeys(changes))) or "its input"


def _items_in_words(exercise: Exercise) -> str:
    if preparation := exercise.method.preparation:
        return f"what was chosen under “{preparation.title}”"
    return "the evidence" if exercise.is_sheet else "what the group agreed"


def _pools(study: Study, event: Event) -> bool:
    run = study.analyses.get(number=event.refs["analysis"])
    return not run.repeats_id and run.scoring.pooled is not None
