"""Run the commands of docker-compose.yml natively, with loopback ports for its network."""

import os
import re
import secrets
import shlex
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import yaml

from benchmarks._site.services import Service, database
from tests.needs import ROOT, program
from tests.processes import environment, free_port

FILE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(FILE)["services"]
URL = "https://elicit.example.org"


def interpolated(text, given):
    """As Compose reads `${NAME:-default}`, `${NAME:?error}` and `$$`."""

    def value(match):
        name, kind, otherwise = match.groups()
        assert kind != "?" or name in given, otherwise
        return given.get(name, otherwise) if name else "$"

    return re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)\}", value, text)


class Stack(ExitStack):
    """PostgreSQL stands in for its image, and is started at once."""

    def __init__(self, folder):
        super().__init__()
        program("initdb", also_in=sorted(Path("/usr/lib/postgresql").glob("*/bin")))
        program("redis-server")
        self.folder, self.postgres = folder, self.enter_context(ExitStack())
        self.web_port, self.redis_port = free_port(), free_port()
        self.given = {
            "ELICIT_URL": URL,
            "ELICIT_PROXIES": "1",
            "ELICIT_SECRET_KEY": secrets.token_hex(32),
            "POSTGRES_PASSWORD": secrets.token_hex(32),
        }
        port = urlsplit(self.postgres.enter_context(database())).port
        self.places = {
            "postgres:5432/elicit": f"127.0.0.1:{port}/postgres",
            "redis:6379": f"127.0.0.1:{self.redis_port}",
            "127.0.0.1:8000": f"127.0.0.1:{self.web_port}",
            "6379": str(self.redis_port),
            "5432": str(port),
        }

    def local(self, text):
        places = "|".join(map(re.escape, self.places))
        return interpolated(re.sub(places, lambda m: self.places[m[0]], text), self.given)

    def options(self, name):
        variables = {k: self.local(v) for k, v in SERVICES[name].get("environment", {}).items()}
        env = environment(
            self.folder / "data",
            **variables,
            ELICIT_BIND=f"127.0.0.1:{self.web_port}",
            PATH=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
            PYTHONPATH=str(ROOT),
        )
        return {"env": env, "cwd": self.folder}

    def start(self, name, ready, *more):
        command = [*shlex.split(self.local(SERVICES[name]["command"])), *more]
        service = Service(command, self.folder / f"{name}.log", ready, **self.options(name))
        self.callback(service.kill)
        service.start()
        return service

    def run(self, name, command=None):
        """To its end, in that service's environment. A string goes to the shell."""
        command = command or shlex.split(SERVICES[name]["command"])
        if command[0] == "elicit":  # A checkout need not have the script installed.
            command = ["python", "-m", *command]
        options = {"shell": isinstance(command, str), **self.options(name)}
        return subprocess.run(command, capture_output=True, text=True, **options)

    def is_healthy(self, name):
        test = SERVICES[name]["healthcheck"]["test"]
        command = self.local(test) if isinstance(test, str) else list(map(self.local, test[1:]))
        return self.run(name, command).returncode == 0

    def get(self, path, **headers):
        web = HTTPConnection("127.0.0.1", self.web_port, timeout=20)
        web.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
        reply = web.getresponse()
        reply.text = reply.read().decode()
        web.close()
        return reply
