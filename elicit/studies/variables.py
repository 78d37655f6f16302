"""Add, edit, order and delete variables, and enter their known values."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from elicit.audit.chain import record
from elicit.audit.models import Content
from elicit.errors import Refused
from elicit.studies.access import Right, changing, may
from elicit.studies.models import KnownValue, Member, Study, Variable, next_number

if TYPE_CHECKING:
    from elicit.judgments.models import Exercise

FIELDS = (
    "code",
    "text",
    "conditions",
    "left_open",
    "seed_class",
    "criterion",
    "level",
    "unit",
    "role",
    "scale",
    "levels",
    "lower",
    "upper",
    "overshoot_below",
    "overshoot_above",
)


@dataclass(frozen=True)
class Known:
    value: float
    source: str = ""
    error_factor: float | None = None


def problems_of(variable: Variable) -> dict[str, str]:
    """What is wrong with a variable on its own, by field."""
    found = {}
    try:
        variable.clean_fields(exclude=["study", "number", "position"])
    except ValidationError as error:
        found = {field: causes[0] for field, causes in error.message_dict.items()}
    definition = variable.definition
    if definition.is_log and variable.lower is not None and variable.lower < 0:
        found["lower"] = "A log scale has no values below 0. Leave this empty."
    if definition.is_task and variable.upper is not None and variable.upper > 1:
        found["upper"] = "A probability cannot pass 1. Leave this empty."
    if definition.is_task and variable.unit == "%":
        found["unit"] = "A probability has no unit. Experts can still type 0.3%."
    floor, ceiling = definition.floor, definition.ceiling
    if floor is not None and ceiling is not None and floor >= ceiling:
        found["upper"] = f"The upper bound must be above {floor:g}."
    for field in ("overshoot_below", "overshoot_above"):
        if (overshoot := getattr(variable, field)) is not None and overshoot <= 0:
            found[field] = "An overshoot must be above 0."
    return found


def add_variables(
    actor: Member, entries: Sequence[tuple[Variable, Known | None]]
) -> list[Variable]:
    """Add all or none, after the study's other variables."""
    with changing(actor):
        study = actor.study
        study.refresh_from_db(fields=["variables_made"])
        first = next_number(study.variables, "position")
        for position, (variable, known) in enumerate(entries, first):
            study.variables_made += 1
            variable.study, variable.number = study, study.variables_made
            variable.position = position
            _save(actor, variable, "variable.added")
            _set_known(actor, variable, known)
        study.save(update_fields=["variables_made"])
        return [variable for variable, _ in entries]


def edit_variable(actor: Member, variable: Variable, known: Known | None, reason: str = "") -> None:
    """Save a changed variable. Rounds already opened keep the wording that they froze."""
    with changing(actor):
        before = actor.study.variables.get(pk=variable.pk)
        is_hidden = hasattr(before, "known") and not may(actor, Right.SEE_KNOWN_VALUE, before)
        if is_hidden and variable.role != before.role:
            raise Refused(f"Only the custodian can change the role of {before.code}.")
        if _content(variable) != _content(before):
            _save(actor, variable, "variable.edited", reason)
        _set_known(actor, variable, known, reason)


def set_known_values(actor: Member, values: dict[Variable, Known | None]) -> None:
    with changing(actor):
        for variable, known in values.items():
            _set_known(actor, variable, known)


def move_variable(actor: Member, variable: Variable, steps: int) -> None:
    with changing(actor):
        ordered = list(actor.study.variables.all())
        start = ordered.index(variable)
        end = min(max(start + steps, 0), len(ordered) - 1)
        if end == start:
            return
        ordered.insert(end, ordered.pop(start))
        for position, each in enumerate(ordered, 1):
            each.position = position
        Variable.objects.bulk_update(ordered, ["position"])
        record(actor, "variable.moved", variable=variable.number, position=end + 1)


def is_asked(variable: Variable) -> bool:
    """In a question of its own or, as a task, among others, even if it was taken out since."""
    started = (each for each in variable.study.exercises.all() if each.has_started)
    return variable.questions.exists() or any(
        (each.method.judges_tasks or each.method.preparation)
        and (variable in each.variables or variable.subject in _tasks_put(each))
        for each in started
    )


