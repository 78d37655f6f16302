"""The exports, read by other programs: SCRAM and openpyxl."""

import io
import math
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from elicit.exchange.formats.open_psa import safe_names
from elicit.register.adoptions import adopt
from elicit.studies.models import Variable
from elicit.studies.variables import add_variables
from scoring.methods import bayes
from scoring.methods.distributions import Lognormal, Tabulated
from tests.needs import program
from tests.pages import rows

AWKWARD = '=HYPERLINK("x") <b> & \x0b "quoted"\nnext line'
CODES = ["1st valve", "a.b", "a b", "x--y-", "Überdruck", "阀门", "A_B"]


def distributions():
    for median in (1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.5):
        yield from (Lognormal(median=median, error_factor=factor) for factor in (1, 1.5, 3, 10, 30))
    for failures, trials in ((0, 4), (0, 50_000), (5, 10)):
        evidence = bayes.Evidence((bayes.Record("A", failures=failures, trials=trials),))
        yield from (
            bayes.analyse(evidence, bayes.Settings(model=m)).hep.curve for m in ("lumped", "stage1")
        )
    yield Tabulated((1e-6, 1e-5, 1e-4, 0.02, 0.3, 1), (0, 0.05, 0.5, 0.55, 0.95, 1))


@pytest.fixture
def exported(cast):
    cast.run_round()
    analysis, chosen = cast.score(), list(distributions())
    codes = [*CODES, *(f"H{n}" for n in range(len(CODES), len(chosen)))]
    tasks = add_variables(
        cast.facilitator,
        [(Variable(code=code, text=AWKWARD, scale="task"), None) for code in codes],
    )
    for task, distribution in zip(tasks, chosen, strict=True):
        adopt(cast.facilitator, task, analysis, 0, distribution, reason=AWKWARD)
    client = cast.client(cast.facilitator)
    return lambda suffix: client.get(f"{cast.url('register')}?download=adopted.{suffix}")


def test_scram_validates_the_export_and_quantifies_a_fault_tree(exported, tmp_path):
    scram, register = program("scram"), rows(exported("csv"))
    means = {row["basic_event"]: float(row["mean"]) for row in register}
    assert {row["exported_as"] for row in register} == {"constant", "lognormal", "histogram"}
    assert max(float(row["export_misfit"]) for row in register) <= 0.05
    events = [f'<basic-event name="{name}"/>' for name in means]
    gates = [
        f'<define-gate name="alone{n}">{event}</define-gate>' for n, event in enumerate(events)
    ]
    logic = f"<or>{events[12]}<and>{events[23]}{events[32]}</and></or>"
    gates.append(f'<define-gate name="top">{logic}</define-gate>')
    tree = f'<define-fault-tree name="tree">{"".join(gates)}</define-fault-tree>'
    (tmp_path / "tree.xml").write_text(f"<opsa-mef>{tree}</opsa-mef>")
    (tmp_path / "heps.xml").write_bytes(exported("xml").content)

    def run(*options):
        done = subprocess.run(
            [scram, *options, "tree.xml", "heps.xml"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    run("--validate")
    report = ElementTree.fromstring(run("--probability", "true"))
    found = {
        each.get("name"): float(each.get("probability")) for each in report.iter("sum-of-products")
    }
    wanted = list(means.values())
    assert [found[f"alone{n}"] for n in range(len(wanted))] == pytest.approx(wanted, rel=0.02)
    assert found["top"] == pytest.approx(
        1 - (1 - wanted[12]) * (1 - wanted[23] * wanted[32]), rel=0.02
    )


def test_the_workbook_holds_numbers_as_numbers_and_text_as_text(exported):
    book, table = load_workbook(io.BytesIO(exported("xlsx").content)), rows(exported("csv"))
    header, *lines = book["Adopted HEPs"].iter_rows()
    cells = [dict(zip((cell.value for cell in header), line, strict=True)) for line in lines]
    assert [row["mean"].value for row in cells] == pytest.approx(
        [float(row["mean"]) for row in table]
    )
    assert (cells[0]["reason"].data_type, cells[0]["reason"].value) == (
        "s",
        AWKWARD.replace("\x0b", " "),
    )
    assert table[0]["reason"].startswith("'=")
    assert cells[2]["mean"].value == pytest.approx(
        1e-5 * math.exp((math.log(3) / 1.6448536) ** 2 / 2)
    )


@given(st.lists(st.text(min_size=1, max_size=6), unique=True))
def test_names_are_valid_and_distinct(codes):
    names = safe_names(codes)
    assert len({name.lower() for name in names}) == len(codes)
    assert all(
        name[0].isalpha() and name.isascii() and not {".", " "} & set(name) for name in names
    )
    assert not any("--" in name or name.endswith("-") for name in names)
