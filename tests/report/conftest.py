import pytest


@pytest.fixture
def cast(cast, monkeypatch):
    monkeypatch.setattr("elicit.report.pictures._ZOOM", 0.2)  # Sharp charts take seconds.
    return cast
