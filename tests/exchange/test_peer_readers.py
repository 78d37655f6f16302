"""ANDURYL's, ELICIPY's and elicitr's files."""

import json
import random
import re
import zipfile
from contextlib import suppress
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit.errors import Refused
from elicit.exchange.formats import are_plain_tables, read_quantiles, read_study
from elicit.exchange.importing import import_study
from elicit.text.choices import Choices
from elicit.text.sources import Source
from scoring.methods.classical import Expert, Item, Panel
from scoring.methods.four_step import Answer
from scoring.models import Analysis
from tests.audit.faults import first_fault
from tests.cast import text
from tests.exchange.peer_samples import (
    ANDURYL,
    FIRST,
    FORM,
    OLD_ANDURYL,
    QUESTIONNAIRE,
    SECOND,
    elicipy,
    elicitr,
    submission,
    zipped,
)
from tests.exchange.samples import read
from tests.exchange.test_import import upload
from tests.needs import REFERENCE, reference_data

PEERS = REFERENCE / "peer-files"
A_SEEDS, A_TARGETS = submission("seed", "A"), submission("target", "A")
A_ANSWERS = ((30, 40, 60), (0.01, 10, 20), (35, 45, 55), (1, 5, 30))


def refusal(files, choices=None):
    with pytest.raises(Refused) as caught:
        read(files, choices)
    return str(caught.value)


def notes(study):
    return " ".join(study.notices)


def peer_files(*patterns):
    return {path.name: path.read_bytes() for each in patterns for path in PEERS.glob(each)}


def test_anduryl_json_keeps_levels_bounds_and_names():
    study = read({"s.json": ANDURYL})
    assert study.panel == Panel(
        (
            Item("S", log=True, realization=4, upper=50, overshoot_above=0.2),
            Item("Q", levels=(0.25, 0.75)),
        ),
        (Expert("Synthetic A", ((1, 3, 9), (-1, 2))), Expert("b", ((2, 5, 7), None))),
    )
    assert (study.wordings["S"].question, study.wordings["S"].unit) == ('How {many} ["all"]?', "h")
    assert "a 0.25" in notes(study)


def test_anduryl_json_with_no_version_maps_levels_to_values():
    expected = Panel((Item("S", realization=4),), (Expert("a", ((1, 3, 9),)),))
    assert read({"renamed.txt": OLD_ANDURYL}).panel == expected


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"1.2.2", b"2.0", "has the version '2.0'"),
        (b"[1, 3, 9]", b"[1, 3]", "expert a, item S: it has 2 values for 3 levels"),
        (b"[1, 3, 9]", b"[1, true, 9]", "True in the answer is not a number"),
        (b"[1, 3, 9]", b"[1, 3, 1" + b"0" * 5000 + b"]", "not a number that can be scored"),
        (b"[1, 3, 9]", b"[" * 100_000, "nests more than 20 levels"),
        (b"[1, 3, 9]", b"[1, 3 9]", "line 8, column"),
        (b'"Q": [-1', b'"R": [-1', "R is not among the items"),
        (b'"Q": [-1', b'"S": [-1', "“S” is given twice"),
        (b"LOG", b"lin", "item S: the scale must be uni or log"),
        (b"assessments", b"answers", "is not from ANDURYL"),
    ],
    ids=range(10),
)
def test_bad_json_is_refused_with_its_place(old, new, cause):
    assert cause in refusal({"s.json": ANDURYL.replace(old, new)})


def test_elicipy_answers_find_their_questions_by_title_and_kind():
    files = elicipy(A_TARGETS, A_SEEDS)
    study = read(files)
    assert study.panel == Panel(
        (
            Item("S1", realization=41.5),
            Item("S2", log=True, realization=12),
            Item("T1", lower=0),
            Item("T2", lower=0, upper=100),
        ),
        (Expert("Synthetic A", A_ANSWERS, groups=("Group 1", "Group 3")),),
    )
    assert study.wordings["S1"].question == "Pump head: How high,\nin all?"
    for lost in ("not checked here: T2", "tree is left out: T2", "attachments: T2"):
        assert lost in notes(study)
    extras = {"__MACOSX/._a.csv": b"\0", "images/a&b.png": b"\0", "OUTPUT/w.csv": b"a,b"}
    assert read({"s.zip": zipped(files | extras)}).panel == study.panel
    assert not are_plain_tables([Source(*each) for each in files.items()])


