"""`elicit backup` and `elicit restore`, on the database that the environment names."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elicit.errors import Refused
from elicit.text.display import count


def add_backup_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.zip", help="a name that is not yet taken")
    parser.set_defaults(run=run_backup)


def add_restore_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.zip", help="made by `elicit backup`")
    parser.add_argument(
        "--replace",
        action="store_true",
        help="replace the accounts and studies that are here, after backing them up",
    )
    parser.epilog = "Exit status: 0 restored, 1 restored but a record has faults, 2 not restored."
    parser.set_defaults(run=run_restore)


def run_backup(options: argparse.Namespace) -> None:
    with _database("No backup was made."):
        from elicit.backup.saving import back_up

        tables = back_up(options.file).tables
    print(f"Backed up {_studies(tables['studies_study'].rows)} in {options.file}")
    print("It holds names, sealed answers and true values, unencrypted. Keep it safe.")


def run_restore(options: argparse.Namespace) -> int:
    with _database("Nothing was restored. If it is beyond repair, restore into an empty one."):
        from elicit.backup.restoring import restore
        from elicit.bundle.checking import faults_in
        from elicit.studies.models import Study

        restored = restore(options.file, replace=options.replace)
    studies = list(Study.objects.all())
    print(f"Restored {_studies(len(studies))} as of {restored.manifest.made_at:%Y-%m-%d %H:%M} UTC.")
    if restored.replaced:
        print(f"What was here before is backed up in {restored.replaced}")
    print("Staff sign in again, and experts open their links again.")
    faults = [f"Study {study.key}: {fault}" for study in studies for fault in faults_in(study)]
    print("\n".join(faults) or "Every study's record holds.")
    return int(bool(faults))


@contextmanager
def _database(outcome: str) -> Iterator[None]:
    import django
    from django.db import DatabaseError

    django.setup()
    try:
        yield
    except DatabaseError as error:
        cause = str(error).partition("\n")[0]
        raise Refused(f"The database cannot be used ({cause}). {outcome}") from None


def _studies(number: int) -> str:
    return count(number, "study", "studies")
