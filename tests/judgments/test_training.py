import math

import pytest
from django.urls import reverse

from elicit.errors import Refused
from elicit.studies.models import Variable
from elicit.studies.variables import Known, add_variables
from elicit.training.questions import SHIPPED
from tests.cast import entries, text


def test_the_shipped_answers_are_right():
    primes = sum(all(n % d for d in range(2, math.isqrt(n) + 1)) for n in range(2, 10_000))
    computed = [1e6 / 86_400, 1e-4 * 2**20, primes, 1000 * 1.07**40, 6 / 6**5]
    assert [each.value for each in SHIPPED] == pytest.approx(computed, rel=5e-5)


def test_feedback_is_instant_and_the_first_answer_stands(cast):
    expert = cast.experts[0]
    client, url = cast.client(expert), reverse("practice", args=[expert.key, 3])
    assert "1229" not in text(client.get(url))
    assert "must be below" in text(client.post(url, entries((1, 9, 5))))
    assert "above your high value" in text(client.post(url, entries((100, 300, 900)), follow=True))
    assert "above your high value" in text(
        client.post(url, entries((1000, 1229, 2000)), follow=True)
    )
    for position in (1, 2, 4, 5):
        client.post(reverse("practice", args=[expert.key, position]), entries((1e-4, 1e-3, 0.1)))
    summary = text(client.get(reverse("primer", args=[expert.key])))
    assert "1 of 5 fell inside" in summary
    assert "too narrow" in summary
    assert "5 questions" in text(cast.client(cast.facilitator).get(cast.url("people")))


def test_a_studys_own_practice_comes_first_and_never_reaches_a_score(cast):
    expert = cast.experts[0]
    cast.run_round()
    before = cast.score().input_digest
    [practice] = add_variables(
        cast.facilitator, [(Variable(code="P", text="Own?", role="training"), Known(2))]
    )
    client = cast.client(expert)
    assert "Stating your uncertainty" in text(
        client.get(reverse("expert_start", args=[expert.key]), follow=True)
    )
    page = client.post(reverse("practice", args=[expert.key, 1]), entries((1, 2, 3)), follow=True)
    assert "inside your range" in text(page)
    assert cast.score().input_digest == before

    Variable.objects.filter(pk=practice.pk).update(role="seed")
    with pytest.raises(Refused, match="Experts have seen the value of P"):
        cast.open()
