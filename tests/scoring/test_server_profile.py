"""The server profile on the real components, each started by the test in a folder of its own."""

import getpass
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.needs import ROOT, program
from tests.processes import ELICIT, environment, free_port, running

SCENARIO = """
import time
from concurrent.futures import ThreadPoolExecutor
from django.db import connection
from elicit.audit.chain import first_fault
from elicit.studies.variables import Known, set_known_values
from scoring.analyses import request_check, stale_reasons
from scoring.methods.classical import Request, Run
from scoring.models import Analysis
from tests.cast import ANSWERS, Cast

def submit_often(expert, answers):
    for high in range(10_000, 10_010):
        cast.submit(expert, [(*answers[0][:2], high), *answers[1:]])
    connection.close()

def finished():
    deadline = time.monotonic() + 60
    while Analysis.objects.first().is_unfinished and time.monotonic() < deadline:
        time.sleep(0.1)
    return Analysis.objects.first()

cast = Cast()
cast.open()
with ThreadPoolExecutor() as pool:
    list(pool.map(submit_often, cast.experts, ANSWERS))
cast.close()
set_known_values(cast.facilitator, {cast.variables[0]: Known(6e23)})
cast.score()
analysis = finished()
request = Request(kind="random_experts", shuffles=50_001)
assert Run(analysis.input, request).size.parts == 2
request_check(cast.facilitator, analysis, request)
same = all(
    each.result == each.scoring.calculate(each.input, each.settings)
    for each in (analysis, finished())
)
submissions = cast.round.submissions.count()
stale, fault = stale_reasons([analysis]), first_fault(cast.study)
print(connection.vendor, analysis.status, same, submissions, stale, fault)
"""


@pytest.fixture
def redis_url(tmp_path):
    port = str(free_port())
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with running(command, tmp_path / "redis.log", "Ready to accept", cwd=tmp_path):
        yield f"redis://127.0.0.1:{port}/0"


@pytest.fixture
def database_url(tmp_path):
    initdb = program("initdb", also_in=sorted(Path("/usr/lib/postgresql").glob("*/bin")))
    # PostgreSQL refuses to run as root, and pytest's own folders are closed to other users.
    user = {"user": "nobody"} if getpass.getuser() == "root" else {}
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, **user)
        options = {"cwd": folder, "env": {**os.environ, "LC_ALL": "C"}, **user}
        create = [initdb, "-D", folder, "-U", "elicit", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, **options)
        port, postgres = str(free_port()), Path(initdb).resolve().with_name("postgres")
        serve = [postgres, "-D", folder, "-p", port, "-h", "127.0.0.1", "-k", folder]
        with running(serve, tmp_path / "postgres.log", "ready to accept", **options):
            yield f"postgres://elicit@127.0.0.1:{port}/postgres"


def manage(env, *arguments):
    done = subprocess.run(
        [*ELICIT, "manage", *arguments], env=env, cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def run_scenario(env):
    manage(env, "migrate")
    return manage(env, "shell", "--no-imports", "-c", SCENARIO)


def test_a_worker_on_redis_scores_from_postgresql(tmp_path, database_url, redis_url):
    env = environment(tmp_path, DATABASE_URL=database_url, REDIS_URL=redis_url)
    worker = [
        sys.executable,
        "-m",
        "celery",
        "-A",
        "elicit.celery",
        "worker",
        "-c",
        "2",
        "-l",
        "info",
    ]
    with running(worker, tmp_path / "worker.log", "ready.", env=env, cwd=ROOT):
        assert run_scenario(env) == "postgresql done True 20 {} None"
    assert "run_part" in (tmp_path / "worker.log").read_text().partition("ready.")[2]


def test_a_thread_scores_from_sqlite(tmp_path):
    assert run_scenario(environment(tmp_path)) == "sqlite done True 20 {} None"
