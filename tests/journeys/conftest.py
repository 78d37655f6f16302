"""Journeys drive a real browser against `elicit serve` on a database of their own."""

import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.journeys.steps import EMAIL, PASSWORD
from tests.needs import ROOT, program
from tests.processes import ELICIT, environment, serving

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
    "--disable-software-rasterizer",
]
ACCOUNT = f"""
from django.core.management import call_command
call_command("migrate", verbosity=0)
user = User(name="Test facilitator", email={EMAIL!r})
user.set_password({PASSWORD!r})
user.save()
"""
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}


def launch(playwright):
    # The headless shell is the same engine without the window, and twice as quick.
    chromium = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=15_000)
    return playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def browser():
    # Per test: Playwright's event loop would trip Django's async guard in later tests.
    with sync_playwright() as playwright, launch(playwright) as launched:
        yield launched


@pytest.fixture(scope="session")
def with_account(tmp_path_factory):
    """A data folder with one account."""
    folder = tmp_path_factory.mktemp("account")
    subprocess.run(
        [*ELICIT, "manage", "shell", "-c", ACCOUNT], env=environment(folder), cwd=ROOT, check=True
    )
    return folder


@pytest.fixture
def site(empty_data, with_account, request):
    shutil.copytree(with_account, empty_data)
    return request.getfixturevalue("empty_site")


@pytest.fixture
def empty_data(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def empty_site(browser, empty_data):
    with serving(empty_data) as started:
        yield started
    assert "Traceback" not in started.log.read_text()


@pytest.fixture
def device(browser):
    """Makes a page in a browser of its own. Script errors and blocked content fail the test."""
    faults = []

    def watch(page):
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))

    def make(*, phone=False):
        context = browser.new_context(viewport=PHONE if phone else DESKTOP)
        context.set_default_timeout(15_000)
        context.on("page", watch)
        return context.new_page()

    yield make
    assert faults == []
