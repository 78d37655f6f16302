import pytest
from hypothesis import settings

from scoring import tasks
from tests.cast import Cast

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("quick")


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
