"""Services that a benchmark starts, kills and stops, on free loopback ports."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ELICIT = (sys.executable, "-m", "elicit")
# Whatever could point Elicit at a real installation.
_NOT_INHERITED = ("ELICIT_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "CELERY_", "PG")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], object], what: str, seconds: float = 90) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:.0f} s for {what}.")
        time.sleep(0.1)


class Service:
    """A program with its children, in a session of its own, as a service manager would run it.

    It can be started again after it was stopped or killed.
    """

    def __init__(self, command: Sequence[str], log: Path, ready: str, **options: Any) -> None:
        self.command, self.log, self.ready, self.options = command, log, ready, options
        self.process: subprocess.Popen[bytes] | None = None
        self.stop_signal = signal.SIGTERM

    def start(self) -> None:
        with self.log.open("ab") as output:
            known = output.tell()
            self.process = process = subprocess.Popen(
                self.command, stdout=output, stderr=output, start_new_session=True, **self.options
            )
        wait_until(
            lambda: (
                self.ready.encode() in self.log.read_bytes()[known:] or process.poll() is not None
            ),
            self.log.stem,
        )
        if process.poll() is not None:
            raise RuntimeError(f"{self.log.stem} did not start:\n{self.log.read_text()[-2000:]}")

    def stop(self, how: signal.Signals | None = None) -> None:
        if self.process:
            self.process.send_signal(how or self.stop_signal)
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(10)
            self.kill()

    def kill(self) -> None:
        if self.process:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.process = None


class Site:
    """Make one with `laptop` or `server`, which also clear it away."""

    web: Service
    postgres: Service
    redis: Service

    def __init__(self, folder: Path, stack: ExitStack, variables: dict[str, str]) -> None:
        self.folder, self.stack, self.port = folder, stack, free_port()
        self.workers: dict[str, Service] = {}
        self.env = {
            **{k: v for k, v in os.environ.items() if not k.startswith(_NOT_INHERITED)},
            "ELICIT_DATA_DIR": str(folder / "data"),
            "ELICIT_URL": f"http://127.0.0.1:{self.port}",
            "ELICIT_SECRET_KEY": os.urandom(32).hex(),
            "OPENBLAS_NUM_THREADS": "1",
            **variables,
        }

    def start(self, name: str, command: Sequence[str], ready: str, **options: Any) -> Service:
        options = {"cwd": ROOT, "env": self.env, **options}
        service = Service(command, self.folder / f"{name}.log", ready, **options)
        self.stack.callback(service.stop)
        service.start()
        return service

    def elicit(self, *arguments: str) -> str:
        done = subprocess.run(
            [*ELICIT, *arguments], env=self.env, cwd=ROOT, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"elicit {arguments[0]} failed:\n{done.stderr}")
        return done.stdout

    def inside(self, function: str, *arguments: object) -> Any:
        """Call a function of `inside.py`, in a process that has this site's database."""
        call = f"inside.{function}(*{arguments!r})"
        code = f"import json; from {__package__} import inside; print(json.dumps({call}))"
        return json.loads(self.elicit("manage", "shell", "--no-imports", "-c", code))


@contextmanager
def bare_site(variables: dict[str, str]) -> Iterator[Site]:
    """With no service running yet."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="elicit-bench-"))
        yield Site(Path(folder), stack, variables)


@contextmanager
def database() -> Iterator[str]:
    """The address of a PostgreSQL with nothing else beside it."""
    with bare_site({}) as site:
        _start_postgres(site)
        yield site.env["DATABASE_URL"]


@contextmanager
def laptop(**variables: str) -> Iterator[Site]:
    """`elicit serve` on SQLite."""
    with bare_site(variables) as site:
        site.web = site.start("web", [*ELICIT, "serve", "--port", str(site.port)], "Ctrl+C")
        yield site


@contextmanager
def server(*gunicorn_options: str, **variables: str) -> Iterator[Site]:
    """PostgreSQL, Redis, gunicorn, and one worker for each queue."""
    with bare_site(variables) as site:
        _start_postgres(site)
        _start_redis(site)
        site.elicit("manage", "migrate")
        for queue in ("short", "long"):
            celery = [sys.executable, "-m", "celery", "-A", "elicit.celery", "worker"]
            options = ["-Q", queue, "-n", f"{queue}@bench", "-c", "1", "-l", "info"]
            site.workers[queue] = site.start(queue, [*celery, *options], "ready.")
        gunicorn = [sys.executable, "-m", "gunicorn", "-c", "python:elicit.gunicorn"]
        options = ["--bind", f"127.0.0.1:{site.port}", *gunicorn_options]
        site.web = site.start("web", [*gunicorn, *options], "Booting worker")
        yield site


def _start_postgres(site: Site) -> None:
    cluster = site.stack.enter_context(tempfile.TemporaryDirectory(prefix="elicit-postgres-"))
    programs = Path(_program("initdb", *Path("/usr/lib/postgresql").glob("*/bin"))).resolve().parent
    options: dict[str, Any] = {"cwd": cluster, "env": {**site.env, "LC_ALL": "C"}}
    if getpass.getuser() == "root":  # PostgreSQL refuses to run as root.
        shutil.chown(cluster, "nobody")
        options["user"] = "nobody"
    create = ["-D", cluster, "-U", "elicit", "-A", "trust", "-E", "UTF8", "--no-sync"]
    subprocess.run([programs / "initdb", *create], check=True, capture_output=True, **options)
    port = str(free_port())
    serve = [
        str(programs / "postgres"),
        "-D",
        cluster,
        "-p",
        port,
        "-h",
        "127.0.0.1",
        "-k",
        cluster,
    ]
    site.postgres = site.start("postgres", serve, "ready to accept connections", **options)
    site.postgres.stop_signal = signal.SIGINT  # On SIGTERM it waits for its clients.
    site.env["DATABASE_URL"] = f"postgres://elicit@127.0.0.1:{port}/postgres"


def _start_redis(site: Site) -> None:
    """It keeps nothing on disk, so killing it loses the whole queue."""
    port = str(free_port())
    command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
    site.redis = site.start("redis", command, "Ready to accept", cwd=site.folder)
    site.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"


def _program(name: str, *folders: Path) -> str:
    path = os.pathsep.join([os.environ.get("PATH", ""), *map(str, sorted(folders, reverse=True))])
    return shutil.which(name, path=path) or sys.exit(f"This benchmark needs {name}.")
