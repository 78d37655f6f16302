"""Headers, proxies, logs and /healthz."""

import logging
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core import checks
from django.core.cache import cache
from django.utils import timezone

from scoring.models import Analysis
from tests.cast import text

TOKEN = "Zm9yLW5vLWxvZy10by1ob2xk_0123456789-abcdefg"
FORWARDED = {"X-Forwarded-For": "192.0.2.1, 192.0.2.2, 192.0.2.3", "X-Forwarded-Proto": "https"}


def test_pages_are_neither_kept_nor_framed_and_load_nothing_foreign(cast, client):
    for url in (cast.link(cast.experts[0]), "/sign-in/", "/nowhere/", "/api/v1/studies/"):
        response = client.get(url)
        assert set(response["Content-Security-Policy"].split("; ")) == {
            "default-src 'self'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
            "object-src 'none'",
        }
        assert "no-store" in response["Cache-Control"]
        assert response["Referrer-Policy"] == "strict-origin"


@pytest.mark.parametrize(
    ("proxies", "address"),
    [(0, "127.0.0.1"), (1, "192.0.2.3"), (2, "192.0.2.2"), (4, "127.0.0.1")],
)
def test_only_as_many_forwarded_addresses_count_as_there_are_proxies(
    db, client, settings, proxies, address
):
    settings.ELICIT_PROXIES = proxies
    assert client.get("/", headers=FORWARDED).wsgi_request.META["REMOTE_ADDR"] == address
    unreadable = client.get("/", headers={"X-Forwarded-For": "unknown"})
    assert unreadable.wsgi_request.META["REMOTE_ADDR"] == "127.0.0.1"


def test_a_forwarded_scheme_counts_for_nothing_unless_a_proxy_is_declared(db, client, settings):
    assert not client.get("/", headers=FORWARDED).wsgi_request.is_secure()
    settings.ELICIT_URL = "https://elicit.example.org"
    assert [each.id for each in checks.run_checks(tags=["security"])] == ["elicit.W001"]


@pytest.mark.parametrize(
    ("line", "logged"),
    [
        (f"GET /join/{TOKEN}/ HTTP/1.1", "GET /join/… HTTP/1.1"),
        (f"/setup/{TOKEN}/", "/setup/…"),
        (f"'/password/reset/MQ/{TOKEN}/'", "'/password/reset/…'"),
        (f"/sign-in/?next=%2Fjoin%2F{TOKEN}%2F", "/sign-in/?next=%2Fjoin%2F…"),
        (f"Authorization: Bearer {TOKEN}", "Authorization: Bearer …"),
        (f"/api/v1/?token=elicit_{TOKEN}", "/api/v1/?token=elicit_…"),
        (f"redis://:{TOKEN}@redis:6379/0", "redis://:…@redis:6379/0"),
        ("http://localhost:8000/studies/", "http://localhost:8000/studies/"),
    ],
)
def test_no_logger_repeats_a_secret_in_a_message_or_a_traceback(caplog, line, logged):
    try:
        raise ValueError(line)
    except ValueError:
        logging.getLogger("waitress").exception("While serving %s", line)
    assert caplog.messages == [f"While serving {logged}"]
    assert f"ValueError: {logged}" in caplog.text
    assert TOKEN not in caplog.text


def health(client):
    cache.clear()
    response = client.get("/healthz")
    assert response.status_code == 200
    return text(response)


def test_health_names_overdue_analyses_and_a_full_or_missing_data_folder(
    cast, client, settings, monkeypatch, tmp_path
):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=10**9))
    cast.run_round()
    cast.score()
    Analysis.objects.update(status="running", lease_until=timezone.now() + timedelta(minutes=1))
    assert health(client) == "ok\n"
    Analysis.objects.update(lease_until=timezone.now())
    assert health(client).startswith("degraded\nanalyses: 1 overdue")
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=12 * 10**6))
    assert "only 12 MB free" in health(client)
    settings.DATA_DIR = tmp_path / "gone"
    assert "data folder: It is missing" in health(client)


def test_polling_health_costs_no_query(db, client, django_assert_num_queries, monkeypatch):
    monkeypatch.setattr("elicit.home.health.FRESH_SECONDS", 3600)
    first = health(client)
    with django_assert_num_queries(0):
        assert text(client.get("/healthz")) == first
    cache.clear()
