import gc
from types import SimpleNamespace

import pytest
from django.db import connection
from hypothesis import settings

from elicit.live import revealed
from scoring import tasks
from tests.cast import Cast

# They start servers and browsers, or walk every page or call of a whole study or example.
SLOW = (
    *("journeys/", "installed/", "released/", "hosting/test_profiles", "test_at_once"),
    *("test_growth", "test_access", "api/test_schema", "slim/test_dashboard"),
    *("examples/test_roles", "test_users_text", "hosting/test_serve"),
    "api/test_study.py::test_every_method",
    "report/test_report.py::test_every_method",
)

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("quick")


def pytest_report_header():
    return f"database: {connection.vendor}"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker("slow")
    # On PostgreSQL, a test of the pages' looks or with no database would only repeat itself.
    if connection.vendor == "postgresql":
        wanted = [item for item in items if _uses_the_database(item)]
        config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
        items[:] = wanted


def _uses_the_database(item):
    if "journeys" in item.path.parts:
        return False
    return "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db")


def pytest_collection_finish():
    # Walking every loaded module again and again costs the collector a tenth of the run.
    gc.freeze()


@pytest.fixture(autouse=True)
def _fresh_reveals(monkeypatch):
    """Ids repeat between tests, and a minute that turned would change a count of queries."""
    revealed.forget_reveals()
    monkeypatch.setattr(revealed, "time", SimpleNamespace(monotonic=lambda: 0))


@pytest.fixture
def cast(db, monkeypatch):
    """A study with one member of each kind. Its analyses run at once, in the test's thread."""
    monkeypatch.setattr("scoring.analyses.transaction.on_commit", lambda action: action())
    monkeypatch.setattr(tasks, "send", lambda task, arguments, queue: task(*arguments))
    return Cast()


@pytest.fixture
def mail_server(settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    settings.ELICIT_URL = "http://testserver"
    return mailoutbox