def levels_as_of(study: Study, entry: int) -> dict[str, str]:
    """Each task's level at an entry of the record, by its subject."""
    saved = Content.objects.filter(event__study=study, event__sequence__lte=entry, name="variable")
    parts = saved.order_by("event__sequence").values_list("event__refs", "text")
    return {
        Variable(number=refs["variable"]).subject: json.loads(text)["level"] for refs, text in parts
    }


def delete_variable(actor: Member, variable: Variable) -> None:
    with changing(actor):
        if is_asked(variable):
            raise Refused(
                f"{variable.code} has been put to a panel, so it stays on the record. "
                "To stop asking it, take it out of the exercise."
            )
        if variable.attachments.exists():
            raise Refused(f"{variable.code} has had attachments, so it stays on the record.")
        if variable.adoptions.exists():
            raise Refused(f"A HEP has been adopted for {variable.code}, so it stays on the record.")
        record(actor, "variable.deleted", variable=variable.number)
        variable.delete()


def unseal_values(actor: Member, variables: Sequence[Variable]) -> None:
    """Let the experts see these true values. It cannot be undone."""
    with changing(actor):
        sealed = actor.study.variables.filter(pk__in=[v.pk for v in variables], is_unsealed=False)
        if numbers := list(sealed.values_list("number", flat=True)):
            sealed.update(is_unsealed=True)
            record(actor, "values.unsealed", variables=numbers, count=len(numbers))


def add_factor(actor: Member, name: str, source: str) -> None:
    with changing(actor):
        number = next_number(actor.study.factors)
        actor.study.factors.create(number=number, name=name, source=source)
        record(actor, "factor.added", {"name": name, "source": source}, factor=number)


def spare_codes(taken: Iterable[str], letter: str = "V") -> Iterator[str]:
    reserved = set(taken)
    return (code for number in count(1) if (code := f"{letter}{number}") not in reserved)


def _tasks_put(exercise: "Exercise") -> set[str]:
    """The subjects of the variables within its rounds' questions and its agreed answers."""
    asked = [
        *exercise.items.values_list("stored_definition", flat=True),
        *exercise.rounds.values_list("questions__stored_definition", flat=True),
    ]
    definitions = [each["data"] for each in asked if each]
    return {subject for data in definitions for subject in data.get("subjects", ())} | {
        task["subject"]
        for data in definitions
        for task in (*data.get("tasks", ()), data.get("task"))
        if task
    }


def _content(variable: Variable) -> dict[str, Any]:
    return {field: getattr(variable, field) for field in FIELDS}


def _save(actor: Member, variable: Variable, action: str, reason: str = "") -> None:
    if found := problems_of(variable):
        raise Refused(
            *(f"{variable.code[:40]}, {field}: {cause}" for field, cause in found.items())
        )
    if actor.study.variables.filter(code=variable.code).exclude(pk=variable.pk).exists():
        raise Refused(f"The code {variable.code} is already used in this study.")
    variable.save(update_fields=FIELDS if variable.pk else None)
    record(
        actor, action, {"variable": _content(variable), **_why(reason)}, variable=variable.number
    )


def _why(reason: str) -> dict[str, str]:
    return {"reason": reason} if reason else {}


def _set_known(actor: Member, variable: Variable, known: Known | None, reason: str = "") -> None:
    if not may(actor, Right.SEE_KNOWN_VALUE, variable):
        if known:
            raise Refused(
                f"The study is blind, so only its custodian can enter the value of {variable.code}."
            )
        return
    if known:
        if variable.role == Variable.Role.QUERY:
            raise Refused(
                f"{variable.code} is a query. Only a seed or training variable has a value."
            )
        try:
            variable.definition.check(known.value)
        except Refused as refusal:
            raise Refused(f"The value of {variable.code}: {refusal}") from None
        if known.error_factor is not None and known.error_factor < 1:
            raise Refused(f"The error factor of {variable.code} must be 1 or more.")
    stored = KnownValue.objects.filter(variable=variable).first()
    if known == (Known(stored.value, stored.source, stored.error_factor) if stored else None):
        return
    if known:
        KnownValue.objects.update_or_create(variable=variable, defaults=asdict(known))
        action = "value.changed" if stored else "value.entered"
        record(actor, action, asdict(known) | _why(reason), variable=variable.number)
    elif stored:
        stored.delete()
        record(actor, "value.removed", _why(reason), variable=variable.number)
