import pytest
from django.urls import reverse

from elicit.errors import Refused
from elicit.judgments import ideas
from tests.cast import text


@pytest.fixture
def group(cast):
    cast.use("ideas", "ideas", prompt="What matters?", votes=2)
    cast.advance()
    for expert, texts in zip(
        cast.experts, (["Noise", "Haste", "Unspoken"], ["Hurry", "Light"]), strict=True
    ):
        for idea in texts:
            post(cast, expert, text=idea)
    return cast


def post(cast, expert, **data):
    return cast.client(expert).post(
        reverse("idea", args=[expert.key, 2]), data, headers={"HX-Request": "true"}
    )


def turn(cast, expert, idea=None):
    key = ideas.own_ideas(expert, cast.exercise).get(text=idea).key if idea else ""
    return post(cast, expert, offer=key, turn=cast.exercise.turns.count())


def seen_by_others(cast):
    pages = [cast.client(cast.facilitator).get(cast.url(name, 2)) for name in ("room", "exercise")]
    pages.append(
        cast.client(cast.experts[1]).get(
            reverse("stage", args=[cast.experts[1].key, 2]), follow=True
        )
    )
    return [text(page) for page in pages]


def share_four(cast):
    first, second = cast.experts
    cast.advance()
    for expert, idea in ((first, "Noise"), (second, "Hurry"), (first, "Haste"), (second, "Light")):
        assert turn(cast, expert, idea).status_code == 204


def ballot(*numbers):
    return [{f"place{place}": str(number) for place, number in enumerate(numbers, 1)}]


def test_an_idea_is_private_until_it_is_offered(group):
    assert not any("Noise" in page for page in seen_by_others(group))
    share_four(group)
    assert all("Noise" in page and "Unspoken" not in page for page in seen_by_others(group))


def test_turns_go_round_until_everybody_has_passed(group):
    first, second = group.experts
    group.advance()
    assert turn(group, second, "Hurry").status_code == 409
    turn(group, first)
    assert post(group, first, offer="", turn=0).status_code == 409
    turn(group, second, "Hurry")
    assert ideas.whose_turn(group.exercise) == first
    group.client(group.facilitator).post(group.url("pass_turn", 2), {"turn": 2})
    turn(group, second)
    assert all("Everybody has passed" in page for page in seen_by_others(group))


def test_a_vote_needs_a_list_and_a_late_idea_is_refused_in_words(group):
    group.advance(2)
    with pytest.raises(Refused, match="at least two ideas"):
        group.advance()
    assert "moved on to “Clarify and merge”" in text(post(group, group.experts[0], text="Late"))


def test_merge_vote_revote_and_adopt(group):
    first, second = group.experts
    leader = group.client(group.facilitator)
    share_four(group)
    group.advance()
    leader.post(group.url("list_idea", 2), {"idea": [2, 3], "text": "Time pressure"})
    assert all("From 2. Hurry" in page for page in seen_by_others(group))

    group.advance()
    with pytest.raises(Refused, match="already in place 1"):
        group.submit(first, ballot(5, 5))
    group.submit(first, ballot(5, 1))
    group.submit(second, ballot(4, 1))
    group.advance(2)
    group.submit(first, ballot(5, 1))
    group.submit(second, ballot(5, 4))
    group.advance()
    assert text(leader.get(group.url("tally_csv", 2))).splitlines()[1:] == [
        "1,Time pressure,4,2,2 2,2,2",
        "2,Noise,1,1,1,1,2",
        "2,Light,1,1,1,2,2",
    ]

    leader.post(group.url("adopt_ideas", 2), {"idea": [5], "factor": ""})
    leader.post(group.url("adopt_ideas", 2), {"idea": [5, 1], "task": ""})
    assert [factor.name for factor in group.study.factors.all()] == ["Time pressure"]
    assert list(group.study.variables.values_list("text", "scale")[3:]) == [("Noise", "task")]
    assert "Time pressure" in text(leader.get(group.url("variables")))
    assert "made idea 5 of “ideas exercise” from 2 and 3" in text(leader.get(group.url("record")))
