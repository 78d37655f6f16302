import json
import os
import stat
import sys
import zipfile
from datetime import UTC, datetime

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from elicit.accounts.models import User
from elicit.backup.restoring import as_the_database, restore
from elicit.backup.saving import migrate_safely
from elicit.backup.schema import release_state, tables_at
from elicit.bundle.checking import faults_in
from elicit.cli import main
from elicit.errors import Refused
from elicit.procedure.attachments import add_attachment
from elicit.studies.access import changing
from elicit.studies.models import Member, Study
from scoring import tasks
from scoring.models import Analysis
from tests.bundle.files import Opened
from tests.cast import Cast
from tests.scoring.test_tasks import calculate_with

LATER_MIGRATION = """
from django.db import migrations, models
from django.db.models.functions import Concat

def retitle(apps, editor):
    apps.get_model("studies", "Study").objects.update(title=Concat("title", models.Value(" II")))

class Migration(migrations.Migration):
    dependencies = [("studies", "0001_initial")]
    operations = [
        migrations.CreateModel("Novelty", [("id", models.BigAutoField(primary_key=True))]),
        migrations.RunPython(retitle),
    ]
"""


@pytest.fixture
def file(cast, tmp_path, settings):
    settings.DATA_DIR = tmp_path
    cast.run_round(rationale="Because \u2028 of “this”\nand that")
    cast.score()
    add_attachment(cast.facilitator, "plan.bin", bytes(range(256)), "A plan")
    User.objects.update(last_login=datetime(2026, 1, 2, 3, 4, 5, 678901, UTC))
    assert main(["backup", str(tmp_path / "backup.zip")]) == 0
    return tmp_path / "backup.zip"


def everything():
    tables = tables_at(release_state())
    return {name: list(model.objects.order_by("pk").values()) for name, model in tables.items()}


def rewritten(file, name, change):
    with zipfile.ZipFile(file) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    parts[name] = change(parts[name])
    with zipfile.ZipFile(file, "w") as archive:
        for each, data in parts.items():
            if data is not None:
                archive.writestr(each, data)


def in_manifest(**changes):
    def change(data):
        return json.dumps(json.loads(data) | changes)

    return lambda file: rewritten(file, "manifest.json", change)


def in_table(name, change):
    return lambda file: rewritten(file, f"tables/{name}.jsonl", change)


def flip_a_bit(file):
    with zipfile.ZipFile(file) as archive:
        place = archive.getinfo("tables/audit_event.jsonl").header_offset + 300
    data = bytearray(file.read_bytes())
    data[place] ^= 1
    file.write_bytes(data)


def test_a_restore_brings_every_row_back_and_keeps_what_it_replaces(cast, file, capsys):
    then = everything()
    signed_in = cast.client(Cast("Later study").facilitator)
    later = everything()
    assert main(["restore", str(file)]) == 2
    assert "holds 2 accounts and 2 studies, so nothing was restored" in capsys.readouterr().err
    assert everything() == later

    assert main(["restore", str(file), "--replace"]) == 0
    assert everything() == then
    assert (Session.objects.count(), signed_in.get("/").status_code) == (0, 302)
    assert Opened.of(cast.facilitator).verified().verdict == "verified"
    assert Cast("Newest").study.pk > later["studies_study"][-1]["id"]

    [kept] = (file.parent / "backups").iterdir()
    assert f"backed up in {kept}" in capsys.readouterr().out
    restore(kept, replace=True)
    assert everything() == later


SPOILT = [
    (lambda file: file.unlink(), "Cannot read"),
    (lambda file: file.write_bytes(b""), "is not a file that `elicit backup` made"),
    (lambda file: file.write_bytes(file.read_bytes()[:-200]), "cut short"),
    (flip_a_bit, "is damaged"),
    (in_manifest(format="elicit-bundle"), "A study's bundle is imported"),
    (in_manifest(version=2), "newer release"),
    (in_manifest(migrations=[["studies", "0099_later"]], release="9.0"), "newer release, 9.0"),
    (in_manifest(made_at="yesterday"), "no sound “made_at”"),
    (in_manifest(tables={}), "disagree on accounts_"),
    (in_table("audit_event", lambda data: None), "lacks tables/audit_event.jsonl"),
    (in_table("studies_study", lambda data: b""), "should have 1 rows, and has 0"),
    (in_table("studies_study", lambda data: data[:20]), "line 1 of studies_study"),
    (in_table("studies_study", lambda data: data * 2), "row 2 of studies_study"),
    (in_table("studies_study", lambda data: b"[-1," + data.partition(b",")[2]), "absent"),
]


