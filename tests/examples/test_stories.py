import html
import re
from xml.etree import ElementTree

from django.urls import reverse

from elicit.examples.stories import STORIES, example_of, on_offer
from elicit.procedure.progress import whole_progress
from elicit.register.adoptions import withdraw
from elicit.register.reading import Register
from elicit.report.rationales import mentions, yet_to_check
from elicit.review.commitments import departures
from elicit.review.signing import obstacles
from elicit.studies.members import Person, add_staff, join_as_staff, remove_member
from elicit.studies.models import Role
from elicit.studies.studies import Brief, edit_study
from elicit.text.display import figure
from scoring.analyses import request_analysis, stale_reasons
from scoring.methods.classical import Settings
from scoring.registry import all_methods
from tests.cast import account, signed_in, text
from tests.examples.making import quick_example

CLASSICAL_METHODS = {"classical", "dependence", "inversion", "four-step"}


def story_on(client, study):
    page = text(client.get(reverse("overview", args=[study.key])))
    return html.unescape(re.search(r'<section class="card story".*?</section>', page, re.S)[0])


def assert_finished_and_told(owner):
    study, client = owner.study, signed_in(owner.user)
    assert set(study.analyses.values_list("status", flat=True)) == {"done"}
    assert not stale_reasons(study.analyses.all())
    assert obstacles(study) + departures(owner) + mentions(owner) + yet_to_check(owner) == []
    steps = whole_progress(owner)
    assert [each.step.name for each in steps if not (each.is_done or each.skip_reason)] == [
        "documentation"
    ]
    assert [words for each in steps for words in each.shortfalls] == []
    assert all(each.identity.name.startswith("Synthetic") for each in study.members.experts())
    story = story_on(client, study)
    links = re.findall(r'href="([^"]+)"', story)
    assert len(links) >= 10
    assert {url: client.get(url).status_code for url in links} == dict.fromkeys(links, 200)
    return story


def test_the_classical_study_runs_from_its_question_to_its_answer(cast):
    owner = quick_example(cast.facilitator.user, "classical")
    story, runs = assert_finished_and_told(owner), owner.study.analyses.filter(parent=None)
    assert set(runs.values_list("method_name", flat=True)) == CLASSICAL_METHODS

    pool = runs.get(method_name="classical")
    place = [item.id for item in pool.input.items].index("RESTORE")
    low, median, high = map(round, pool.result.chosen.decision_maker.quantiles[place])
    assert f"needs about {median} minutes (90% range {low} to {high})" in story
    assert pool.is_released

    # Restated at the pooled medians, an answer must still say what its expert said.
    given = [e for pair in runs.get(method_name="dependence").result.pairs for e in pair.experts]
    assert len(given) >= 9
    assert all(
        each.restated > 0.5 and abs(each.restated - each.probability) < 0.12 for each in given
    )

    request_analysis(owner, pool.round, Settings(weights="equal"))
    assert story_on(signed_in(owner.user), owner.study) == story


def test_the_reliability_study_ends_in_the_register(cast):
    owner = quick_example(cast.facilitator.user, "reliability")
    story, study, client = assert_finished_and_told(owner), owner.study, signed_in(owner.user)
    methods = set(study.exercises.values_list("method_name", flat=True))
    assert methods == {method.name for method in all_methods()} - CLASSICAL_METHODS

    entries = {each.task.code: each for each in Register(owner).entries}
    assert {code: each.adoption.analysis.method_name for code, each in entries.items()} == {
        **dict.fromkeys(["RESET", "CROSS-TIE", "VENT"], "slim"),
        **dict.fromkeys(["CALIBRATE", "REOPEN"], "msf"),
        "SHUT-OFF": "simulator",
    }
    assert not any(each.doubt for each in entries.values())
    # What the reasons claim: the chosen spread takes in every other result.
    for entry in entries.values():
        spread = entry.adoption.summary
        assert all(spread.p05 < each.finding.value < spread.p95 for each in entry.results)
    export = client.get(reverse("register", args=[study.key]), {"download": "adopted.xml"})
    assert len(ElementTree.fromstring(export.content).findall(".//define-basic-event")) == 6

    assert f"a mean of {figure(entries['RESET'].adoption.summary.mean)}" in story
    withdraw(owner, entries["RESET"].task, "Trying it")
    story = story_on(client, study)
    assert "holds 5 adopted HEPs" in story
    assert f"a mean of {figure(entries['VENT'].adoption.summary.mean)}" in story
    for code in entries.keys() - {"RESET"}:
        withdraw(owner, entries[code].task, "Trying it")
    assert "Every adoption has been withdrawn." in story_on(client, study)


def test_an_example_is_offered_while_the_user_has_no_copy_of_their_own(bare):
    user, client = bare.user, signed_in(bare.user)
    edit_study(bare, Brief(title="Renamed"))
    listed = text(client.get(reverse("studies")))
    assert STORIES["reliability"].kind in listed
    assert STORIES["classical"].kind not in listed
    opened = client.post(reverse("example"), {"story": "classical"})
    assert opened.url == reverse("overview", args=[bare.study.key])
    assert example_of(user, "classical") == bare
    assert client.post(reverse("example"), {"story": "other"}).status_code == 400

    guest = add_staff(bare, Person("Guest"), Role.FACILITATOR)
    join_as_staff(guest, account("Guest"))
    assert on_offer(guest.user) == list(STORIES.values())
    remove_member(guest, bare)
    assert on_offer(user) == list(STORIES.values())
