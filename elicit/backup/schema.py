"""Which migrations a database has had, and the tables that they describe."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

# An app's label and a migration's name.
State = frozenset[tuple[str, str]]
Tables = dict[str, Any]

# Sessions are keys to the accounts, lock-outs lapse, and `migrate` fills the other two.
_LEFT_OUT = ("sessions", "axes", "auth", "contenttypes")


def database_state() -> State:
    return _kept(MigrationRecorder(connection).applied_migrations())


def release_state() -> State:
    return _kept(MigrationLoader(None).graph.nodes)


def tables_at(state: State) -> Tables:
    """The models as they were then, by table name, many-to-many tables included."""
    apps = MigrationLoader(None).project_state(_last_of(state)).apps
    return {
        model._meta.db_table: model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in _LEFT_OUT and not model._meta.proxy
    }


def columns_of(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields}


def migrate_to(state: State) -> None:
    MigrationExecutor(connection).migrate(_last_of(state))


def _last_of(state: State) -> Any:
    nodes = MigrationLoader(None).graph.node_map
    return sorted(key for key in state if not any(n.key in state for n in nodes[key].children))


def _kept(migrations: Iterable[tuple[str, str]]) -> State:
    return frozenset(key for key in migrations if key[0] not in _LEFT_OUT)
