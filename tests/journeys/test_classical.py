"""A facilitator and three experts go from an empty database to a dashboard."""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    answer_all,
    create_account,
    download,
    fits_the_screen,
    join,
    press,
    saved,
    see,
    start_study,
    type_values,
)
from tests.methods.plain_model import PlainModel

VARIABLES = """code\tquestion\trole\tscale\tunit\tvalue
ACK\tHow long does it take to acknowledge an alarm?\tseed\tuni\tseconds\t14
WALK\tHow long is the walk to the pump house?\tseed\tlog\tminutes\t8
CALLS\tHow many calls are made in a drill?\tseed\tuni\tcalls\t11
DIESEL\tHow long does a local diesel start take?\tseed\tlog\tminutes\t
MISS\tHow likely is the crew to miss the alarm?\tquery\thep\t\t
RESTORE\tHow long does it take to restore flow?\tquery\tlog\tminutes\t
"""
ITEMS = [
    (False, 14, None),
    (True, 8, None),
    (False, 11, None),
    (True, 17, None),
    (True, None, 1),
    (True, None, None),
]
ANSWERS = {
    "Synthetic A": [
        (5, 12, 30),
        (4, 9, 16),
        (4, 9, 20),
        (8, 20, 40),
        (3e-4, 3e-3, 0.02),
        (10, 25, 60),
    ],
    "Synthetic B": [
        (10, 15, 19),
        (5, 6, 9),
        (8, 12, 14),
        (9, 14, 19),
        (1e-3, 0.01, 0.6),
        (15, 20, 35),
    ],
    "Synthetic C": [(2, 4, 6), (10, 12, 15), (5, 10, 12), (3, 5, 9), (1e-5, 1e-4, 1e-3), None],
}


def test_from_an_empty_database_to_a_checked_dashboard(empty_site, device):
    facilitator = device()
    create_account(facilitator, empty_site)
    see(facilitator, "A classical-model study")
    links = start_study(facilitator, VARIABLES, list(ANSWERS))
    see(facilitator, "0 of 3 submitted")

    # The first expert, on a phone, slips once and writes a probability as odds.
    first = device(phone=True)
    join(first, links["Synthetic A"])
    type_values(first, (5, 40, 30))
    press(first, "Next")
    see(first, "This must be below your high value, 30 seconds.")
    expect(first.get_by_label("Middle value")).to_have_value("40")
    type_values(first, (5, 12, 30))
    first.get_by_label("Your reasoning").fill("Seen on <b>many</b> night shifts")
    see(first, "You give 1 chance in 20 that it exceeds 30 seconds.")
    saved(first)
    assert fits_the_screen(first)
    typed = list(ANSWERS["Synthetic A"])
    typed[4] = ("0,0003", "0.3%", "1 in 50")
    answer_all(first, typed)
    assert fits_the_screen(first)
    press(first, "Submit answers")
    see(first, "Your answers are submitted")
    assert fits_the_screen(first)
    see(facilitator, "1 of 3 submitted")

    # The second submits, then revises.
    second = device()
    join(second, links["Synthetic B"])
    answer_all(second, [(1, 2, 3), *ANSWERS["Synthetic B"][1:]])
    press(second, "Submit answers")
    press(second, "Revise my answers")
    press(second, "Change answer 1")
    type_values(second, ANSWERS["Synthetic B"][0])
    press(second, "My page")
    press(second, "Review and submit")
    press(second, "Submit changes")
    see(second, "Your answers are submitted")

    # The third is interviewed, abstains once, and confirms.
    see(facilitator, "2 of 3 submitted")
    press(facilitator, "Enter in an interview")
    answer_all(facilitator, ANSWERS["Synthetic C"])
    press(facilitator, "Submit answers")
    see(facilitator, "The expert still has to confirm these")
    third = device(phone=True)
    join(third, links["Synthetic C"])
    press(third, "Yes, I confirm them")
    see(third, "These answers now stand as your own")

    press(facilitator, "Overview")
    press(facilitator, "Watch progress")
    see(facilitator, "Interview, confirmed")
    press(facilitator, "Close the round")
    press(facilitator, "Enter seed values")
    facilitator.get_by_label("Value of DIESEL").fill("17")
    press(facilitator, "Save values")
    press(facilitator, "Score")
    see(facilitator, "Calibration rests on only 4 seeds")

    plain = PlainModel(ITEMS, list(ANSWERS.values()))
    pooled = plain.pool("global", plain.best_alpha("global"))
    expected = plain.in_units(pooled)
    rows = download(facilitator, "Pooled quantiles")
    assert [row["Variable"] for row in rows] == ["MISS", "RESTORE"]
    for row, item in zip(rows, (4, 5), strict=True):
        shown = [float(row[level]) for level in ("5%", "50%", "95%")]
        assert shown == pytest.approx(expected[item], rel=1e-9)
    restore = facilitator.get_by_role("row", name="RESTORE").locator("td.num")
    assert [float(text) for text in restore.all_inner_texts()] == [
        float(f"{value:.3g}") for value in expected[5]
    ]

    press(facilitator, "Scores and weights")
    scores = {
        row["Expert"].split(" · ")[-1]: row for row in download(facilitator, "Scores and weights")
    }
    for name, wanted in zip(
        [*ANSWERS, "Decision maker"], [*plain.scores, plain.score(pooled)], strict=True
    ):
        columns = ("Calibration", "Information, seeds", "Information, all")
        assert [float(scores[name][column]) for column in columns] == pytest.approx(
            wanted, rel=1e-9
        )

    press(facilitator, "Answer")
    press(facilitator, "ACK")
    see(facilitator, "Seen on <b>many</b> night shifts")

    # A seed value that changes afterwards marks the result stale, and alters nothing in it.
    dashboard = facilitator.url
    press(facilitator, "Variables")
    press(facilitator, "Edit ACK")
    facilitator.get_by_label("True value").fill("15")
    press(facilitator, "Save")
    expect(facilitator.get_by_role("row", name="ACK").first.locator(".num")).to_have_text("15")
    facilitator.goto(dashboard)
    see(facilitator, "This result is stale")
    see(facilitator, "True value 14")
    press(facilitator, "Record")
    see(facilitator, "holds")
