"""Write a backup while the server runs, and before anything that could cost data."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from elicit.backup import archive
from elicit.backup.schema import State, columns_of, database_state, release_state, tables_at
from elicit.errors import Refused

# Few, because a row can hold an attachment.
_ROWS_AT_ONCE = 20


def back_up(path: Path) -> archive.Manifest:
    with _snapshot():
        state = known_state()
        if not state:
            raise Refused(
                f"There is nothing to back up in {connection.settings_dict['NAME']}. Set "
                "ELICIT_DATA_DIR or DATABASE_URL as the server has them."
            )
        tables = {
            name: (list(columns_of(model)), _rows(model)) for name, model in tables_at(state).items()
        }
        return archive.write(path, state, tables)


def back_up_before(occasion: str) -> Path:
    folder = Path(settings.DATA_DIR) / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"before-{occasion}-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
    back_up(path)
    return path


def migrate_safely() -> None:
    """Bring the database up to this release. One that has to change is backed up first."""
    state = known_state()
    if state and state != release_state():
        print(f"Upgrading the database. It is backed up in {back_up_before('upgrade')}", flush=True)
    call_command("migrate", interactive=False, verbosity=0)


def known_state() -> State:
    state = database_state()
    if state - release_state():
        raise Refused(
            "A newer release of Elicit has used this database, so this one leaves it alone. "
            "Upgrade Elicit, or restore an earlier backup into an empty data folder or database."
        )
    return state


def _rows(model: Any) -> Iterator[archive.Row]:
    names = [field.attname for field in columns_of(model).values()]
    yield from model._base_manager.order_by("pk").values_list(*names).iterator(_ROWS_AT_ONCE)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read the database as of one moment, and hold up no writer."""
    if connection.in_atomic_block:  # A restore, which has shut the writers out.
        yield
        return
    transaction.set_autocommit(False)
    try:
        with connection.cursor() as cursor:
            # Not `atomic`, which takes SQLite's write lock.
            is_sqlite = connection.vendor == "sqlite"
            cursor.execute("BEGIN" if is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield
    finally:
        transaction.rollback()
        transaction.set_autocommit(True)
