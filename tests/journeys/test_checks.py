"""A facilitator starts, watches, cancels and reads a long check."""

import math
import random

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import download, press, see, sign_in
from tests.methods import plain_model as plain

SEEDS, SPREADS = 24, (0.3, 0.5, 1, 1, 2, 3)


def test_from_a_refused_request_to_a_verdict(site, device, tmp_path):
    chance = random.Random(1)
    answers = [
        [(m - 1.6 * spread, m, m + 1.6 * spread) for m in (chance.gauss() for _ in range(SEEDS))]
        for spread in SPREADS
    ]
    lines = (
        f"E{e},S{n},uni,0,{a},{b},{c}"
        for e, own in enumerate(answers)
        for n, (a, b, c) in enumerate(own)
    )
    (file := tmp_path / "panel.csv").write_text(
        "\n".join(["expert,variable,scale,realization,q5,q50,q95", *lines])
    )
    page = device()
    sign_in(page, site)
    press(page, "Import a study")
    page.get_by_label("Files").set_input_files(file)
    press(page, "Import")
    press(page, "See the checks")
    see(page, "moves the pool most")

    press(page, "Run a longer check")
    page.get_by_label("Robustness to seeds").check()
    page.get_by_label("Most left out at once").fill("12")
    see(page, "Ask for less")
    page.get_by_label("Out-of-sample validation").check()
    page.get_by_label("Most splits of each size").fill("1e7")
    see(page, f"{2**SEEDS - 2:,} splits of the seeds: roughly".replace(",", "\u202f"))
    press(page, "Start the check")
    see(page, "% done")
    expect(page.get_by_label("Progress")).not_to_have_attribute("value", "0.00")
    press(page, "Cancel")
    see(page, "This analysis was cancelled")

    press(page, "Run another check")
    page.get_by_label("Most splits of each size").fill("300")
    see(page, "A sample of")
    press(page, "Start the check")
    see(page, f"Trained on 19 of {SEEDS} seeds")
    rows = download(page, "Means by training size")
    assert [int(row["Splits"]) for row in rows] == [
        min(math.comb(SEEDS, n), 300) for n in range(1, SEEDS)
    ]
    model = plain.PlainModel([(False, 0, None)] * SEEDS, answers)
    equal = model.pool("equal", 0)
    assert float(rows[0]["Information, equal"]) == pytest.approx(model.score(equal)[1])
    assert float(rows[10]["Combined score, weighted, standard error"]) > 0

    press(page, "analysis 1")
    see(page, "Cancelled")
    see(page, "Out of sample, these weights")
