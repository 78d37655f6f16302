import pytest
from django.core.cache import cache

from tests.api.calls import ApiWorld, Caller


@pytest.fixture(autouse=True)
def unthrottled(monkeypatch):
    cache.clear()
    rates = {"calls": None, "files": None}
    monkeypatch.setattr("elicit.api.authentication.Throttle.THROTTLE_RATES", rates)


@pytest.fixture
def world(cast):
    return ApiWorld(cast)


@pytest.fixture
def api(cast):
    return Caller.of(cast, cast.facilitator)
