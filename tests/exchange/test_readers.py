import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit.errors import Refused
from scoring.methods.classical import check_panel
from tests.exchange.samples import CSV, DTT, PANEL, RLS, read


def read_csv(text):
    return read({"s.csv": text.encode()})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_both_formats_in_any_encoding_and_line_end(encoding, line_end):
    def saved(text):
        return text.replace("\n", line_end).encode(encoding)

    assert read({"s.csv": saved(CSV)}).panel == PANEL
    excalibur = read({"S.DTT": saved(DTT), "s.rls": saved(RLS)})
    assert excalibur.panel == PANEL
    assert [w.question for w in excalibur.wordings.values()] == [
        "4 logs or more?",
        "",
        "3 questions in one",
    ]


@pytest.mark.parametrize(
    "untidy",
    [
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t"),
        CSV.replace(",", " , "),
        CSV.replace("1200", '"1,200"'),
        CSV.replace(",,,,", ",NA,NA,NA,NA"),
        CSV.replace("Ex 2,Année 2,log,47", "Ex 2,Année 2,,"),
        CSV.replace(
            "expert,variable,scale,realization,q5,", "Expert,VARIABLE,Scale,Realisation,Q05,"
        ),
        "Our study, 2026\n\n" + CSV.replace("\n", ",,\n,,,\n"),
        "\n".join(",".join(reversed(line.split(","))) for line in CSV.splitlines()),
    ],
)
def test_an_untidy_table_reads_like_a_clean_one(untidy):
    assert read_csv(untidy).panel == PANEL


def test_tasks_groups_and_a_targets_own_levels():
    study = read_csv(
        "expert,variable,scale,realization,q5,q25,q50,q95,group\n"
        "A,seed,uni,2,1,2,3,4,Night; Day\nA,miss,hep,,1 in 1000,,1%,0.1\n"
    )
    task, expert = study.panel.items[1], study.panel.experts[0]
    assert (task.log, task.upper, task.levels) == (True, 1, (0.05, 0.5, 0.95))
    assert (expert.answers[1], expert.groups) == ((0.001, 0.01, 0.1), ("Night", "Day"))
    assert study.notices == ("miss is read with the levels 5%, 50% and 95% only.",)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "10,60,1200",
            "10,10,1200",
            r"s.csv, row 3: Expert 01, variable Année 2: the 50% .* equals",
        ),
        ("10,60,1200", "0,60,1200", r"s.csv, row 3: .* must be above 0 on a log scale"),
        ("20,47,90", "20,forty,90", "s.csv, row 6, column q50: “forty” is not a number"),
        (
            "Ex 2,Année 2,log,47",
            "Ex 2,Année 2,log,48",
            "row 6, column realization: .* another value in row 3",
        ),
        ("Ex 2,uni 3", "01,uni 3", "row 7: expert 01 answers uni 3 a second time"),
        ("01,uni 3,uni", "01,uni 3,cubic", "row 4, column scale: “cubic” is not a scale"),
        ("1.5,3,5", "1,5,3,5", "row 2: more cells than the header has"),
        ("Ex 2,uni 3", ",uni 3", "row 7, column expert: the expert is missing"),
        ("expert,", "who,", "row 1: no column for expert"),
        ("q50", "q5", "the column “q5” repeats"),
        ("1.5,3,5", '1.5,3,"5', "Row 2: a quotation mark opens a cell"),
        (CSV, CSV.splitlines()[0] + '\nA,V,uni,,1.125,"2,5",5', "“1.125” can be read in two ways"),
        ("q5,", "q025,", "“q025” is unclear"),
        (CSV, "", "found no header"),
        (CSV, CSV.splitlines()[0], "holds no answers"),
        (CSV, "PK\x03\x04", "cannot be read as an XLSX"),
    ],
)
def test_a_broken_table_names_the_place_and_the_cause(old, new, message):
    with pytest.raises(Refused, match=message):
        read_csv(CSV.replace(old, new))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"s.dtt": DTT.replace("NQ=   3", "NQ=   4")},
            "s.dtt, line 1: the header announces 4 levels",
        ),
        ({"s.dtt": DTT[:-16]}, "s.dtt, line 8: expected .* 3 numbers"),
        (
            {"s.dtt": DTT.replace("6.00000E+0001", "1.00000E+0001")},
            "s.dtt, line 4: Expert 01, .* equals",
        ),
        ({"s.dtt": DTT, "s.rls": RLS.replace("4.700", "-4.70")}, "s.rls, line 2: Variable Année 2"),
        ({"s.dtt": DTT, "s.rls": "nonsense"}, "s.rls, line 1: expected"),
        ({"s.dtt": DTT, "s.rls": "1 other 2.0 UNI"}, "s.rls names none of the variables"),
        ({"s.dtt": DTT.replace("  5.00000E+0000 4", " 4")}, "line 3: the header announces 3"),
        ({"s.dtt": DTT.replace("4 logs", "7.00000E+0000")}, "line 3: the header announces 3"),
        ({"s.rls": RLS}, "Give its .dtt file too"),
        ({"s.dtt": DTT, "s.csv": CSV}, "one study at a time"),
    ],
)
def test_broken_excalibur_files_name_the_place_and_the_cause(files, message):
    with pytest.raises(Refused, match=message):
        read({name: text.encode() for name, text in files.items()})


def test_excalibur_ids_that_hold_numbers_or_collide():
    line = "{:5} {:>8} {:4} {:>14} UNI  1.00000E+0000  2.00000E+0000  3.00000E+0000\n"
    experts = ["Expert 10", "Synthet.", "Synthet."]
    dtt = (
        DTT.splitlines()[0]
        + "\n"
        + "".join(line.format(n, name, 1, "dose 1 log") for n, name in enumerate(experts, 1))
    )
    rls = f"{1:5} {'dose 1 log':>14}  2.50000E+0000 UNI"
    panel = read({"s.dtt": dtt.encode(), "s.rls": rls.encode()}).panel
    assert [(item.id, item.realization) for item in panel.items] == [("dose 1 log", 2.5)]
    assert [expert.id for expert in panel.experts] == ["Expert 10", "Synthet.", "Synthet. (3)"]


@given(
    st.sampled_from(["s.csv", "s.dtt"]),
    st.integers(0, 600),
    st.integers(0, 20),
    st.binary(max_size=6),
)
def test_damage_anywhere_gives_a_sound_panel_or_a_refusal(name, start, length, junk):
    sound = (CSV if name == "s.csv" else DTT).encode()
    try:
        panel = read({name: sound[:start] + junk + sound[start + length :]}).panel
    except Refused:
        return
    check_panel(panel)
    assert panel.experts