def test_a_bad_file_changes_nothing_and_says_why(file, capsys):
    Study.objects.update(title="Renamed since")
    sound, before = file.read_bytes(), everything()
    for spoil, words in SPOILT:
        file.write_bytes(sound)
        spoil(file)
        assert main(["restore", str(file), "--replace"]) == 2, words
        assert words in capsys.readouterr().err
    assert everything() == before


def test_a_record_that_was_broken_before_is_restored_and_reported(cast, file, capsys):
    in_table("audit_event", lambda data: data.replace(b"round.closed", b"round.opened"))(file)
    assert main(["restore", str(file), "--replace"]) == 1
    assert f"Study {cast.study.key}: Entry 16 was altered." in capsys.readouterr().out


def test_a_backup_is_private_and_overwrites_nothing(file, capsys):
    data = file.read_bytes()
    assert sys.platform == "win32" or stat.S_IMODE(file.stat().st_mode) == 0o600
    assert main(["backup", str(file)]) == main(["backup", str(file.parent / "no" / "b.zip")]) == 2
    with as_the_database(file.parent / "empty.sqlite3"):
        assert main(["backup", str(file.parent / "empty.zip")]) == 2
    said = capsys.readouterr().err
    assert all(words in said for words in ("exists already", "Cannot write", "nothing to back up"))
    assert (file.read_bytes(), list(file.parent.glob("*.zip*"))) == (data, [file])


@pytest.mark.skipif(sys.platform == "win32", reason="a folder cannot be synced there")
def test_a_backup_and_then_its_name_are_on_the_disk_before_it_counts(db, tmp_path, monkeypatch):
    path, synced = tmp_path / "backup.zip", []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, path.exists())))
    assert main(["backup", str(path)]) == 0
    assert synced == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


def test_work_begun_before_a_restore_writes_into_no_other_study(cast, file, monkeypatch):
    """As after restoring another installation's backup, whose ids mean other things."""
    real = Analysis.objects.get().scoring.calculate

    def replaced_meanwhile(*arguments):
        Analysis.objects.update(requested_at=datetime(2020, 1, 1, tzinfo=UTC))
        return real(*arguments)

    calculate_with(monkeypatch, replaced_meanwhile)
    Analysis.objects.update(status="queued")
    tasks.run_analysis(Analysis.objects.get().pk)
    assert cast.actions().count("analysis.done") == 1
    Member.objects.filter(pk=cast.facilitator.pk).update(key="another")
    with pytest.raises(Member.DoesNotExist), changing(cast.facilitator):
        pass


def test_a_later_release_backs_up_before_migrating_and_restores_older_backups(
    file, settings, monkeypatch
):
    folder = file.parent
    (folder / "later_migrations").mkdir()
    (folder / "later_migrations" / "__init__.py").touch()
    (folder / "later_migrations" / "0001_later.py").write_text(LATER_MIGRATION)
    monkeypatch.syspath_prepend(folder)
    with as_the_database(folder / "laptop.sqlite3"):
        restore(file)
        migrate_safely()
        assert not (folder / "backups").exists()

        settings.MIGRATION_MODULES = {"home": "later_migrations"}
        migrate_safely()
        [before] = (folder / "backups").glob("before-upgrade-*")
        assert Study.objects.get().title == "Alarm study II"
        Study.objects.update(title="Spoilt")
        restore(before, replace=True)
        assert Study.objects.get().title == "Alarm study II"
        Study.objects.update(title="Alarm study")
        assert faults_in(Study.objects.get()) == []


def test_a_newer_release_s_database_is_left_alone(file):
    MigrationRecorder(connection).record_applied("studies", "0099_later")
    for action in (migrate_safely, lambda: restore(file, replace=True)):
        with pytest.raises(Refused, match="A newer release of Elicit has used this database"):
            action()