def test_a_language_is_chosen_and_another_fills_its_gaps():
    choices = Choices({"language": "ITA"})
    wordings = read_study([Source("q.csv", QUESTIONNAIRE)], choices).wordings
    assert list(choices.asked["language"].options) == ["ENG", "ITA"]
    assert wordings["S1"].question == "Pump head: Quanto alto?"
    assert wordings["S2"].question.endswith("How many?")


def test_files_pair_by_email_and_the_last_submission_counts():
    later = submission("seed", "A", 9, "1|2|3|4|5|6")
    respelled = submission("target", "Ay", 1, email="A@Example.org")
    study = read(elicipy(later, respelled, A_SEEDS, submission("seed", "B", 2)))
    assert {each.id: each.answers for each in study.panel.experts} == {
        "Synthetic A": ((1, 2, 3), (4, 5, 6), *A_ANSWERS[2:]),
        "Synthetic B": (*A_ANSWERS[:2], None, None),
    }
    assert "Synthetic A sent seed answers 2 times" in notes(study)


@pytest.mark.parametrize("email", ["other@example.org", ""])
def test_what_email_does_not_settle_is_asked(email):
    files = elicipy(A_SEEDS, submission("target", "A", 1, email=email))
    key = f"who:Synthetic A ({email or 'no e-mail'})"
    assert "may be the same person" in refusal(files)
    [joined] = read(files, {key: "Synthetic A (a@example.org)"}).panel.experts
    assert joined.answers == A_ANSWERS
    apart = read(files, {key: "apart"}).panel.experts
    assert [each.id for each in apart] == ["Synthetic A", "Synthetic A (2)"]


def test_repeats_with_no_time_are_asked_about():
    [first], [second] = A_SEEDS.values(), submission("seed", "A", 0, "1|2|3|4|5|6").values()
    files = elicipy({"a.csv": first, "b.csv": second})
    assert "names give no order" in refusal(files)
    chosen = read(files, {"latest:Synthetic A:seed": "a.csv, row 2"})
    assert chosen.panel.experts[0].answers[:2] == A_ANSWERS[:2]


def test_bad_elicipy_files_are_refused_with_their_place():
    assert "Give their questionnaire too" in refusal(A_SEEDS)
    assert "row 2, 50% of S1" in refusal(elicipy(submission("seed", "A", 0, "1|x|3|4|5|6")))
    spoilt = {name: data.replace(b"%ile (", b"%ile <") for name, data in A_SEEDS.items()}
    assert "is not headed as ELICIPY does it" in refusal(elicipy(spoilt))
    renamed = {"questionnaire.csv": QUESTIONNAIRE.replace(b"Leaks", b"Drips")}
    assert "matches no SHORT Q" in refusal(renamed | A_SEEDS)
    assert "row 4, column SCALE" in refusal({"q.csv": QUESTIONNAIRE.replace(b"log", b"ln!")})
    with pytest.raises(Refused, match="questions only"):
        read_quantiles([Source("q.csv", QUESTIONNAIRE)])


def test_a_zip_has_limits(monkeypatch):
    assert "cannot be unpacked" in refusal({"s.zip": zipped(elicipy())[:-30]})
    assert "cannot be unpacked" in refusal({"s.zip": zipped(elicipy(), zipfile.ZIP_BZIP2)})
    assert "holds no table" in refusal({"s.zip": zipped({"inner.zip": zipped(elicipy())})})
    assert "Import a bundle" in refusal({"s.zip": zipped({"manifest.json": b"{}"})})
    assert "may hold 2000 files" in refusal(
        {"s.zip": zipped({f"{n}.csv": "" for n in range(2001)})}
    )
    monkeypatch.setattr("elicit.exchange.formats.archives.LARGEST_UNPACKED", 2**20)
    assert "unpack to 1 MB" in refusal({"s.zip": zipped({"a.csv": bytes(2**20 + 1)})})


