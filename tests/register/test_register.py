"""Comparing, adopting, withdrawing and lending HEPs."""

import math

import pytest
from scipy import integrate, stats

from elicit.errors import Refused
from elicit.register.adoptions import borrow_anchor
from elicit.studies.members import remove_member
from elicit.studies.studies import Brief, create_study
from scoring.models import Adoption
from tests.cast import text
from tests.pages import crawl, rows, send


@pytest.fixture
def client(cast):
    cast.run_round()
    cast.score()
    return cast.client(cast.facilitator)


def adopt(cast, client, result="1-0", **changes):
    return send(
        client, f"{cast.url('adopt')}?result={result}", **{"reason": "Best weights", **changes}
    )


def adopted(cast, client):
    return rows(client.get(cast.url("register") + "?download=adopted.csv"))


def test_the_pools_own_distribution_is_adopted_with_a_reason(cast, client):
    assert "This field is required" in text(adopt(cast, client, reason=" "))
    adopt(cast, client)
    [row] = adopted(cast, client)
    pool = cast.study.analyses.get().result.chosen.decision_maker
    assert [float(row[name]) for name in ("p05", "median", "p95")] == pytest.approx(
        pool.quantiles[2]
    )
    curve = pool.curves[2]
    logs = list(map(math.log, curve.values))
    pieces = zip(logs, logs[1:], curve.probabilities, curve.probabilities[1:], strict=False)
    mean = sum((q - p) * integrate.quad(math.exp, a, b)[0] / (b - a) for a, b, p, q in pieces)
    assert float(row["mean"]) == pytest.approx(mean)
    assert cast.actions()[-1] == "hep.adopted"
    assert "Best weights" in crawl(
        cast.client(cast.reviewer), cast.url("register"), cast.url("register")
    )


@pytest.mark.parametrize(
    ("centre", "value", "factor"),
    [("p50", 1e-3, 3), ("mean", 1e-3, 10), ("mean", 0.2, 5), ("p50", 0.2, 5)],
)
def test_a_lognormal_by_its_median_or_its_mean(cast, client, centre, value, factor):
    page = adopt(cast, client, shape="lognormal", centre=centre, value=value, error_factor=factor)
    assert text(page).count("The facilitator's choice") == 2
    [row] = adopted(cast, client)
    assert float(row["mean" if centre == "mean" else "median"]) == pytest.approx(value)
    chosen = Adoption.objects.get().distribution
    assert float(row["error_factor"]) == pytest.approx(factor)
    theirs = stats.lognorm(
        math.log(chosen.error_factor) / stats.norm.ppf(0.95), scale=chosen.median
    )
    assert float(row["mean"]) == pytest.approx(theirs.expect(ub=1, conditional=True), rel=1e-6)
    assert float(row["p95"]) == pytest.approx(theirs.ppf(0.95 * theirs.cdf(1)))


def test_an_impossible_lognormal_is_refused(cast, client):
    assert "that high with that error factor" in text(
        adopt(cast, client, shape="lognormal", centre="mean", value=0.9, error_factor=10)
    )
    assert "A lognormal needs this" in text(adopt(cast, client, shape="lognormal", error_factor=""))
    assert not Adoption.objects.exists()


def test_bounds_that_are_no_percentiles_offer_no_error_factor(cast, client):
    cast.use("individual", "four-step", variables=cast.variables[2:])
    cast.open()
    for expert in cast.experts:
        cast.submit(
            expert, [{"lowest": "0.01", "highest": "0.09", "best": "0.03", "confidence": "80"}]
        )
    cast.close()
    cast.score()
    page = text(client.get(cast.url("register_task", 3)))
    assert all(
        words in page for words in ("5th and 95th percentiles", "range only", "The 2 results")
    )
    assert "its bounds are not percentiles" in (refused := text(adopt(cast, client, "2-0")))
    assert "A lognormal needs this" in refused
    [pair] = rows(client.get(cast.url("register") + "?download=agreement.csv"))
    median = cast.study.analyses.get(number=1).result.chosen.decision_maker.quantiles[2][1]
    assert float(pair["First over second"]) == pytest.approx(median / 0.03)


def test_a_later_run_casts_doubt_and_a_withdrawal_stays_on_the_record(cast, client):
    adopt(cast, client)
    cast.score(weights="equal")
    assert adopted(cast, client)[0]["doubt"] == "Analysis 2 of the same input has run since."
    page = text(send(client, cast.url("adoption_withdraw", 3), reason="Superseded"))
    assert all(words in page for words in ("Nothing is adopted", "Superseded", "Best weights"))
    assert adopted(cast, client) == []


def test_an_adopted_hep_anchors_another_study_of_the_same_person(cast, client):
    adopt(cast, client, shape="lognormal", value="1/500", error_factor=3)
    adoption, reviewer = Adoption.objects.get(), cast.reviewer
    elsewhere = create_study(reviewer.user, Brief(title="Second"))
    url = f"/studies/{elsewhere.study.key}/register/anchor/"
    send(cast.client(reviewer), f"{url}?adoption={cast.study.key}-{adoption.number}")
    anchor = elsewhere.study.variables.get()
    assert (anchor.role, anchor.known.value, anchor.known.error_factor) == ("seed", 0.002, 3)
    assert all(
        part in anchor.known.source
        for part in ("Alarm study", "analysis 1", adoption.event.hash[:16])
    )
    remove_member(cast.facilitator, reviewer)
    assert "None of your other studies" in text(cast.client(elsewhere).get(url))
    with pytest.raises(Refused, match="no longer open to you"):
        borrow_anchor(elsewhere, adoption)
