import io
import re

import docx
import pytest

from elicit.charts.drawing import Drawing
from elicit.examples.stories import STORIES
from elicit.judgments.models import Round
from elicit.register.adoptions import adopt
from elicit.report.compose import issue_report
from elicit.report.document import Grid, Heading, Picture, Writer
from elicit.report.levels import FULL, PERSONAL, SUMMARY
from elicit.report.pictures import as_png
from elicit.review.names import Names
from elicit.review.signing import last_change, sign
from elicit.studies.items import save_item
from elicit.studies.models import Study
from elicit.text.tables import Table
from scoring.analyses import release_feedback, request_check
from scoring.methods.classical import Request
from scoring.methods.distributions import Lognormal
from tests.cast import ANSWERS, SEED_VALUE, text
from tests.examples.making import quick_example
from tests.report.reading import everything_in, report, request_report, words

SEED = (str(SEED_VALUE), "Sealed source")


def test_a_signed_study_is_reported_whole_and_on_the_record(cast):
    cast.run_round(rationale="From the drills")
    adopted = cast.score()
    lognormal = Lognormal(median=0.01, error_factor=3)
    adopt(cast.facilitator, cast.variables[2], adopted, 0, lognormal, reason="It scored best")
    cast.score(weights="item")
    request_check(cast.facilitator, cast.score(weights="equal"), Request(kind="experts"))
    save_item(cast.facilitator, "skipped-dry-run", {"reason": "No time for a dry run"})
    sign(cast.reviewer, "reserved", "Too few seeds", seen=last_change(cast.study))

    shown = report(cast, "full")
    newest = cast.study.events.last()
    assert (newest.action, newest.refs) == ("report.downloaded", {"level": "full"})
    assert newest.hash in shown
    for expected in (
        *SEED,
        f"entry {newest.sequence}",
        "Analysis 1: Global weights",
        "Analysis 3: Equal weights",
        "(analysis 4). The result is",
        "It scored best",
        "From the drills",
        "No time for a dry run",
        "differs from the plan",
        "Too few seeds",
    ):
        assert expected in words(shown)
    assert "Analysis 2: " not in shown
    assert not re.search(r"<script|<link|<img|src=|url\(", shown)


def test_the_summary_holds_no_numbered_answer_score_or_seed_value(cast):
    cast.run_round(rationale="From the drills")
    request_check(cast.facilitator, cast.score(), Request(kind="experts"))
    shown = words(report(cast, "summary"))
    assert "The pooled median is" in shown
    assert not re.search(r"(?i)expert\s\d", shown)
    for secret in (*SEED, "6500", "From the drills", "Scores and weights"):
        assert secret not in shown


def test_open_rounds_secret_rounds_and_sealed_values_stay_out(cast):
    cast.run_round(rationale="Closed reason")
    cast.score()
    cast.open()
    cast.submit(cast.experts[0], [(1, 8765.75, 9000)], rationale="Open reason")
    shown = words(report(cast, "review", by=cast.reviewer))
    assert "Closed reason" in shown
    assert not any(each in shown for each in (*SEED, "8765.75", "Open reason"))

    Study.objects.update(custodian=cast.colleague)
    assert not any(each in words(report(cast, "full")) for each in (*SEED, "Open reason"))

    cast.close()
    Round.objects.filter(number=2).update(is_secret=True)
    assert not any(each in words(report(cast, "review")) for each in ("8765.75", "Open reason"))


def test_a_personal_report_waits_for_the_exercise_and_unseals_nothing(cast):
    expert = cast.experts[1]
    cast.open()
    assert "Choose the expert whom" in text(request_report(cast, "personal"))
    assert "still at work" in text(request_report(cast, "personal", expert=expert))
    assert "report.downloaded" not in cast.actions()

    for each, answers in zip(cast.experts, ANSWERS, strict=True):
        cast.submit(each, answers)
    cast.close()
    analysis = cast.score()
    shown = words(report(cast, "personal", expert=expert))
    assert "you are Expert 9" in shown
    assert "Your weight in the pool of 2 experts" in shown
    assert not any(each in shown for each in SEED)
    release_feedback(cast.facilitator, analysis, unseal=True)
    assert all(each in report(cast, "personal", expert=expert) for each in SEED)


def test_the_word_file_has_real_styles_and_keeps_text_as_text(cast):
    awkward = "<b>bold</b> & \x07bell\x1b\uffff {{ x }}"
    Study.objects.update(title=awkward * 6, purpose=awkward)
    cast.variables[2].text = awkward
    cast.variables[2].save()
    cast.run_round(rationale="one\x0btwo")
    cast.score()
    response = request_report(cast, "full", "docx")
    file = docx.Document(io.BytesIO(response.content))
    styled = [(each.style.name, each.text) for each in file.paragraphs]
    assert ("Heading 1", "Results") in styled
    assert ("Normal", "<b>bold</b> & bell {{ x }}") in styled
    assert ("Quote", "Expert 4, round 1. one\ntwo") in styled
    assert ("Table Caption", "Table 1. The panel") in styled
    assert len(file.inline_shapes) == sum(style == "Caption" for style, _ in styled) > 0
    assert (file.core_properties.author, file.core_properties.last_modified_by) == ("", "")
    assert " PAGE " in everything_in(response)
    assert b"<b>" not in request_report(cast, "full").content


def test_a_wide_table_is_split_with_its_first_column_repeated():
    out = Writer(Names([]), shows_numbers=True)
    out.add(Table.of("Wide", map(str, range(13)), [range(13)]), Table.of("Empty", "ab", []))
    heads = [[each.text for each in grid.head.entries] for grid in out.blocks]
    assert heads == [list("0123456"), ["0", *map(str, range(7, 13))]]


@pytest.mark.parametrize("label", ["Expert", "⁻", "Müller", "β"])
def test_labels_are_drawn_with_no_system_font(label):
    def drawn(words):
        drawing = Drawing("Title", 60, 20)
        drawing.text("label", 0, 10, words)
        return as_png(drawing.inline())

    # The last is a sign that the font lacks, and draws as a box.
    assert drawn(label) not in (drawn(""), drawn("\u1fff"))


@pytest.mark.parametrize("story", STORIES)
def test_every_method_of_the_examples_has_its_words_and_a_chart(cast, monkeypatch, story):
    monkeypatch.setattr("elicit.examples.reliability.story.release_feedback", lambda *given: None)
    facilitator = quick_example(cast.facilitator.user, story)
    blocks = issue_report(facilitator, FULL).blocks
    headings = [each.text for each in blocks if isinstance(each, Heading)]
    assert all(each.method.title in headings for each in facilitator.study.exercises.all())

    summary = issue_report(facilitator, SUMMARY).blocks
    for own in (blocks, summary):
        charted, under = set(), None
        for block in own:
            under = block.text if isinstance(block, Heading) else under
            charted |= {under} if isinstance(block, Picture) else set()
        assert charted >= set(facilitator.study.exercises.values_list("title", flat=True))
    assert not re.search(r"(?i)expert\s\d|\(anchor\)|'Anchor'|Invented for", repr(summary))

    # The anchors are still sealed from the experts.
    personal = issue_report(facilitator, PERSONAL, facilitator.study.members.experts()[0]).blocks
    assert "Anchors" not in {each.caption for each in personal if isinstance(each, Grid)}
    captions = {each.caption for each in blocks if isinstance(each, Grid)}
    assert ("Anchors" in captions) == (story == "reliability")
