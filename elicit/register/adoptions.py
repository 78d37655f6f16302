"""Adopt a task's distribution, withdraw it, and lend it to another study as an anchor."""

from collections.abc import Iterable, Iterator, Mapping

from elicit import stored
from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing, may, require
from elicit.studies.models import Member, Variable
from elicit.studies.studies import memberships
from elicit.studies.variables import Known, add_variables, edit_variable, spare_codes
from elicit.text.display import figure
from scoring.methods.distributions import Distribution
from scoring.models import Adoption, Analysis


def adoptions_for(viewer: Member) -> list[Adoption]:
    """Oldest first, withdrawals included."""
    require(viewer, Right.SEE_RESULTS)
    own = Adoption.objects.filter(task__study=viewer.study_id)
    related = own.select_related("task__study", "event", "author", "analysis__exercise__study")
    return list(related.defer("analysis__stored_input", "analysis__stored_result"))


def in_force(adoptions: Iterable[Adoption]) -> dict[Variable, Adoption]:
    last = {each.task: each for each in adoptions}
    return {task: each for task, each in last.items() if not each.is_withdrawal}


def adopt(
    actor: Member,
    task: Variable,
    analysis: Analysis,
    finding: int,
    distribution: Distribution,
    *,
    reason: str,
    origins: Mapping[str, str] | None = None,
) -> Adoption:
    document = {"kind": type(distribution).__name__, **stored.dump(distribution)}
    adoption = Adoption(
        task=task,
        analysis=analysis,
        finding=finding,
        stored_distribution=document,
        origins=origins or {},
    )
    return _append(actor, adoption, "hep.adopted", reason)


def withdraw(actor: Member, task: Variable, reason: str) -> None:
    with changing(actor):
        if not (last := in_force(adoptions_for(actor)).get(task)):
            raise Refused(f"No HEP is adopted for {task.code}.")
        ended = Adoption(task=task, analysis=last.analysis, finding=last.finding)
        _append(actor, ended, "hep.withdrawn", reason)


def lendable_to(viewer: Member) -> Iterator[Adoption]:
    """What is adopted in the other studies whose results this person may see."""
    others = memberships(viewer.user).exclude(study=viewer.study_id) if viewer.user else ()
    for other in others:
        if may(other, Right.SEE_RESULTS):
            yield from in_force(adoptions_for(other)).values()


def borrow_anchor(actor: Member, adoption: Adoption, task: Variable | None = None) -> Variable:
    """Make the adopted median a known HEP: of `task`, or of a copy of its own task."""
    with changing(actor):
        if adoption not in lendable_to(actor):
            raise Refused("That HEP is no longer adopted, or no longer open to you.")
        origin, found = adoption.task, adoption.summary
        source = (
            f"The median adopted for {origin.code} in “{origin.study.title}” (mean "
            f"{figure(found.mean)}), "
            f"from its analysis {adoption.analysis.number}: {adoption.analysis.description}. "
            f"Entry {adoption.number} of its record, hash {adoption.event.hash[:16]}."
        )
        known = Known(float(f"{found.p50:.4g}"), source, float(f"{found.error_factor:.4g}"))
        if task:
            task.role = Variable.Role.SEED
            edit_variable(actor, task, known)
        else:
            [task] = add_variables(actor, [(_copy(origin, actor), known)])
        content = {"entry": adoption.number, "hash": adoption.event.hash}
        record(
            actor,
            "anchor.borrowed",
            content,
            variable=task.number,
            origin=origin.study.key,
            task=origin.number,
        )
        return task


def _copy(task: Variable, actor: Member) -> Variable:
    taken = list(actor.study.variables.values_list("code", flat=True))
    return Variable(
        code=next(spare_codes(taken, f"{task.code[:90]}-")) if task.code in taken else task.code,
        text=task.text,
        conditions=task.conditions,
        criterion=task.criterion,
        level=task.level,
        scale=Variable.Scale.TASK,
        role=Variable.Role.SEED,
    )


def _append(actor: Member, adoption: Adoption, action: str, reason: str) -> Adoption:
    if not reason.strip():
        raise Refused("Give a reason: it is what a reviewer will read.")
    content = {
        "distribution": adoption.stored_distribution,
        "finding": adoption.finding,
        "origins": adoption.origins,
        "reason": reason,
    }
    with changing(actor):
        adoption.reason, adoption.author = reason, actor
        adoption.event = record(
            actor, action, content, variable=adoption.task.number, analysis=adoption.analysis.number
        )
        adoption.save()
        return adoption
