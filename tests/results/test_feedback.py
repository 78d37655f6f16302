import pytest
from django.urls import reverse

from elicit.errors import Refused
from scoring.analyses import release_feedback
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.methods.plain_model import PlainModel
from tests.results.test_dashboard import ITEMS


@pytest.fixture
def scored(cast):
    cast.open()
    cast.submit(cast.experts[0], ANSWERS[0])
    cast.submit(cast.experts[1], [(1, 2, 3), (1, 2, 3), ANSWERS[1][2]])
    cast.close()
    return cast.score(alpha=0)


def feedback(cast, expert):
    return cast.client(expert).get(reverse("feedback", args=[expert.key, 1]))


def test_each_expert_gets_their_own_once_it_is_released(cast, scored):
    steady, narrow = cast.experts
    assert feedback(cast, narrow).status_code == 404
    dashboard = cast.client(cast.facilitator).get(cast.url("analysis", 1))
    assert cast.url("feedback_release", 1) in text(dashboard)
    cast.client(cast.facilitator).post(cast.url("feedback_release", 1))
    assert "Your feedback is ready" in text(cast.client(narrow).get(f"/expert/{narrow.key}/"))

    plain = PlainModel(ITEMS, [ANSWERS[0], [(1, 2, 3), (1, 2, 3), ANSWERS[1][2]]])
    page = text(feedback(cast, steady))
    assert f"Calibration {plain.scores[0][0]:.3f}" in page
    assert "show no tendency" in page
    assert "Overconfident" in text(feedback(cast, narrow))
    assert "How likely?" in page
    assert not any(secret in page for secret in ("How many?", str(SEED_VALUE), "Expert 9"))


def test_unsealing_shows_the_values_and_spends_the_seeds(cast, scored):
    cast.client(cast.facilitator).post(cast.url("feedback_release", 1), {"unseal": "on"})
    assert f"True value {SEED_VALUE}" in text(feedback(cast, cast.experts[0]))
    with pytest.raises(Refused, match="Experts have seen the value of S1 and S2"):
        cast.open()


def test_nothing_is_released_while_the_seeds_are_being_asked(cast, scored):
    cast.use("nominal")
    cast.advance()
    with pytest.raises(Refused, match="Finish “nominal exercise” first"):
        release_feedback(cast.facilitator, scored)
