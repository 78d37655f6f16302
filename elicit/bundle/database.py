"""Turn a study into rows, and rows into a study."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.db import models
from django.utils import timezone

from elicit.audit.hashing import timestamp
from elicit.bundle.tables import TABLES, Key, Row, Rows, Table, target_of
from elicit.judgments.models import Idea
from elicit.studies.models import Study
from scoring.models import Analysis

_BATCH = 200


def read_rows(study: Study) -> Rows:
    """Everything, secrets included. It is consistent only while the study's lock is held."""
    found = {table: _stored(table, study) for table in TABLES}
    keys: dict[Table, dict[int, Key]] = {}

    def resolve(table: Table, *, in_key: bool) -> None:
        for field in table.fields:
            if field.is_relation and (field.name in table.key) == in_key:
                known = keys[target_of(field)]
                for row in found[table].values():
                    # A row of another study becomes "?", which the checks then report.
                    if field.many_to_many:
                        row[field.name] = sorted(known[pk] for pk in row[field.name] if pk in known)
                    elif row[field.name] is not None:
                        row[field.name] = known.get(row[field.name], "?")

    for table in TABLES:
        resolve(table, in_key=True)
        keys[table] = {pk: table.key_of(row) for pk, row in found[table].items()}
    for table in TABLES:
        resolve(table, in_key=False)
    return {table.name: list(rows.values()) for table, rows in found.items()}


def write_rows(rows: Rows) -> Study:
    """Inside a transaction, and of rows that have been checked."""
    made: dict[Table, list[Any]] = {}
    ids: dict[Table, dict[Key, int]] = {}
    study = None
    for table in TABLES:
        made[table] = [_instance(table, row, ids, study) for row in rows[table.name]]
        table.model.objects.bulk_create(made[table], batch_size=_BATCH)
        pairs = zip(rows[table.name], made[table], strict=True)
        ids[table] = {table.key_of(row): instance.pk for row, instance in pairs}
        study = study or made[table][0]
    for table in TABLES:
        for row, instance in zip(rows[table.name], made[table], strict=True):
            _complete(table, row, instance, ids)
    return Study.objects.get(key=rows["study"][0]["key"])


def _stored(table: Table, study: Study) -> dict[int, Row]:
    own = table.model.objects.filter(**{table.path_to_study: study.pk})
    if table.model is Idea:
        own = own.exclude(number=None)  # Not offered, so still a draft.
    names = [field.name for field in table.fields if not field.many_to_many]
    rows = {
        pk: dict(zip(names, map(_plain, values), strict=True))
        for pk, *values in own.order_by(*table.order or table.key).values_list("pk", *names)
    }
    for name in (field.name for field in table.fields if field.many_to_many):
        chosen = defaultdict(list)
        for pk, other in own.values_list("pk", name):
            chosen[pk].append(other)
        for pk, row in rows.items():
            row[name] = chosen[pk]
    return rows


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return timestamp(value)
    return bytes(value) if isinstance(value, memoryview) else value


def _instance(table: Table, row: Row, ids: dict[Table, dict[Key, int]], study: Study | None) -> Any:
    instance = table.model()
    for field in table.fields:
        if not field.many_to_many and not (field.is_relation and field.null):
            setattr(instance, field.attname, _value(field, row, ids))
    if table.path_to_study == "study":
        instance.study = study
    if table.model is Analysis:
        instance.lease_until = timezone.now()  # One that was unfinished is taken up again.
    return instance


def _complete(table: Table, row: Row, instance: Any, ids: dict[Table, dict[Key, int]]) -> None:
    """Set what may point ahead, and the times that saving replaced by the present."""
    late = {}
    for field in table.fields:
        if field.many_to_many:
            chosen = [ids[target_of(field)][key] for key in row[field.name]]
            getattr(instance, field.name).add(*chosen)
        elif (field.is_relation and field.null) or getattr(field, "auto_now_add", False):
            late[field.attname] = _value(field, row, ids)
    if any(late.values()):
        table.model.objects.filter(pk=instance.pk).update(**late)


def _value(field: "models.Field[Any, Any]", row: Row, ids: dict[Table, dict[Key, int]]) -> Any:
    value = row[field.name]
    if value is not None and field.is_relation:
        return ids[target_of(field)][value]
    if value is not None and isinstance(field, models.DateTimeField):
        return datetime.fromisoformat(value)
    return value