def test_a_questionnaire_alone_makes_a_study_with_variables(cast):
    page = upload(cast, {"q.csv": QUESTIONNAIRE.replace(b"41.5", b"")})
    assert "Imported 4 variables" in text(page)
    variables = page.context["study"].variables.values_list("code", "role", "unit", "known__value")
    assert list(variables) == [
        ("S1", "seed", "m", None),
        ("S2", "seed", "n°", 12),
        ("T1", "query", "m", None),
        ("T2", "query", "%", None),
    ]
    assert not Analysis.objects.exists()


def test_elicipy_answers_make_a_scored_study(cast):
    faulty = submission("seed", "B", 1, email="no address")
    upload(cast, {"Pumps.zip": zipped(elicipy(A_SEEDS, A_TARGETS, faulty))})
    run = Analysis.objects.get()
    assert run.study.title == "Pumps"
    assert run.result.chosen.decision_maker.quantiles[3] == pytest.approx((1, 5, 30))
    people = run.study.members.experts().values_list("identity__name", "identity__email")
    assert dict(people) == {"Synthetic A": "a@example.org", "Synthetic B": ""}


def test_elicitr_rounds_become_an_idea_exercise(cast):
    upload(cast, elicitr(FIRST, SECOND))
    run = Analysis.objects.get()
    assert (run.exercise.protocol_name, run.exercise.rounds.count()) == ("idea", 2)
    assert list(run.study.variables.values_list("code", flat=True)) == ["n", "t", "p"]
    t, p = ((each.lower, each.best, each.upper) for each in run.result.means)
    assert t == pytest.approx((13, 17, 22))
    # From 50% to 80%, 0.5 to 0.9 around 0.8 becomes 0.32 to 0.96.
    assert p == pytest.approx(((0.32 + 0.3) / 2, 0.6, (0.96 + 0.5) / 2))
    assert "Round 1: Expert 01 -2, Expert 02 3" in " ".join(run.study.import_notices)
    assert first_fault(run.study) is None


def test_elicitr_blocks_are_found_by_position_and_can_be_mended():
    files = elicitr(FIRST, SECOND, headings=["Who", *(f"Answer {c}" for c in "abcdefgh")])
    study = read(files, {"confidence:var2": "100", "range:var3": "any"})
    assert study.rounds[0]["Expert 01"] == {
        "var2": Answer(lowest=10, highest=30, best=20, confidence=100),
        "var3": Answer(lowest=0.2, highest=0.6, best=0.4, confidence=80),
    }
    assert study.items[2].upper is None
    assert len(read(files, {"block:5": "min max best"}).items) == 4
    assert "var2" not in read(files, {"confidence:var2": "omit"}).rounds[0]["Expert 01"]


def test_named_blocks_may_come_in_any_order_among_other_columns():
    study = read({"r.csv": b",t_best,Remark,name,t_max,t_min\n,2,checked,A,3,1\n"})
    assert study.rounds == ({"A": {"t": Answer(lowest=1, highest=3, best=2, confidence=80)}},)
    assert "not used: Remark" in notes(study)
    assert "no column holds the experts' names" in refusal({"r.csv": b"a_best,b_best\n1,2"})


def test_a_google_form_has_times_repeats_and_decimal_commas():
    assert read({"form.csv": FORM}).rounds == (
        {
            "Expert 01": {"t": Answer(lowest=2, highest=6, best=3, confidence=70)},
            "Expert 02": {"t": Answer(lowest=1.5, highest=4.5, best=2.5, confidence=80)},
        },
    )


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        (b"2;NA;3;70", "row 4, t: it lacks max"),
        (b"2;3;6;70", "row 4, t: the best guess must lie"),
        (b"2;6;3;40", "row 4, t: the confidence must be"),
        (b"3;3;3;70", "row 4, t: the lowest value must be below"),
        (b"2;six;3;70", "row 4, column t_max"),
    ],
)
def test_a_bad_block_is_refused_with_its_place(new, cause):
    assert cause in refusal({"form.csv": FORM.replace(b"2;6;3;70%", new)})


