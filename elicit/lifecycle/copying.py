"""Begin a study from another's design, by the same changes that a facilitator would make."""

from dataclasses import dataclass

from elicit import stored
from elicit.audit.chain import record
from elicit.judgments import items
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.models import Exercise
from elicit.lifecycle.designs import design_in
from elicit.procedure.attachments import add_attachment, standing_attachments
from elicit.procedure.notes import CaseForm, CriteriaForm, add_target, targets
from elicit.results.planning import plan_scoring
from elicit.review.guarding import name_custodian
from elicit.studies.access import Right, changing, known_values
from elicit.studies.items import save_item, standing_items
from elicit.studies.members import Person, add_experts
from elicit.studies.models import KnownValue, Member, MemberQuerySet, Study, Variable
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import FIELDS, Known, add_factor, add_variables

# The other notes tell what was done, and not what is planned.
_DESIGN_NOTES = (CaseForm.subject, CriteriaForm.subject)


@dataclass(frozen=True, kw_only=True)
class Wanted:
    title: str
    with_values: bool = False
    with_experts: bool = False


def copy_study(actor: Member, wanted: Wanted) -> Member:
    """Returns the actor's membership of the copy, as its only facilitator."""
    with changing(actor, Right.GUARD):
        source = actor.study
        source.refresh_from_db()
        assert actor.user
        brief = Brief(
            title=wanted.title, purpose=source.purpose, terms=source.terms, minutes=source.minutes
        )
        owner = create_study(actor.user, brief)
        record(owner, "study.copied", origin=source.key)
        record(actor, "template.taken", values=wanted.with_values, names=wanted.with_experts)
        if source.custodian_id == actor.pk:
            name_custodian(owner, owner)
        variables = _copy_variables(source, owner, values_to_copy(actor, wanted))
        experts = _copy_experts(source, owner) if wanted.with_experts else {}
        for exercise in source.exercises.all():
            _copy_exercise(exercise, owner, variables, experts)
        _copy_material(source, owner, variables)
        return owner


def values_to_copy(actor: Member, wanted: Wanted) -> dict[int, KnownValue]:
    """By variable number. A seed cannot test the experts who have been shown its value."""
    return {
        number: known
        for number, known in (known_values(actor) if wanted.with_values else {}).items()
        if not (wanted.with_experts and is_spent(known.variable))
    }


def is_spent(variable: Variable) -> bool:
    return variable.is_unsealed and variable.role == Variable.Role.SEED


def experts_to_copy(study: Study) -> MemberQuerySet:
    return study.members.current().experts().filter(declined_at=None, identity__is_erased=False)


def _copy_variables(
    source: Study, owner: Member, values: dict[int, KnownValue]
) -> dict[int, Variable]:
    """Each keeps its number, since options and designs name variables by it."""
    study, copies = Study.objects.filter(pk=owner.study_id), {}
    for each in source.variables.all():
        held = values.get(each.number)
        known = Known(held.value, held.source, held.error_factor) if held else None
        variable = Variable(**{name: getattr(each, name) for name in FIELDS})
        study.update(variables_made=each.number - 1)
        [copies[each.pk]] = add_variables(owner, [(variable, known)])
    study.update(variables_made=source.variables_made)
    return copies


def _copy_experts(source: Study, owner: Member) -> dict[int, Member]:
    """They draw new numbers, so that two reports cannot be matched."""
    experts = list(experts_to_copy(source).select_related("identity"))
    people = [
        Person(e.identity.name, e.identity.email, e.identity.affiliation, tuple(e.groups))
        for e in experts
    ]
    return {e.pk: copy for e, copy in zip(experts, add_experts(owner, people), strict=True)}


def _copy_exercise(
    exercise: Exercise, owner: Member, variables: dict[int, Variable], experts: dict[int, Member]
) -> None:
    asked = [variables[each.pk] for each in exercise.chosen_variables.all()]
    panel = [experts[each.pk] for each in exercise.chosen_experts.all() if each.pk in experts]
    plan = Plan(
        title=exercise.title,
        method=exercise.method_name,
        protocol=exercise.protocol_name,
        options=exercise.options,
        variables=None if exercise.every_variable else asked,
        experts=panel if exercise.is_sheet or (panel and not exercise.every_expert) else None,
    )
    copy, method = create_exercise(owner, plan), exercise.method
    if exercise.stored_plan and method.scoring:
        plan_scoring(owner, copy, stored.load(method.scoring.settings_type, exercise.stored_plan))
    for subject, item in items.standing_items(exercise).items():
        if design := design_in(method, item):
            items.save_item(owner, copy, subject, design)


def _copy_material(source: Study, owner: Member, variables: dict[int, Variable]) -> None:
    for factor in source.factors.all():
        add_factor(owner, factor.name, f"{factor.source}, in the study “{source.title}”")
    for subject, note in standing_items(source).items():
        if subject in _DESIGN_NOTES:
            save_item(owner, subject, note.value)
    for target in targets(source).values():
        add_target(owner, target)
    for file in standing_attachments(source):
        variable = variables[file.variable_id] if file.variable_id else None
        add_attachment(owner, file.name, bytes(file.data), file.description, variable)
