"""The commands that a test cannot run, each with the reason and the check that stands in."""

import argparse
import re
import runpy
import sys
import tomllib
from contextlib import chdir
from dataclasses import dataclass
from importlib.util import find_spec
from unittest import mock

import pytest
import yaml
from celery.bin.celery import celery
from django.conf import settings
from django.core.management import get_commands, load_command_class

from elicit import cli
from tests.needs import ROOT


class Parsed(BaseException):
    """Ends a program once it has accepted its arguments."""


def accepts_arguments(program):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(*arguments):
        parse(*arguments)
        raise Parsed

    with mock.patch("argparse.ArgumentParser.parse_args", parse_and_stop), pytest.raises(Parsed):
        program()


def elicit_parses(words, _config=None):
    if words[1] == "manage":
        command = load_command_class(get_commands()[words[2]], words[2])
        command.create_parser("elicit", words[2]).parse_args(words[3:])
    else:
        accepts_arguments(lambda: cli.main(words[1:]))


def elicit_has_help(words, _config):
    with pytest.raises(SystemExit, match=r"^0$"):
        cli.main([*words[1:], "--help"])


def _handed_on_by_dev(words):
    """What ./dev would give to Python."""
    main = runpy.run_path(str(ROOT / "dev"))["main"]
    stand_ins = {"install": lambda _: None, "become": lambda *given: given, "lint": lambda: "lint"}
    with mock.patch.dict(main.__globals__, stand_ins), mock.patch.dict("os.environ"), chdir(ROOT):
        return main(words[1:])


def dev_lints(words, _config):
    assert (_handed_on_by_dev(words), words[2:]) == ("lint", [])


def dev_finds_the_tests(words, config):
    _, module, *arguments = _handed_on_by_dev(words)
    options, unknown = config._parser.parse_known_and_unknown_args(arguments)
    assert find_spec(module)
    assert unknown == []
    assert [path for path in options.file_or_dir if not (ROOT / path).exists()] == []
    assert options.markexpr in ("", "slow", "not slow")


def dev_finds_the_benchmark(words, _config):
    _, module, *arguments = _handed_on_by_dev(words)
    if arguments:
        with mock.patch.object(sys, "argv", [module, *arguments]):
            assert "argparse" in (ROOT / "benchmarks" / f"{words[2]}.py").read_text()
            accepts_arguments(lambda: runpy.run_module(module, run_name="__main__"))


def module_exists(words, _config):
    assert find_spec(words[2])
    assert words[3:] == []


_COMPOSE_OPTIONS = {
    "build": [],
    "cp": [],
    "down": ["--volumes"],
    "exec": ["-T"],
    "stop": [],
    "up": ["--build", "--detach"],
}


def compose_has_the_services(words, _config):
    action, *rest = words[2:]
    rest = [word for word in rest if word not in _COMPOSE_OPTIONS[action]]
    named = {"exec": rest[:1], "cp": [word.split(":")[0] for word in rest if ":" in word]}
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert set(named.get(action, rest)) <= set(services)
    if action == "exec" and rest[1] == "elicit":
        elicit_parses(rest[1:])


def pip_finds_the_package(words, _config):
    *options, target = words[2:]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert target in (".", *(f".[{extra}]" for extra in project["optional-dependencies"]))
    assert not options or (options[0] == "--constraint" and (ROOT / options[1]).exists())


def settings_read_the_variables(words, _config):
    source = (ROOT / "elicit/settings.py").read_text()
    assert [word for word in words[1:] if f'"{word.split("=")[0]}"' not in source] == []


def celery_knows_the_queue(words, _config):
    assert find_spec(words[2])
    arguments = [word for word in words[4:] if word != "&"]
    options = celery.commands[words[3]].make_parser(celery.context_class(celery))
    given, left_over, _ = options.parse_args(arguments)
    assert left_over == []
    assert given["queues"] in settings.CELERY_TASK_QUEUES


def same_as_in_compose(words, _config):
    assert f"command: {' '.join(words)}\n" in (ROOT / "docker-compose.yml").read_text()


def same_options_as_in_the_test(words, _config):
    options = ", ".join(f'"{word}"' for word in words[1:] if not word.endswith(".xml"))
    assert options in (ROOT / "tests/register/test_export.py").read_text()


@dataclass(frozen=True)
class Excuse:
    pattern: str
    reason: str
    check: object
    # The test that runs it, or its like.
    run_by: str = ""


_PROFILES = "tests/hosting/test_profiles.py"
_NAME = Excuse(r"elicit (score|score \S+|verify|backup|restore)$", "A name", elicit_has_help)
EXCUSES = (
    Excuse(r"\./dev test", "It would run these very tests", dev_finds_the_tests),
    Excuse(r"\./dev lint", "CI runs it before the tests", dev_lints, ".ci/run"),
    Excuse(r"\./dev bench", "Minutes, and a verdict by the clock", dev_finds_the_benchmark),
    Excuse(r"\.venv/bin/python -m ", "It writes a release into the checkout", module_exists),
    Excuse(
        r"elicit serve --workshop",
        "It would open a port to the network",
        elicit_parses,
        "tests/hosting/test_serve.py",
    ),
    Excuse(r"docker compose ", "It needs a Docker engine", compose_has_the_services, _PROFILES),
    Excuse(r"pip install ", "It downloads", pip_finds_the_package, "tests/installed"),
    Excuse(r"export ", "It names services of the reader's own", settings_read_the_variables),
    Excuse(r"celery -A ", "It needs that Redis", celery_knows_the_queue, _PROFILES),
    Excuse(r"gunicorn ", "It needs that PostgreSQL", same_as_in_compose, _PROFILES),
    Excuse(
        r"scram ",
        "It takes the reader's own fault tree",
        same_options_as_in_the_test,
        "tests/register/test_export.py",
    ),
)


def excuse_for(command):
    excuses = (*EXCUSES, _NAME) if command.is_inline else EXCUSES
    return next((each for each in excuses if re.match(each.pattern, command.text)), None)
