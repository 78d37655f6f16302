from elicit.lifecycle.copying import Wanted, copy_study
from elicit.review.guarding import erase_member
from elicit.studies.members import Person, add_staff, edit_member, join_as_staff
from elicit.studies.models import Role
from elicit.studies.namesakes import namesakes
from tests.cast import text


def copy_of(actor, expert):
    owner = copy_study(actor, Wanted(title="Again", with_experts=True))
    return owner, owner.study.members.get(identity__name=expert.identity.name)


def test_the_copy_page_says_that_erasure_does_not_reach_across(cast):
    page = cast.client(cast.facilitator).get(cast.url("study_copy"))
    assert "Erasing a name in one study does not erase it in the other" in text(page)


def test_a_person_is_found_both_ways_by_name_or_address_until_erased(cast):
    staff, expert = cast.facilitator, cast.experts[0]
    owner, twin = copy_of(staff, expert)
    assert (namesakes(staff, expert), namesakes(owner, twin)) == ([twin], [expert])
    edit_member(owner, twin, Person("Married name", "A@example.org"))
    assert namesakes(staff, expert) == [twin]
    erase_member(owner, twin)
    assert namesakes(staff, expert) == []


def test_nothing_is_told_of_a_study_whose_names_the_viewer_may_not_see(cast):
    staff, expert = cast.facilitator, cast.experts[0]
    owner, _ = copy_of(cast.colleague, expert)
    assert namesakes(staff, expert) == []
    join_as_staff(add_staff(owner, Person("Guest"), Role.REVIEWER), staff.user)
    assert namesakes(staff, expert) == []
