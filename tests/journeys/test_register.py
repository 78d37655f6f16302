"""A Cooke-weighted HEP is updated with counts, adopted and exported."""

import csv
from xml.etree import ElementTree

import pytest

from tests.journeys.steps import answer_all, join, press, see, sign_in, start_study
from tests.methods.plain_bayes import plain_update
from tests.methods.plain_model import PlainModel

VARIABLES = """code\tquestion\trole\tscale\tvalue
ACK\tHow long does it take to acknowledge an alarm?\tseed\tuni\t14
WALK\tHow long is the walk to the pump house?\tseed\tlog\t8
MISS\tHow likely is the crew to miss the alarm?\tquery\thep\t
"""
ITEMS = [(False, 14, None), (True, 8, None), (True, None, 1)]
ANSWERS = {
    "Synthetic A": [(5, 12, 30), (4, 9, 16), (3e-4, 3e-3, 0.02)],
    "Synthetic B": [(10, 15, 19), (5, 6, 7), (1e-3, 0.01, 0.2)],
}


def export(page, name):
    with page.expect_download() as started:
        press(page, f"Export {name}")
    return started.value.path()


def test_from_the_experts_answers_to_the_risk_model(site, device):
    page = device()
    sign_in(page, site)
    links = start_study(page, VARIABLES, ANSWERS)
    for name, answers in ANSWERS.items():
        expert = device()
        join(expert, links[name])
        answer_all(expert, answers)
        press(expert, "Submit answers")
        see(expert, "Your answers are submitted")
    see(page, "2 of 2 submitted")
    for action in ("Close the round", "Overview", "Score the round", "Score"):
        press(page, action)
    see(page, "Calibration rests on only 2 seeds")

    press(page, "HEP register")
    press(page, "MISS")
    press(page, "Update with counts")
    estimate, factor = (
        float(page.get_by_label(name).input_value()) for name in ("Estimate", "Error factor")
    )
    plain = PlainModel(ITEMS, list(ANSWERS.values()))
    low, median, high = plain.in_units(plain.pool("global", plain.best_alpha("global")))[2]
    assert (estimate, factor) == pytest.approx((median, (high / low) ** 0.5), rel=5e-3)
    page.get_by_label("Failures").fill("30")
    page.get_by_label("Trials").fill("25")
    page.get_by_label("Source of the counts").fill("Simulator drills")
    press(page, "Update")
    see(page, "There cannot be more failures than trials")
    page.get_by_label("Failures").fill("1")
    press(page, "Update")
    page.get_by_text("Without the judgment the median would be").first.wait_for(timeout=90_000)

    press(page, "MISS")
    press(page, "Adopt Simulator evidence (2)")
    page.get_by_label("Reason").fill("It holds both the panel's judgment and our drills.")
    press(page, "Adopt")
    see(page, "The adopted HEP has a mean of")
    press(page, "Go to the exports")

    with export(page, "CSV").open(encoding="utf-8-sig", newline="") as file:
        [row] = csv.DictReader(file)
    found = [float(row[name]) for name in ("mean", "p05", "median", "p95")]
    assert found == pytest.approx(plain_update([(1, 25, estimate, factor)], of_row=0), rel=5e-3)
    assert export(page, "XLSX").read_bytes().startswith(b"PK")
    [event] = ElementTree.parse(export(page, "Open-PSA XML")).iter("define-basic-event")
    assert (event.get("name"), event[-1].tag) == ("MISS", "histogram")