def test_what_elicitr_files_cannot_give():
    assert "categorical" in refusal(
        {"c.csv": b"name,option,category,confidence,estimate\nA,o,c,5,1"}
    )
    points = read({"form.csv": FORM.replace(b"2;6;3", b"3;3;3")}, {"ties": "omit"})
    assert points.rounds[0]["Expert 01"] == {}


@reference_data
def test_the_real_elicipy_files(cast):
    files = peer_files("*.csv")
    assert "quantiles must strictly increase" in refusal(files)
    study = read(files, {"ties": "omit"})
    items, [expert] = study.panel.items, study.panel.experts
    assert [item.id for item in items] == [
        *(f"S{n}" for n in range(1, 15)),
        *(f"T{n}" for n in range(1, 39)),
    ]
    assert items[3] == Item("S4", log=True, realization=837)
    assert items[14] == Item("T1", lower=0, upper=100)
    [path] = PEERS.glob("*_Output.csv")
    cells = path.read_text("utf-8").splitlines()[1].split(",")
    assert expert.answers[0] is None
    assert [q for own in expert.answers[1:14] for q in own] == list(map(float, cells[7:]))
    run = import_study(cast.facilitator.user, "Real", study).analysis
    run.refresh_from_db()
    assert run.result.chosen.effective_seeds == 13


@reference_data
def test_the_real_elicitr_workbook(cast):
    upload(cast, peer_files("*.xlsx"))
    run = Analysis.objects.get()
    second, third = run.result.means
    assert (second.lower, second.best, second.upper) == pytest.approx((14, 97 / 6, 115 / 6))
    assert third.best == pytest.approx(fmean([0.72, 0.72, 0.68, 0.72, 0.75, 0.76]))
    assert [round.submissions.count() for round in run.exercise.rounds.all()] == [6, 6]


GOOD = [
    {"s.json": ANDURYL},
    {"s.json": OLD_ANDURYL},
    {"form.csv": FORM},
    elicipy(A_SEEDS, A_TARGETS, submission("seed", "B", 1)),
    {"s.zip": zipped(elicipy(A_SEEDS))},
]
PIECES = [
    b"",
    b"NaN",
    b"inf",
    b"-1",
    b"0",
    b"1e999",
    b'"',
    b",",
    b";",
    b"\n",
    b"{}",
    b"[]",
    b"\xff",
]
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


def gives_a_result_or_a_refusal(files):
    with suppress(Refused):
        study = read(files)
        assert study.summary
        assert study.preview().lines


@given(st.sampled_from([b"", b'{"', b"PK\x05\x06", QUESTIONNAIRE[:140], FORM[:41]]), st.binary())
def test_any_bytes(start, rest):
    for name in ("s.json", "s.csv", "s.zip"):
        gives_a_result_or_a_refusal({name: start + rest})


@pytest.mark.parametrize("good", GOOD, ids=range(len(GOOD)))
def test_mutations_of_good_files(good):
    chance = random.Random(0)
    for _ in range(100):
        name = chance.choice(list(good))
        words = re.split(rb"([,;:\n\0])", good[name])
        for _ in range(chance.randint(1, 3)):
            words[chance.randrange(len(words))] = chance.choice(chance.choice([PIECES, words]))
        data = b"".join(words)
        if name.endswith(".zip"):
            at = chance.randrange(4, len(good[name]))
            data = good[name][:at] + chance.randbytes(1) + good[name][at + 1 :]
        gives_a_result_or_a_refusal({**good, name: data})


@given(
    st.sampled_from([ANDURYL, OLD_ANDURYL]),
    st.lists(st.integers(0, 9), min_size=1, max_size=4),
    JSON,
)
def test_any_value_anywhere_in_json(good, path, value):
    inner = document = json.loads(good)
    for step in path:
        if isinstance(inner, dict | list) and inner:
            keys = list(inner) if isinstance(inner, dict) else range(len(inner))
            parent, key = inner, keys[step % len(keys)]
            inner = parent[key]
    parent[key] = value
    gives_a_result_or_a_refusal({"s.json": json.dumps(document).encode()})
