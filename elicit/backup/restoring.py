"""Replace the database's rows by a backup's, all or nothing.

No table is dropped, so running processes see the old rows until the commit and the new ones after.
"""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, connections, transaction
from django.db.utils import ConnectionHandler

from elicit.accounts.models import User
from elicit.backup import archive
from elicit.backup.archive import Backup, Manifest, damaged
from elicit.backup.saving import back_up, back_up_before, migrate_safely
from elicit.backup.schema import Tables, columns_of, migrate_to, release_state, tables_at
from elicit.errors import Refused
from elicit.studies.models import Study
from elicit.text.display import count


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    # The backup of what was there before, if anything was.
    replaced: Path | None


def restore(path: Path, *, replace: bool = False) -> Restored:
    with ExitStack() as stack:
        backup = stack.enter_context(archive.read(path))
        manifest, tables = backup.manifest, _tables_of(backup)
        if manifest.state != release_state():
            backup = stack.enter_context(_upgraded(backup, tables))
            tables = _tables_of(backup)
        migrate_safely()
        with transaction.atomic():
            _shut_out_writers(tables)
            replaced = _keep_what_is_there(replace)
            _load(backup, tables)
            # A session names its account or link by an id, which may now be another's.
            Session.objects.all().delete()
    return Restored(manifest, replaced)


def _tables_of(backup: Backup) -> Tables:
    manifest = backup.manifest
    if manifest.state - release_state():
        raise Refused(
            f"{backup.name} was made by a newer release, {manifest.release}. Upgrade Elicit to "
            "restore it."
        )
    if not manifest.state:
        raise damaged(backup.name, "it names no migration")
    tables = tables_at(manifest.state)
    expected = {(name, column) for name in tables for column in columns_of(tables[name])}
    found = {(name, column) for name, each in manifest.tables.items() for column in each.columns}
    if odd := expected ^ found:
        raise damaged(backup.name, f"its migrations and its tables disagree on {'.'.join(min(odd))}")
    return tables


@contextmanager
def _upgraded(backup: Backup, tables: Tables) -> Iterator[Backup]:
    """An earlier release's backup as this one would have made it, by way of a scratch database."""
    with tempfile.TemporaryDirectory(prefix="restoring-", dir=settings.DATA_DIR) as folder:
        path = Path(folder, "upgraded.zip")
        with _as_the_database(Path(folder, "scratch.sqlite3")):
            migrate_to(backup.manifest.state)
            with transaction.atomic():
                _load(backup, tables)
            call_command("migrate", interactive=False, verbosity=0)
            back_up(path)
        with archive.read(path) as upgraded:
            yield Backup(backup.name, upgraded.manifest, upgraded.archive)


@contextmanager
def _as_the_database(path: Path) -> Iterator[None]:
    """Under the default alias, so that no data migration can reach the real one by mistake."""
    real = connections["default"]
    scratch = ConnectionHandler({"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}})
    connections["default"] = scratch["default"]
    try:
        yield
    finally:
        scratch.close_all()
        connections["default"] = real


def _shut_out_writers(tables: Tables) -> None:
    """SQLite's transaction has done so already. Studies come first, as in every change."""
    if connection.vendor == "postgresql":
        names = [Study._meta.db_table, *tables, Session._meta.db_table]
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {', '.join(map(_quoted, names))} IN EXCLUSIVE MODE")


def _keep_what_is_there(replace: bool) -> Path | None:
    accounts, studies = User.objects.count(), Study.objects.count()
    if not accounts and not studies:
        return None
    if not replace:
        raise Refused(
            f"This installation holds {count(accounts, 'account')} and "
            f"{count(studies, 'study', 'studies')}, so nothing was restored. Add --replace to "
            "replace them; they are backed up first."
        )
    return back_up_before("restore")


def _load(backup: Backup, tables: Tables) -> None:
    """Inside a transaction, at whose end the references are checked."""
    with connection.cursor() as cursor:
        for name in tables:
            cursor.execute(f"DELETE FROM {_quoted(name)}")
        for name, model in tables.items():
            columns = backup.manifest.tables[name].columns
            fields = [columns_of(model)[column] for column in columns]
            insert = (
                f"INSERT INTO {_quoted(name)} ({', '.join(map(_quoted, columns))}) "
                f"VALUES ({', '.join(['%s'] * len(columns))})"
            )
            for number, row in enumerate(backup.rows(name), 1):
                try:
                    cursor.execute(insert, list(map(_prepared, fields, row)))
                except (DataError, IntegrityError, ValidationError, TypeError, ValueError, OverflowError) as error:
                    raise Refused(
                        f"The database cannot take row {number} of {name} in {backup.name} "
                        f"({_first_line(error)}). Nothing was changed."
                    ) from None
            _count_on(cursor, model)
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise damaged(backup.name, f"a row refers to one that is absent ({_first_line(error)})") from None


def _prepared(field: Any, value: Any) -> Any:
    if value is None and field.null:
        return None
    return field.get_db_prep_value(field.to_python(value), connection)


def _count_on(cursor: Any, model: Any) -> None:
    """New ids follow both the restored and the replaced ones, which a queued task may still name.

    SQLite does this by itself.
    """
    if connection.vendor == "postgresql" and (field := model._meta.auto_field):
        table = _quoted(model._meta.db_table)
        highest = f"(SELECT max({_quoted(field.column)}) FROM {table})"
        cursor.execute(
            f"SELECT setval(ids, greatest(nextval(ids), {highest})) "
            "FROM pg_get_serial_sequence(%s, %s) AS ids",
            [table, field.column],
        )


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(".")
