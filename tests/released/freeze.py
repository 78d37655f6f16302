"""Freeze this version's database, backup and bundle: `python -m tests.released.freeze`.

Run it once for each release. What a published release froze is never made again or edited.
"""

import json
import lzma
import os
import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import django

from elicit import __version__

PASSWORD = "a frozen passphrase"
ATTACHMENT = bytes(range(256))


def build(folder):
    """The examples, which hold every method, and a study caught in the middle of a round."""
    from elicit.accounts.models import PersonalLink
    from elicit.accounts.tokens import make_token
    from elicit.bundle.exporting import export_bundle
    from elicit.examples.stories import STORIES, example_of
    from elicit.procedure.attachments import add_attachment
    from scoring import tasks
    from scoring.registry import all_methods
    from tests.cast import ANSWERS, Cast

    tasks.send = lambda task, arguments, queue: task(*arguments)
    cast = Cast("Unfinished study (synthetic)")
    cast.open()
    cast.submit(cast.experts[1], ANSWERS[1])
    cast.type(cast.experts[0], ANSWERS[0], rationale="A frozen draft")
    link = cast.link(cast.experts[0])
    PersonalLink.objects.update(expires_at=datetime(2999, 1, 1, tzinfo=UTC))
    user = cast.facilitator.user
    user.email = "facilitator@example.org"
    user.set_password(PASSWORD)
    user.save()

    examples, methods = [], set()
    for name in STORIES:
        staff = example_of(user, name)
        study = staff.study
        methods |= {each.method_name for each in study.exercises.all()}
        attachment = add_attachment(staff, "bytes.bin", ATTACHMENT, "Every byte once")
        assert set(study.analyses.values_list("status", flat=True)) == {"done"}
        (folder / f"{name}.zip").write_bytes(export_bundle(staff, "review"))
        last = study.events.last()
        examples.append(
            {
                "study": study.key,
                "bundle": f"{name}.zip",
                "entry": last.sequence,
                "hash": last.hash,
                "exercises": study.exercises.count(),
                "analyses": study.analyses.count(),
                "attachment": attachment.number,
            }
        )
    assert methods == {method.name for method in all_methods()}
    return {
        "examples": examples,
        "email": user.email,
        "password": PASSWORD,
        "token": make_token(user, "Frozen"),
        "link": link,
    }


def freeze(folder):
    from django.conf import global_settings, settings
    from django.core.management import call_command
    from django.db import connection

    from elicit.backup.saving import back_up

    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    call_command("migrate", verbosity=0)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "facts.json").write_text(json.dumps(build(folder), indent=2) + "\n")
    back_up(folder / "backup.zip")
    copy = settings.DATA_DIR / "copy.sqlite3"
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as database:
        database.execute("VACUUM INTO ?", [str(copy)])
    (folder / "elicit.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    freeze(Path(__file__).with_name(__version__))
