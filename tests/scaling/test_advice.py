import pytest

from tests.cast import text

USUAL = {
    "experts": 10,
    "tasks": 10,
    "anchors": 2,
    "seeds": 0,
    "minutes": 90,
    "size": "unknown",
    "decades": 2,
    "factor": 2,
}
FOUR = ("paired", "rating", "indirect", "direct")


def advise(cast, **situation):
    response = cast.client(cast.facilitator).get(cast.url("which_method"), USUAL | situation)
    return {method.name: advice for method, advice in response.context["advised"]}


@pytest.mark.parametrize(
    ("situation", "first"),
    [
        ({}, FOUR),
        ({"anchors": 0}, ("direct", "classical")),
        ({"anchors": 1}, ("indirect", "direct")),
        ({"experts": 5}, ("indirect", "direct")),
        ({"experts": 5, "can_meet": "on"}, ("indirect", "direct", "slim")),
        ({"tasks": 30, "minutes": 60}, ("rating", "indirect", "direct")),
        ({"circumstances": ["budget", "uneasy", "broad"]}, ("paired", "rating")),
        ({"circumstances": ["one-factor"]}, ("rating",)),
        ({"size": "large"}, ("direct",)),
        ({"tasks": 60, "minutes": 30}, ("rating",)),
        ({"experts": 1, "circumstances": ["uneasy", "broad"]}, ("indirect", "direct")),
        ({"seeds": 10}, ("classical",)),
    ],
)
def test_the_rules_reorder_the_methods(cast, situation, first):
    assert tuple(advise(cast, **situation))[: len(first)] == first


def test_only_missing_anchors_exclude_and_the_judgments_are_counted(cast):
    advice = advise(cast, anchors=1, experts=1, minutes=1)
    assert {name for name, each in advice.items() if each.exclusion} == {
        "paired",
        "rating",
        "utility",
        "slim",
    }
    assert [advice[name].judgments for name in ("paired", "rating", "direct")] == [45, 10, 10]
    assert "24 pairs against 3 standards" in " ".join(advice["paired"].notes)


def test_it_starts_from_the_study_and_explains_bad_input(cast):
    client, url = cast.client(cast.facilitator), cast.url("which_method")
    assert client.get(url).context["form"].cleaned_data["experts"] == 2
    assert "more than the number of tasks" in text(client.get(url, USUAL | {"anchors": 11}))


def test_the_report_and_a_large_panel_are_explained(cast):
    page = text(cast.client(cast.facilitator).get(cast.url("which_method"), USUAL))
    assert "“The report” is NUREG/CR-2743" in page
    assert "10 experts give bounds within a factor of about" in page
