"""From the experts' answers on dependence to a filtered cobweb plot and a downloaded sample."""

import re
from statistics import fmean

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    answer_all,
    download,
    fits_the_screen,
    join,
    press,
    saved,
    see,
    sign_in,
    start_study,
    type_values,
)

VARIABLES = """code\tquestion\trole\tscale\tleft open
WALK\tHow long is the walk to the pump house?\tquery\tlog\tSnow; darkness
START\tHow long does it take to start the pump?\tquery\tlog\tDarkness; rust
FILL\tHow long does the tank take to fill?\tquery\tuni\tThe valve
"""
# The two share their medians of the pair, so its pooled answer is the mean of theirs.
MARGINALS = {
    "Synthetic A": [(4, 9, 16), (2, 5, 12), (10, 20, 90)],
    "Synthetic B": [(6, 9, 30), (3, 5, 8), (15, 25, 70)],
}


def answer_on_dependence(expert, steps_up):
    see(expert, "in which START is above your middle value of 5.")
    expert.get_by_role("slider").focus()
    for _ in range(steps_up):
        expert.keyboard.press("PageUp")
    see(expert, f"WALK is above yours in {50 + 10 * steps_up} cases of 100")
    expect(expert.locator("#playback circle")).to_have_count(200)
    saved(expert)
    assert fits_the_screen(expert)
    press(expert, "Next")
    expert.get_by_label("It opens").fill("80%")
    expert.get_by_label("It sticks").fill("1 in 5")
    press(expert, "Next")
    for state, values, onward in (
        ("opens", (10, 15, 20), "Next"),
        ("sticks", (50, 70, 90), "Review"),
    ):
        see(expert, f"Suppose: It {state}")
        type_values(expert, values)
        press(expert, onward)
    press(expert, "Submit answers")
    see(expert, "Your answers are submitted")


def test_from_the_experts_answers_to_a_filtered_cobweb_plot_and_a_sample(site, device):
    page = device()
    sign_in(page, site)
    links = start_study(page, VARIABLES, MARGINALS)
    experts = [device(phone=True) for _ in MARGINALS]
    for expert, (name, answers) in zip(experts, MARGINALS.items(), strict=True):
        join(expert, links[name])
        answer_all(expert, answers)
        press(expert, "Submit answers")
        see(expert, "Your answers are submitted")
    see(page, "2 of 2 submitted")
    for action in ("Close the round", "Score"):
        press(page, action)
    see(page, "Pooled")

    press(page, "Exercises")
    press(page, "Set up an exercise")
    page.get_by_role("radio", name=re.compile("^Dependence")).check()
    press(page, "Create exercise")
    press(page, "Pairs and switches")
    page.get_by_label("WALK with START Both leave open: darkness").check()
    press(page, "Add a switch")
    page.get_by_label("Name").fill("VALVE")
    page.get_by_label("Question").fill("Does the valve open?")
    page.get_by_label("States, one per line").fill("It opens\nIt sticks")
    page.get_by_label("FILL").check()
    for action in ("Save the switch", "Save", "Open round 1"):
        press(page, action)
    see(page, "0 of 2 submitted")
    for expert, steps_up in zip(experts, (2, 3), strict=True):
        expert.goto(re.sub(r"(/expert/[^/]+/).*", r"\1start/", expert.url))
        answer_on_dependence(expert, steps_up)
    see(page, "2 of 2 submitted")
    for action in ("Close the round", "Pool"):
        press(page, action)
    see(page, "a moderate rank correlation of 0.63 by the minimum-information copula")

    press(page, "Joint sample")
    see(page, "All 2000 samples")
    page.get_by_label("START: from percentile").fill("50")
    page.get_by_label("WALK: from percentile").fill("50")
    count = page.locator("[data-count]")
    expect(count).to_have_text(re.compile(r"^[678]\d\d "))
    assert int(count.inner_text().split()[0]) / 2000 == pytest.approx(0.75 / 2, abs=0.04)

    rows = download(page, "the sample")
    assert len(rows) == 10_000
    slow = [row for row in rows if float(row["START"]) > 5]
    assert len(slow) / len(rows) == pytest.approx(0.5, abs=0.02)
    assert fmean(float(row["WALK"]) > 9 for row in slow) == pytest.approx(0.75, abs=0.025)
    assert fmean(row["VALVE"] == "It sticks" for row in rows) == pytest.approx(0.2, abs=0.016)
    assert all((float(row["FILL"]) > 30) == (row["VALVE"] == "It sticks") for row in rows)
