from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.db import OperationalError
from django.utils import timezone

from elicit.studies.members import Person, edit_member
from elicit.studies.variables import Known, set_known_values
from scoring import registry, tasks
from scoring.analyses import cancel_analysis, stale_reasons
from scoring.models import Analysis
from tests.cast import text
from tests.processes import wait_until


@pytest.fixture
def queued(cast, monkeypatch):
    """An analysis whose message never arrived."""
    monkeypatch.setattr("scoring.analyses.dispatch", lambda analysis_id: None)
    cast.run_round()
    return cast.score()


def expire_lease(**fields):
    Analysis.objects.update(lease_until=timezone.now() - timedelta(seconds=1), **fields)


def calculate_with(monkeypatch, calculate):
    method = registry.method_named("classical")
    method = replace(method, scoring=replace(method.scoring, calculate=calculate))
    monkeypatch.setitem(registry._methods, "classical", method)


def test_a_task_delivered_twice_runs_once(cast, queued):
    tasks.run_analysis.apply((queued.pk,))
    tasks.run_analysis.apply((queued.pk,))
    assert Analysis.objects.values_list("status", "attempts").get() == ("done", 1)
    assert cast.actions().count("analysis.done") == 1


@pytest.mark.parametrize("status", ["queued", "running"])
def test_a_poll_dispatches_again_only_once_the_lease_has_run_out(cast, queued, status):
    client, url = cast.client(cast.facilitator), cast.url("analysis_status", 1)
    Analysis.objects.update(status=status)
    assert "HX-Refresh" not in client.get(url)
    expire_lease()
    assert client.get(url)["HX-Refresh"] == "true"
    assert Analysis.objects.get().status == "done"


def test_work_that_keeps_killing_its_worker_is_given_up(queued):
    expire_lease(status="running", attempts=3)
    tasks.resume_overdue()
    assert "interrupted 3 times" in Analysis.objects.get(status="failed").error


@pytest.mark.parametrize("interruption", ["cancelled", "running"])
def test_a_cancelled_or_superseded_worker_writes_nothing(cast, queued, monkeypatch, interruption):
    real = queued.scoring.calculate

    def interrupted(*arguments):
        if interruption == "cancelled":
            cancel_analysis(cast.facilitator, queued)
        else:
            Analysis.objects.update(attempts=2)
        return real(*arguments)

    calculate_with(monkeypatch, interrupted)
    tasks.run_analysis(queued.pk)
    assert Analysis.objects.values_list("status", "stored_result").get() == (interruption, None)


def test_settings_that_cannot_work_fail_in_words(cast):
    cast.run_round()
    cast.score(alpha=0.999)
    page = cast.client(cast.facilitator).get(cast.url("analysis", 1))
    assert "No expert reaches the cutoff 0.999" in text(page)


def test_a_fault_of_ours_is_owned_and_its_detail_kept_from_the_page(queued, monkeypatch):
    calculate_with(monkeypatch, lambda *arguments: {}["secret"])
    tasks.run_analysis(queued.pk)
    assert Analysis.objects.get().error.startswith("Elicit met a fault of its own.")


def test_a_result_depends_on_its_frozen_input_alone(cast, queued):
    set_known_values(cast.facilitator, {cast.variables[1]: Known(400)})
    tasks.run_analysis(queued.pk)
    assert Analysis.objects.get().result.chosen.ranges[1] == pytest.approx((9**-0.1, 9**1.1))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda cast: cast.open(), None),
        (lambda cast: cast.run_round(), "Round 2 has closed"),
        (
            lambda cast: set_known_values(cast.facilitator, {cast.variables[1]: Known(5)}),
            "the true value of S2",
        ),
        (
            lambda cast: edit_member(cast.facilitator, cast.experts[0], Person("A")),
            "details or groups",
        ),
    ],
)
def test_newer_input_marks_a_result_stale_and_leaves_it_alone(cast, change, reason):
    cast.run_round()
    before = cast.score().stored_result
    change(cast)
    analysis = Analysis.objects.get()
    found = stale_reasons([analysis]).get(1)
    assert reason in found if reason else found is None
    assert analysis.stored_result == before


def test_the_health_check_sends_lost_work_again(client, queued):
    cache.clear()
    expire_lease()
    client.get("/healthz")
    assert Analysis.objects.get().status == "done"


@pytest.mark.django_db(transaction=True)
def test_a_calculation_that_reports_nothing_keeps_its_lease(queued, monkeypatch):
    real, leases = queued.scoring.calculate, set()

    def was_renewed():
        with suppress(OperationalError):  # In memory, SQLite refuses a read during a write.
            leases.add(Analysis.objects.get().lease_until)
        return len(leases) > 1

    def silent(given, settings, progress):
        was_renewed()
        tasks.LEASE = timedelta(seconds=45)  # So no further renewal meets the result's writing.
        wait_until(was_renewed, "a new lease")
        return real(given, settings, lambda *_: None)

    monkeypatch.setattr(tasks, "LEASE", timedelta(seconds=1))
    calculate_with(monkeypatch, silent)
    tasks.run_analysis.apply((queued.pk,))
    assert Analysis.objects.values_list("status", "attempts").get() == ("done", 1)


@pytest.mark.django_db(transaction=True)
def test_staleness_is_remembered_only_until_the_next_change(cast, django_assert_max_num_queries):
    cast.run_round()
    analysis = cast.score()
    assert stale_reasons([analysis]) == {}
    with django_assert_max_num_queries(2):
        assert stale_reasons([analysis]) == {}
    set_known_values(cast.facilitator, {cast.variables[0]: Known(12.5)})
    assert "the true value of" in stale_reasons([analysis])[1]
