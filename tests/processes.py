"""Servers that tests start for themselves, on loopback, and stop again."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.needs import ROOT

ELICIT = (sys.executable, "-m", "elicit")
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(url):
    with _DIRECT.open(url, timeout=20) as response:
        return response.read().decode()


def environment(folder, **more):
    inherited = {
        k: v
        for k, v in os.environ.items()
        if k not in ("DJANGO_SETTINGS_MODULE", "PYTHONDONTWRITEBYTECODE")
    }
    return {**inherited, "ELICIT_DATA_DIR": str(folder), **more}


def wait_until(condition, what, log=None, seconds=60):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if result := condition():
            return result
        time.sleep(0.1)
    return pytest.fail(f"Timed out waiting for {what}.\n{log.read_text() if log else ''}")


@contextmanager
def running(command, log, ready, **options):
    """Run a command until the block ends, once its output says `ready`."""
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        wait_until(lambda: ready in log.read_text() or process.poll() is not None, ready, log)
        assert process.poll() is None, log.read_text()
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


@dataclass
class Site:
    port: int
    log: Path
    process: subprocess.Popen

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def setup_link(self):
        return next(word for word in self.log.read_text().split() if "/setup/" in word)


@contextmanager
def serving(folder, *, command=ELICIT, cwd=ROOT, port=None, **variables):
    """`elicit serve` on the data in `folder`."""
    port = port or free_port()
    folder.mkdir(exist_ok=True)
    log, env = folder / "serve.log", environment(folder, **variables)
    with running([*command, "serve", "--port", str(port)], log, "Ctrl+C", env=env, cwd=cwd) as web:
        yield Site(port, log, web)
