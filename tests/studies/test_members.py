import pytest

from elicit.studies.members import Person, add_experts
from elicit.studies.pasting import read_people
from elicit.text.sources import Source
from tests.cast import text

C, D = Person("Synthetic C", "c@example.org"), Person("Synthetic D", "d@example.org")


@pytest.mark.parametrize(
    ("rows", "people"),
    [
        ("Synthetic C, c@example.org\n\nSynthetic D;d@example.org", [C, D]),
        ("Synthetic C <c@example.org>; Synthetic D <d@example.org>", [C, D]),
        ("E-mail\tName\nc@example.org\tSynthetic C", [C]),
        ("Synthetic C c@example.org", [C]),
        ("c@example.org", [Person("c@example.org", "c@example.org")]),
        (
            "C, Synthetic\t\tPlant\tNight; Operators",
            [Person("C, Synthetic", "", "Plant", ("Night", "Operators"))],
        ),
    ],
)
def test_people_as_they_are_pasted(rows, people):
    assert read_people(Source.pasted(rows)) == people


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "Synthetic C\nSynthetic D, d-at-example",
            "Row 2: “d-at-example” stands where the e-mail belongs",
        ),
        ("Synthetic C\nSynthetic D, A@example.org", "A@example.org is already used in this study"),
    ],
)
def test_one_bad_row_adds_nobody(cast, rows, message):
    page = text(cast.client(cast.facilitator).post(cast.url("experts_add"), {"rows": rows}))
    assert message in page
    assert rows in page
    assert cast.study.members.experts().count() == 2


def test_neither_numbers_nor_the_record_follow_the_roster(cast):
    added = add_experts(cast.facilitator, [Person(f"Synthetic {n}") for n in range(30)])
    numbers = [expert.number for expert in added]
    assert len({*numbers, 4, 9}) == 32
    assert numbers != sorted(numbers)  # By chance once in 30! runs.
    recorded = [event.refs["number"] for event in cast.study.events.filter(action="member.added")]
    assert recorded[2:] == sorted(numbers)


def test_a_removed_expert_loses_access_and_their_answers_stay(cast):
    cast.run_round()
    device, client = cast.client(cast.experts[0]), cast.client(cast.facilitator)
    client.post(cast.url("person_remove", cast.experts[0].key))
    assert device.get(f"/expert/{cast.experts[0].key}/").status_code == 404
    assert [expert.id for expert in cast.score().input.experts] == ["4", "9"]


def test_a_facilitator_cannot_leave_a_study_without_one(cast):
    url = cast.url("person_remove", cast.facilitator.key)
    assert "cannot remove yourself" in text(cast.client(cast.facilitator).post(url, follow=True))
