"""No report below the review level links a name to an answer."""

import pytest

from elicit.review.names import Names, without_numbers
from elicit.studies.members import remove_member
from elicit.studies.models import Identity, Member, Variable
from elicit.text.name_patterns import Finder, phrase
from tests.cast import ANSWERS
from tests.report.reading import PEOPLE, give_names, report, words

TELLING = "As Zelda I saw it at NORTHWIND NUCLEAR. Ask mullerby, am@south.example, of Group B."
PLANTED = ("zelda", "quarrington", "anders", "llerby", "northwind", "southgate")


@pytest.fixture
def named(cast):
    give_names(cast)
    Variable.objects.filter(code="T1").update(code="Anders Müllerby")
    cast.exercise.title = "Interview with Quarrington"
    cast.exercise.save()
    cast.run_round(rationale=TELLING)
    cast.score(weights="equal", group="Group A")
    return cast


def test_below_review_a_name_stands_only_in_the_alphabetical_roster(named):
    for level, format in (("summary", "html"), ("full", "html"), ("personal", "docx")):
        shown = report(named, level, format, expert=named.experts[0])
        assert [shown.lower().count(each) for each in PLANTED] == [1] * len(PLANTED)
        assert "Affiliation Anders Müllerby Southgate Labs Zelda Quarrington Northwind" in words(
            shown
        )
        for secret in ("Group A", "Group B", "south.example", *(e.key for e in named.experts)):
            assert secret not in shown
        assert "one group only" in shown
        assert ("As [withheld] I saw it at [withheld]." in shown) == (level != "summary")


def test_the_review_level_holds_the_key_and_counts_as_a_reviewers_look(named):
    shown = words(report(named, "review", by=named.reviewer))
    assert "Expert 4 Zelda Quarrington zq@north.example Northwind Nuclear Group A Accepted" in shown
    assert TELLING in shown
    assert named.actions()[-2:] == ["names.viewed", "report.downloaded"]
    report(named, "full", by=named.reviewer)
    report(named, "review")
    assert named.actions().count("names.viewed") == 1


def test_an_erased_person_is_not_named_even_for_reviewers(cast):
    give_names(cast)
    Identity.objects.filter(member=cast.experts[0]).update(is_erased=True)
    for level in ("summary", "review"):
        shown = report(cast, level)
        assert not any(each in shown for each in PEOPLE[0])
        assert "1 of them is not named" in shown


def test_a_panel_of_one_has_no_roster(cast):
    give_names(cast)
    remove_member(cast.facilitator, cast.experts[1])
    cast.open()
    cast.submit(cast.experts[0], ANSWERS[0])
    cast.close()
    assert not any(each in report(cast, "full") for each in PEOPLE[0])


def test_a_name_that_is_its_number_stays_off_the_roster(cast):
    Identity.objects.filter(member=cast.experts[0]).update(name="Judge 04", affiliation="Northwind")
    assert "Northwind" not in report(cast, "full")


@pytest.mark.parametrize(
    ("name", "text", "withheld"),
    [
        ("Will O'Hara", "It will fail, says Will.", "It will fail, says [withheld]."),
        ("Ann Lee", "Annual fleet data, lee's note", "Annual fleet data, [withheld]'s note"),
        ("Li Wu", "Dr Wu found a lull", "Dr [withheld] found a lull"),
        ("Eva Berg", "Ask Be\u00adrg or EVA\nBERG", "Ask [withheld] or [withheld]"),
        ("José (Pepe) Ruiz", "Jose\u0301 and Jose", "[withheld] and [withheld]"),
        ("山田 太郎", "私は山田です", "私は[withheld]です"),
        ("A", "A pump trips", "A pump trips"),
    ],
)
def test_how_names_are_found(name, text, withheld):
    names = Names([Identity(name=name, member=Member(number=1))])
    assert names.withhold_in_free_text(text) == withheld


def test_a_summary_counts_experts_in_place_of_numbering_them():
    told = "Expert 4 and Expert 9 left. T1 (expert 2), as did Expert 1, Expert 3 and 7 more."
    assert without_numbers(told) == "2 experts left. T1 (one expert), as did 9 experts."


def test_of_names_that_start_alike_the_longest_is_withheld_whole():
    names = ("Ann Lee", "Ann Lee Park", "Anna Leeds", "Lee-Smith", "Işık Yıldız")
    people = [Identity(name=name, member=Member(number=n)) for n, name in enumerate(names)]
    told = "ann lee park; Ann Lee parks; anna  leeds; Anna Lee; Lee-Smith; IŞIK YILDIZ"
    assert Names(people).withhold(told) == (
        "[withheld]; [withheld] parks; [withheld]; Anna Lee; [withheld]; [withheld]"
    )
    assert Finder([phrase("Lee"), phrase("Lee-Smith", any_case=False)]).replace(
        "Lee-Smith, lee-smith", "X"
    ) == ("X, X-smith")
