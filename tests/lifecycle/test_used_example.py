"""An example in which real experts took part is kept like any study."""

import pytest
from django.urls import reverse

from elicit.bundle.importing import import_bundle
from elicit.errors import Refused
from elicit.examples.stories import STORIES, example_of, on_offer
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.quantiles import Quantiles
from elicit.judgments.models import Submission
from elicit.lifecycle.archiving import archive_study
from elicit.lifecycle.copying import Wanted, copy_study
from elicit.lifecycle.deleting import delete_study
from elicit.studies.members import Person, accept_terms, add_experts, edit_member
from elicit.studies.models import Study, Variable
from elicit.studies.variables import add_variables
from tests.bundle.files import Opened, undone
from tests.cast import account, signed_in, text
from tests.examples.making import bare_example


def answer(owner, expert):
    [variable] = add_variables(owner, [(Variable(code="Q", text="How many?"), None)])
    exercise = create_exercise(owner, Plan(title="Ours", method="classical", experts=[expert]))
    given = {variable.subject: (Quantiles((1, 2, 3)), "")}
    store_round(owner, exercise, {expert: given}, Submission.Origin.IMPORT)


def added(owner):
    answer(owner, add_experts(owner, [Person("Our operator")])[0])


def renamed(owner):
    edit_member(owner, expert := owner.study.members.experts().first(), Person("Our operator"))
    answer(owner, expert)


def consented(owner):
    accept_terms(add_experts(owner, [Person("Our operator")])[0], owner.study.terms_digest)


@pytest.fixture
def owner(db):
    return bare_example(account("Owner"))


@pytest.mark.parametrize("use", [added, renamed, consented])
def test_it_is_archived_and_not_deleted_and_then_offered_anew(owner, use):
    use(owner)
    page = signed_in(owner.user).post(reverse("study_delete", args=[owner.study.key]))
    assert Study.objects.filter(pk=owner.study_id).exists()
    assert "Experts who are not synthetic have taken part" in text(page)
    assert example_of(owner.user, "classical") == owner
    archive_study(owner)
    assert STORIES["classical"] in on_offer(owner.user)


def test_playing_with_it_does_not_keep_it(owner):
    add_experts(owner, [Person("Never invited")])
    answer(owner, owner.study.members.experts().get(identity__name="Synthetic B"))
    archive_study(owner)
    assert STORIES["classical"] not in on_offer(owner.user)
    delete_study(owner)
    assert not Study.objects.exists()


def test_an_import_or_a_copy_of_it_is_kept_too(db):
    with undone():
        added(maker := bare_example(account("Maker")))
        bundle = Opened.of(maker).read()
    importer = import_bundle(account("Importer"), bundle)
    with pytest.raises(Refused, match="not synthetic"):
        delete_study(importer)
    copier = copy_study(bare_example(importer.user), Wanted(title="Copy", with_experts=True))
    answer(copier, copier.study.members.experts().first())
    with pytest.raises(Refused, match="holds submitted answers"):
        delete_study(copier)
