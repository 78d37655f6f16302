"""Readers of a reveal share the work, but neither each other's view nor a stale one."""

import re
from dataclasses import replace

import pytest
from django.urls import reverse

from elicit.accounts.links import revoke_links
from elicit.charts.ranges import Range, range_graph
from elicit.judgments.answers import redact_rationale
from tests.cast import ANSWERS, text


@pytest.fixture
def readers(cast):
    cast.use("nominal")
    cast.open()
    for expert, answers in zip(cast.experts, ANSWERS, strict=True):
        cast.submit(expert, answers, rationale=f"Reason <of> {expert.number}")
    cast.advance()
    return [(cast.client(e), reverse("stage", args=[e.key, 2])) for e in cast.experts]


def test_each_reader_finds_their_own_answer_marked_and_no_other(readers):
    for (client, url), own, other in zip(readers * 2, (4, 9, 4, 9), (9, 4, 9, 4), strict=True):
        page = client.get(url).content.decode()
        [marked] = re.findall(r'<li class="own">.*?</li>', page, re.DOTALL)
        assert f"Reason &lt;of&gt; {own}" in marked
        assert set(re.findall(r">(You|Expert \d)</text>", page)) == {"You", f"Expert {other}"}


def test_a_redaction_and_a_revocation_hold_on_the_next_request(cast, readers):
    client, url = readers[0]
    assert "Reason <of> 9" in text(client.get(url))
    judgment = cast.experts[1].submissions.get().judgments.get(question__position=1)
    redact_rationale(cast.facilitator, judgment, "It names somebody")
    assert "Reason <of> 9" not in text(client.get(url))
    revoke_links(cast.facilitator, cast.experts[0])
    assert client.get(url).status_code == 404


def test_a_redaction_holds_at_once_in_another_exercise_that_repeats_the_words(cast, readers):
    client, url = readers[0]
    cast.use("nominal")
    cast.open()
    again = cast.submit(cast.experts[1], ANSWERS[1], rationale="Reason <of> 9")
    assert "Reason <of> 9" in text(client.get(url))
    redact_rationale(cast.experts[1], again.judgments.get(question__position=1), "A mistake")
    assert "Reason <of> 9" not in text(client.get(url))


def test_a_number_too_large_for_the_database_names_nothing(cast, readers):
    client, expert = readers[0][0], cast.experts[0]
    for numbers in (10**30, 1, 1), (2, 10**30, 1), (2, 1, 10**30):
        assert client.post(reverse("answer:save", args=[expert.key, *numbers])).status_code == 404


def test_a_reader_whose_answer_lies_off_the_common_axis_gets_a_chart_that_holds_it():
    rows = [Range(f"Expert {n}", {0.05: 1 + n, 0.5: 2 + n, 0.95: 3 + n}) for n in range(9)]
    far = {0.05: 900, 0.5: 950, 0.95: 1000}
    common = range_graph("Answers", [[*rows, Range("Expert 9", far)]], log=False)
    assert common.with_row(9, Range("You", far, "accent")) is None
    own = common.with_row(2, replace(rows[2], label="You", look="accent")).inline()
    assert re.findall(r">(You|Expert [123])<", own) == ["Expert 1", "You", "Expert 3"]
    assert "You" not in common.inline()
