import pytest
from django.urls import reverse

from elicit.judgments.methods.quantiles import QuantileForm, quantiles_in
from elicit.judgments.models import Draft, Submission
from elicit.studies.definition import Definition
from tests.cast import ANSWERS, entries, text


class Device:
    def __init__(self, cast):
        self.expert, self.client = cast.experts[0], cast.client(cast.experts[0])
        self.round = cast.open()

    def url(self, name, *more):
        return reverse(f"answer:{name}", args=[self.expert.key, 1, self.round.number, *more])

    def save(self, values, version=0, **more):
        return self.client.post(
            self.url("save", 1), {**entries(values), "version": version, **more}
        )

    def submit(self):
        reviewed = self.client.get(self.url("review")).context["reviewed"]
        return self.client.post(self.url("review"), {"reviewed": reviewed}, follow=True)


@pytest.fixture
def device(cast):
    return Device(cast)


@pytest.mark.parametrize(
    ("asked", "values", "field", "message"),
    [
        ({}, (5, 2, 9), "q50", "This must be above your low value, 5."),
        ({}, (5, 6, 4), "q50", "This must be below your high value, 4."),
        (
            {"unit": "kg"},
            (5, 5, 9),
            "q50",
            "your low value, 5 kg. Equal values would claim certainty.",
        ),
        ({"scale": "log"}, (0, 1, 2), "q5", "0 cannot be placed on a log scale."),
        ({"scale": "task"}, (0.1, 0.5, 1), "q95", "1 is too high: it must be below 1."),
        ({"lower": 0, "upper": 100}, (-1, 5, 9), "q5", "−1 is too low: it must be above 0."),
        ({}, (1, "1,000", 5000), "q50", "“1,000” can be read in two ways."),
        ({}, (1, "", 3), "q50", "Give this value too"),
    ],
)
def test_a_bad_answer_names_its_field_and_cause(asked, values, field, message):
    form = QuantileForm(Definition(code="V", text="?", **asked), entries(values))
    assert list(form.errors) == [field]
    assert message in form.errors[field][0]


def test_any_levels_are_asked_from_the_outside_in():
    asked = Definition(code="V", text="?", levels=(0.025, 0.25, 0.5, 0.75, 0.975))
    assert list(QuantileForm(asked, {}).fields) == ["q2_5", "q97_5", "q25", "q75", "q50"]


def test_autosave_keeps_even_a_bad_entry_and_plays_back_a_good_one(cast, device):
    before = cast.actions()
    reply = device.save((5, "abc", 9), rationale="Half a thought").json()
    assert (reply["version"], list(reply["errors"])) == (1, ["q50"])
    page = text(device.client.get(device.url("question", 1)))
    assert 'value="abc"' in page
    assert "Half a thought" in page
    assert "1 chance in 20 that it exceeds 40." in device.save((5, 20, 40), 1).json()["playback"]
    assert cast.actions() == before


def test_two_tabs_cannot_silently_overwrite_each_other(device):
    device.save((1, 2, 3), tab="first", saves=1)
    response = device.save((4, 5, 6), tab="second", saves=1)
    assert (response.status_code, response.json()["newer"]) == (409, 1)
    without_script = device.client.post(
        device.url("question", 1), {**entries((7, 8, 9)), "version": 0}
    )
    assert without_script.context["conflict"]
    assert 'value="8"' in text(without_script)
    assert Draft.objects.get().entries == entries((1, 2, 3))


def test_a_lost_reply_is_no_conflict_and_a_late_request_undoes_nothing(device):
    device.save((1, 2, 3), tab="one", saves=1)
    assert device.save((1, 2, 5), tab="one", saves=3).json()["version"] == 2
    device.save((1, 2, 4), tab="one", saves=2)
    assert Draft.objects.get().entries == entries((1, 2, 5))


def test_revisions_are_appended_and_a_double_click_is_not(cast, device):
    device.save((1, 2, 3))
    receipt = device.submit()
    device.submit()
    device.save((1, 2, 4), 1)
    assert "only once you submit again" in text(device.client.get(device.url("review")))
    device.submit()
    first, second = Submission.objects.all()
    assert [quantiles_in(s.judgments.get().value) for s in (first, second)] == [
        (1, 2, 3),
        (1, 2, 4),
    ]
    assert first.event.hash[:8] in text(receipt)


def test_only_what_was_reviewed_is_submitted(device):
    device.save((1, 2, 3))
    reviewed = device.client.get(device.url("review")).context["reviewed"]
    device.save((1, 2, 4), 1)
    page = device.client.post(device.url("review"), {"reviewed": reviewed}, follow=True)
    assert "changed in another tab" in text(page)
    assert not Submission.objects.exists()


def test_nothing_empty_or_unsound_is_submitted(device):
    assert "Answer at least one question" in text(device.submit())
    device.save((3, 2, 1))
    assert "Question 1. " in text(device.submit())
    assert not Submission.objects.exists()


def test_an_abstention_submits_no_numbers_and_keeps_them_in_the_draft(device):
    device.save((3, 2, 1), abstained="on", rationale="Not my field")
    device.submit()
    judgment = Submission.objects.get().judgments.get()
    assert (judgment.value, judgment.abstained, judgment.rationale) == (None, True, "Not my field")
    assert Draft.objects.get().entries == entries((3, 2, 1))


def test_after_the_close_an_entry_is_refused_and_stays_on_screen(cast, device):
    cast.close()
    assert device.save((1, 2, 3)).status_code == 409
    page = device.client.post(device.url("question", 1), {"version": 0, "rationale": "Too late"})
    assert "This round has closed" in text(page)
    assert "Too late" in text(page)
    assert not Draft.objects.exists()


def test_the_preview_plays_back_and_stores_nothing(cast):
    client = cast.client(cast.facilitator)
    assert "How likely?" in text(client.get(cast.url("preview_question", 3)))
    reply = client.post(cast.url("preview_playback", 3), entries(ANSWERS[0][2])).json()
    assert reply["readings"]["q50"] == "Read as 0.01 (about 1 in 100)"
    assert not Draft.objects.exists()
