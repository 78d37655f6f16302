"""Every command in the docs runs as written, or has its reason and a check in checks.py."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from io import BytesIO

import pytest

from tests.docs.checks import EXCUSES, excuse_for
from tests.docs.commands import COMMANDS, PAGES, blocks_in, commands_in
from tests.needs import ROOT, program
from tests.processes import ELICIT, environment, free_port, running, serving

EXCUSED = [command for command in COMMANDS if excuse_for(command)]
TO_RUN = [command for command in COMMANDS if not excuse_for(command)]
# Only these are given to a shell: they keep to the test's own folder and server.
HARMLESS = r'(ELICIT_DATA_DIR=~\S+ )?(elicit|\./dev|python dev) |curl .* "\$ELICIT_URL/|\(umask '
# Blocks in other languages, by page, with the test that runs them or the reason why none does.
OTHER_BLOCKS = {
    ("api", "python"): "tests/journeys/test_api.py",
    ("notebook", "pycon"): "tests/methods/test_notebook.py",
    ("classical-study", "csv"): "tests/docs/test_tutorials.py",
    ("slim-workshop", "csv"): "tests/docs/test_tutorials.py",
    ("architecture", "python"): "tests/docs/test_commands.py",
    ("api", "json"): "An answer, and no command",
    ("inversion", "csv"): "The first rows of a file, and no command",
    ("deployment", ""): "Caddy's configuration, which the page says has not been run",
    ("deployment", "nginx"): "The same for nginx",
}
# The checkout's own script, but for building .venv, which downloads.
DEV = f"""#!{sys.executable}
import runpy, sys
main = runpy.run_path({str(ROOT / "dev")!r})["main"]
main.__globals__.update(install=lambda _: None, PYTHON=sys.executable)
sys.exit(main(sys.argv[1:]))
"""
ACCOUNT = """
from elicit.accounts.tokens import make_token
user = User(name="Reader", email="you@example.org", totp_secret="A" * 32)
user.save()
print(make_token(user, "Manual"))
"""


def test_commands_are_found_in_blocks_and_sentences(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "    x = 1\n\nRun `./dev lint` on `elicit.cli`.\n\n    elicit verify a.zip\n\n"
        "```sh\n# Why\nfirst \\\n--option  # why\ncat <<END\na\nEND\nlast\n```\n"
    )
    found = [command.text for command in commands_in(page)]
    assert found == [
        "./dev lint",
        "elicit verify a.zip",
        "first --option",
        "cat <<END\na\nEND",
        "last",
    ]


def test_no_command_or_script_goes_unchecked():
    assert [str(command) for command in TO_RUN if not re.match(HARMLESS, command.text)] == []
    assert {(p.stem, block.info) for p in PAGES for block in blocks_in(p)} == set(OTHER_BLOCKS)
    assert set(EXCUSES) <= {excuse_for(command) for command in EXCUSED}
    tests = [each for each in OTHER_BLOCKS.values() if each.startswith("tests/")]
    tests += [excuse.run_by for excuse in EXCUSES]
    assert [test for test in tests if not (ROOT / test).exists()] == []


@pytest.mark.parametrize("command", EXCUSED, ids=str)
def test_what_cannot_run_here_is_checked(command, pytestconfig):
    excuse_for(command).check(command.words, pytestconfig)


class Reader:
    """Somebody at a shell, in a folder that looks like a checkout and is their home."""

    def __init__(self, folder):
        self.folder, self.variables = folder, {}
        shutil.copytree(ROOT / "docs", folder / "docs")
        (folder / "bin").mkdir()
        scripts = {
            "dev": DEV,
            "bin/elicit": f'#!/bin/sh\nexec {shlex.join(ELICIT)} "$@"\n',
            "bin/python": f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n',
        }
        for name, script in scripts.items():
            (folder / name).write_text(script)
            (folder / name).chmod(0o700)

    def run(self, text):
        path = os.pathsep.join([str(self.folder / "bin"), os.environ["PATH"]])
        more = {"HOME": str(self.folder), "PATH": path, "PYTHONPATH": str(ROOT), "no_proxy": "*"}
        env = environment(self.folder / "data", **more, **self.variables)
        if re.search(r"(elicit|dev) serve", text):
            # The last --port counts, and the one in the docs may be taken on this machine.
            command = ["bash", "-c", f"{text} --port {free_port()}"]
            with running(command, self.folder / "log", "Ctrl+C", env=env, cwd=self.folder):
                return ""
        done = subprocess.run(
            ["bash", "-euc", text], env=env, cwd=self.folder, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{text}\n{done.stdout}{done.stderr}"
        return done.stdout

    def install(self, data):
        shutil.rmtree(self.folder / "data", ignore_errors=True)
        shutil.copytree(data, self.folder / "data")

    def make_account(self):
        """Returns its API token."""
        return self.run(f"elicit manage shell -c {shlex.quote(ACCOUNT)}").split()[-1]


@pytest.fixture(scope="module")
def empty_data(tmp_path_factory):
    reader = Reader(tmp_path_factory.mktemp("empty"))
    reader.run("elicit manage migrate")
    return reader.folder / "data"


@pytest.fixture(scope="module")
def own_study(tmp_path_factory, empty_data):
    """What pages ask the reader to bring: a server, a token, a study, its bundle and a receipt."""
    program("curl")
    reader = Reader(tmp_path_factory.mktemp("study"))
    reader.install(empty_data)
    token = reader.make_account()
    with serving(reader.folder / "data") as site:
        reader.variables = {"ELICIT_URL": site.url, "ELICIT_TOKEN": token}
        call = 'curl --fail -H "Authorization: Bearer $ELICIT_TOKEN" $ELICIT_URL/api/v1'
        key = json.loads(reader.run(f"{call}/import/ -F files=@docs/examples/quantiles.csv"))["key"]
        reader.run(f"""{call}/studies/{key}/export/ --json '{{"format": "bundle"}}' -o b.zip""")
        bundle = (reader.folder / "b.zip").read_bytes()
        events = json.loads(zipfile.ZipFile(BytesIO(bundle)).read("tables/events.json"))
        entry = next(event for event in events if event["action"].startswith("answers."))
        code = " ".join(re.findall(".{8}", entry["hash"]))
        receipt = {"ENTRY": str(entry["sequence"]), "CODE": code}
        yield {**reader.variables, "KEY": key, **receipt}, bundle


@pytest.mark.slow
@pytest.mark.parametrize("page", dict.fromkeys(c.page for c in TO_RUN), ids=lambda page: page.stem)
def test_the_commands_of_a_page_run_in_order(page, tmp_path, request):
    reader = Reader(tmp_path)
    for text in (command.text for command in TO_RUN if command.page == page):
        assert re.match(HARMLESS, text)
        if re.match(r"curl|elicit verify", text):
            reader.variables, bundle = request.getfixturevalue("own_study")
            (tmp_path / "bundle.zip").write_bytes(bundle)
        elif " score " not in text:
            reader.install(request.getfixturevalue("empty_data"))
        if "you@example.org" in text:
            reader.make_account()
        reader.run(text)


@pytest.mark.slow
def test_the_settings_for_an_outside_method_install_its_app(tmp_path):
    [block] = blocks_in(ROOT / "docs/architecture.md", "python")
    reader = Reader(tmp_path)
    (tmp_path / "site_settings.py").write_text(block.content)
    (tmp_path / "my_method.py").touch()
    reader.variables = {"DJANGO_SETTINGS_MODULE": "site_settings"}
    assert "no issues" in reader.run("elicit manage check my_method")
