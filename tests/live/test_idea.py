import pytest
from django.urls import reverse

from elicit.judgments.methods.four_step import FourStepForm, FourStepQuantileForm
from elicit.studies.definition import Definition
from tests.cast import text

SHARE = Definition(code="V", text="?", lower=0, upper=100)


def steps(*numbers):
    return dict(zip(("lowest", "highest", "best", "confidence"), map(str, numbers), strict=True))


@pytest.mark.parametrize(
    ("form", "numbers", "errors"),
    [
        (FourStepForm, (0, 100, 0, "100%"), []),
        (FourStepForm, (5, 5, 5, 80), ["highest"]),
        (FourStepForm, (5, 9, 10, 80), ["best"]),
        (FourStepForm, (5, 101, 10, 0.8), ["highest", "confidence"]),
        (FourStepQuantileForm, (10, 40, 10, 90), ["best"]),
        (FourStepQuantileForm, (10, 90, 50, 50), ["lowest", "highest"]),
    ],
)
def test_four_step_answers_are_checked_by_field(form, numbers, errors):
    assert list(form(SHARE, steps(*numbers)).errors) == errors


def test_two_rounds_are_stretched_carried_forward_and_averaged(cast):
    cast.enlarge_panel(3)
    cast.use("idea", "four-step", variables=cast.variables[:1])
    cast.advance()
    for expert, numbers in zip(
        cast.experts, [(10, 40, 20, 50), (0, 30, 25, 100), (20, 50, 35, 80)], strict=True
    ):
        cast.submit(expert, [steps(*numbers)])
    cast.advance()
    expert = cast.experts[0]
    page = text(cast.client(expert).get(reverse("stage", args=[expert.key, 2])))
    assert all(shown in page for shown in ("4 to 52", "5 to 29", "Mean", "Your comment"))

    cast.advance()
    cast.submit(expert, [steps(25, 45, 30, 80)])
    cast.advance()
    client = cast.client(cast.facilitator)
    client.post(cast.url("analysis_new", 2, 2), {"level": "80", "basis": "usual"})
    [mean] = cast.study.analyses.get().result.means
    assert (mean.lower, mean.best, mean.upper) == pytest.approx((50 / 3, 30, 124 / 3))
    assert "earlier round stand for Expert 9 and Expert 12" in text(
        client.get(cast.url("analysis", 1))
    )
    detail = client.get(cast.url("analysis_section", 1, "variable"), {"of": "variable-1"})
    assert "Carried from round 1" in text(detail)


def test_for_the_classical_model_the_expert_confirms_the_quantiles(cast):
    expert = cast.experts[0]
    cast.use("idea")
    cast.advance()
    cast.type(expert, [steps(7000, 8000, 7400, 60)])
    client, url = cast.client(expert), reverse("answer:review", args=[expert.key, 2, 1])
    page = client.get(url)
    assert "6800 to 8300" in text(page)
    reviewed = {"reviewed": page.context["reviewed"]}
    assert "Tick the box" in text(client.post(url, reviewed, follow=True))
    client.post(url, {**reviewed, "confirmed": "on"})
    cast.advance()
    assert cast.score().input.experts[0].answers[0] == (6800, 7400, 8300)
