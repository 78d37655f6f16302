"""The scenarios of `at_once.py`, on a SQLite file and on a PostgreSQL of the test's own."""

import subprocess
from contextlib import contextmanager, nullcontext
from pathlib import Path

import pytest

from benchmarks._site.services import database
from tests.needs import ROOT, program
from tests.processes import ELICIT, environment

MIGRATE = "call_command('migrate', verbosity=0)"
DELETE = "from tests.lifecycle.at_once import delete_while_answering; delete_while_answering()"


@contextmanager
def postgresql():
    program("initdb", also_in=sorted(Path("/usr/lib/postgresql").glob("*/bin")))
    with database() as url:
        yield url


def play(folder, url, *steps):
    imports = ["from tests.at_once import *", "from django.core.management import call_command"]
    code = "\n".join([*imports, *steps, "print(connection.vendor)"])
    command = [*ELICIT, "manage", "shell", "--no-imports", "-c", code]
    env = environment(folder, DATABASE_URL=url or "")
    done = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, timeout=180)
    assert done.stdout.strip() == ("postgresql" if url else "sqlite"), done.stderr


@pytest.mark.parametrize("server", [nullcontext, postgresql], ids=["sqlite", "postgresql"])
def test_submissions_and_phase_changes_keep_one_chain_and_closed_rounds_closed(tmp_path, server):
    with server() as url:
        play(tmp_path, url, MIGRATE, "submit_while_phases_change()", DELETE)


def test_a_backup_is_of_one_moment_and_verifies_on_each_database_and_across_them(tmp_path):
    laptop, server = (repr(str(tmp_path / name)) for name in ("laptop.zip", "server.zip"))
    play(tmp_path / "laptop", None, MIGRATE, f"back_up_while_answers_arrive({laptop})")
    with postgresql() as url:
        empty = "call_command('flush', interactive=False)"
        steps = f"move_in({laptop})", empty, f"back_up_while_answers_arrive({server})"
        play(tmp_path / "server", url, *steps)
