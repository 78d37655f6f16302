import pytest

from elicit.studies.access import known_values
from elicit.studies.models import Variable
from elicit.studies.variables import Known, set_known_values
from tests.cast import SEED_VALUE, Cast, text

FORM = {"code": "N", "text": "New?", "role": "seed", "scale": "uniform", "levels": "5, 50, 95"}


def paste(cast, rows):
    return cast.client(cast.facilitator).post(cast.url("variables_paste"), {"rows": rows})


def described(cast):
    known = known_values(cast.facilitator)
    return [
        (
            v.definition,
            v.role,
            v.number in known and (known[v.number].value, known[v.number].source),
        )
        for v in cast.study.variables.all()
    ]


def test_pasting_under_a_header_in_any_order(cast):
    paste(
        cast,
        'Question\tLevels\tCODE\tValue\tScale\r\n"Two\nlines"\t2,5; 50; 97,5\tA\t0,5%\tHEP\r\n',
    )
    added = cast.study.variables.get(code="A")
    assert (added.text, added.role, added.scale) == ("Two\nlines", "seed", "task")
    assert (added.levels, added.known.value) == ([0.025, 0.5, 0.975], 0.005)


def test_pasting_bare_questions_keeps_their_commas(cast):
    paste(cast, "How long, at night?\nHow far?")
    added = cast.study.variables.values_list("code", "text", "role")[3:]
    assert list(added) == [("V1", "How long, at night?", "query"), ("V2", "How far?", "query")]


def test_a_bad_paste_names_every_place_stores_nothing_and_keeps_the_text(cast):
    rows = "A\tFine?\nS1\tTaken?\nB\tZero?\tseed\tlog\t\t0\nC\tOdd?\tguess\tcubic\nD\t\tquery"
    page = text(paste(cast, rows))
    for problem in (
        "Row 2, code: S1 is already used.",
        "Row 3, true value: 0 cannot be placed on a log scale.",
        "Row 4, role: “guess” is not a role.",
        "Row 4, scale: “cubic” is not a scale.",
        "Row 5, question: This field is required.",
    ):
        assert problem in page
    assert rows in page
    assert cast.study.variables.count() == 3


def test_the_download_pastes_back_into_another_study(cast):
    table = cast.client(cast.facilitator).get(cast.url("variables_csv")).content.decode("utf-8-sig")
    other = Cast("Copy")
    other.study.variables.all().delete()
    paste(other, table)
    assert described(other) == described(cast)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"levels": "50, 5"}, "Levels must increase"),
        ({"levels": "0.05 0.5 0.95"}, "Give levels as percentages"),
        ({"lower": "5", "upper": "5"}, "The upper bound must be above 5"),
        ({"scale": "log", "lower": "-1"}, "A log scale has no values below 0"),
        ({"scale": "task", "value": "1"}, "1 is too high: it must be below 1"),
        ({"upper": "10", "value": "12"}, "12 is too high: it must be below 10"),
        ({"value": "1,000"}, "Write 1000 or 1"),
        ({"role": "query", "value": "3"}, "A query has no true value"),
        ({"code": "S1"}, "The code S1 is already used"),
    ],
)
def test_a_bad_variable_is_explained_and_kept_on_screen(cast, change, message):
    page = text(cast.client(cast.facilitator).post(cast.url("variable_add"), {**FORM, **change}))
    assert message in page
    assert "New?" in page
    assert cast.study.variables.count() == 3


def test_reordering_and_deleting_never_reuse_a_number(cast):
    client = cast.client(cast.facilitator)
    client.post(cast.url("variable_move", 2), {"up": ""})
    client.post(cast.url("variable_delete", 3))
    client.post(cast.url("variable_add"), FORM)
    assert list(cast.study.variables.values_list("code", "number")) == [
        ("S2", 2),
        ("S1", 1),
        ("N", 4),
    ]


def test_an_asked_variable_cannot_be_deleted_and_its_round_keeps_the_wording(cast):
    cast.open()
    client = cast.client(cast.facilitator)
    assert "has been put to a panel" in text(
        client.post(cast.url("variable_delete", 1), follow=True)
    )
    client.post(cast.url("variable", 1), {**FORM, "code": "S1", "value": SEED_VALUE})
    assert Variable.objects.get(number=1).text == "New?"
    assert cast.round.questions.first().definition.text == "How many?"


def test_the_values_page_saves_only_what_was_changed_on_it(cast):
    cast.open()
    data = {"value-1": "1", "initial-value-1": "1", "value-2": "6", "initial-value-2": "4.5"}
    client = cast.client(cast.facilitator)
    assert "log scale" in text(client.post(cast.url("variable_values"), {**data, "value-2": "0"}))
    client.post(cast.url("variable_values"), data)
    assert {n: k.value for n, k in known_values(cast.facilitator).items()} == {1: SEED_VALUE, 2: 6}
    assert cast.actions()[-1] == "value.changed"


def test_an_editor_does_not_silently_undo_a_colleague(cast):
    client, url = cast.client(cast.facilitator), cast.url("variable", 2)
    data = {
        **FORM,
        "code": "S2",
        "value": "4.5",
        "seen": client.get(url).context["form"]["seen"].value(),
    }
    set_known_values(cast.colleague, {cast.variables[1]: Known(77)})
    page = client.post(url, data)
    assert "its true value is now 77" in text(page)
    assert known_values(cast.facilitator)[2].value == 77
    client.post(url, {**data, "seen": page.context["form"]["seen"].value()})
    assert known_values(cast.facilitator)[2].value == 4.5


def test_a_paste_never_puts_a_seeds_value_into_its_question(cast):
    paste(cast, "A,How long?,seed,log,min,8")
    assert cast.study.variables.values_list("text", "known__value").get(code="A") == (
        "How long?",
        8,
    )
    assert "starts with a question" in text(paste(cast, "How far?\tmetres"))


def test_an_uncertainty_set_and_a_kind_of_seed_are_pasted(cast):
    rows = "question\trole\tleft_open\tseed_class\nHow far?\tseed\tThe weather\tdomain-prediction"
    cast.client(cast.facilitator).post(cast.url("variables_paste"), {"rows": rows})
    added = cast.study.variables.last()
    assert (added.definition.left_open, added.seed_class) == ("The weather", "domain-prediction")
