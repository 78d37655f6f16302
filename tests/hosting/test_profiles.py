"""Both profiles on their real components, each started by the test in a folder of its own."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

from tests.hosting.compose import FILE, SERVICES, URL, Stack
from tests.needs import ROOT
from tests.processes import ELICIT, environment, wait_until

SCENARIO = """
import time
from concurrent.futures import ThreadPoolExecutor
from django.db import connection
from tests.audit.faults import first_fault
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
RUN_SCENARIO = ["manage", "shell", "--no-imports", "-c", SCENARIO]
THROUGH_PROXY = {"Host": "elicit.example.org", "X_Forwarded_Proto": "https"}
TOKEN = "a-token-that-no-log-may-hold"


def test_the_laptop_scores_on_a_thread_from_sqlite(tmp_path):
    options = {"env": environment(tmp_path), "cwd": ROOT, "text": True}
    subprocess.check_output([*ELICIT, "manage", "migrate"], **options)
    printed = subprocess.check_output([*ELICIT, *RUN_SCENARIO], **options)
    assert printed == "sqlite done True 20 {} None\n"


def test_the_compose_file_has_no_default_secret_and_opens_one_port_on_loopback():
    assert set(re.findall(r"\$\{\w*(?:SECRET|PASSWORD)\w*(..)", FILE)) == {":?"}
    [port] = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert port.startswith("127.0.0.1:")
    assert [name for name, each in SERVICES.items() if "healthcheck" not in each] == ["migrate"]
    for name in ("web", "worker-short", "worker-long"):
        waits = SERVICES[name]["depends_on"]["migrate"]
        assert waits == {"condition": "service_completed_successfully"}
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.M) == ["10001"]


def test_the_commands_of_the_compose_file_make_a_server(tmp_path):
    with Stack(tmp_path) as stack, ThreadPoolExecutor() as pool:

        def health_says(words):
            """The reply that said so: another process may still hold an earlier finding."""

            def saying():
                reply = stack.get("/healthz")
                return words in reply.text and reply

            return wait_until(saying, words, tmp_path / "web.log")

        deploy = ["elicit", "manage", "check", "--deploy", "--fail-level", "WARNING"]
        checked = pool.submit(stack.run, "web", deploy)
        listen = ["--bind", "127.0.0.1", "--port", str(stack.redis_port)]
        redis = stack.start("redis", "Ready to accept", *listen)
        stack.start("web", "Booting worker", "--access-logfile", "-")
        assert health_says("Run `elicit manage migrate`").status == 503
        assert not stack.is_healthy("web")

        assert stack.run("migrate").returncode == 0
        assert health_says("degraded\nworkers: None serves the short queue").status == 200
        wait_until(lambda: stack.is_healthy("web"), "a healthy web", tmp_path / "web.log")
        assert all(map(stack.is_healthy, ("redis", "postgres")))
        assert "no issues" in checked.result().stdout, checked.result().stderr

        workers = ("worker-short", "worker-long")
        list(pool.map(lambda name: stack.start(name, "ready."), workers))
        pinged = pool.map(stack.is_healthy, workers)
        scenario = stack.run("web", ["elicit", *RUN_SCENARIO])
        assert scenario.stdout == "postgresql done True 20 {} None\n", scenario.stderr
        assert "run_part" in (tmp_path / "worker-short.log").read_text().partition("ready.")[2]
        assert all(pinged)
        assert health_says("ok\n").status == 200

        assert stack.get("/sign-in/").headers["Location"] == f"{URL}/sign-in/"
        page = stack.get("/sign-in/", **THROUGH_PROXY)
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert "; Secure" in page.headers["Set-Cookie"]
        assert stack.get("/static/elicit.css", **THROUGH_PROXY).status == 200

        # Each request has a connection of its own, so they spread over gunicorn's processes.
        def wrong_link(address):
            return stack.get(f"/join/{TOKEN}/", X_Forwarded_For=address, **THROUGH_PROXY).status

        assert sorted(pool.map(wrong_link, ["192.0.2.7"] * 36)) == [404] * 30 + [429] * 6
        assert wrong_link("192.0.2.8") == 404

        redis.kill()
        stack.postgres.close()
        assert wrong_link("192.0.2.8") == 503
        down = health_says("down\ndatabase: It does not answer")
        assert (down.status, "broker: Redis does not answer" in down.text) == (503, True)

    logs = "".join(path.read_text() for path in tmp_path.glob("*.log"))
    assert all(part in logs for part in ("GET /join/…", "Traceback", "Health is now: down"))
    assert not any(secret in logs for secret in (TOKEN, stack.given["POSTGRES_PASSWORD"]))
