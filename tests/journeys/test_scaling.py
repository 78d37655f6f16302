"""Three experts answer each of the five procedures at 360 px, and the HEPs are checked."""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    create_account,
    download,
    fits_the_screen,
    join,
    prepare_study,
    press,
    see,
)
from tests.scaling import by_hand
from tests.scaling.by_hand import TEXTS

NAMES = ["Synthetic A", "Synthetic B", "Synthetic C"]


def compare_pairs(page, seat):
    def likelier():
        cards = page.locator(".pair:visible button")
        left, right = (by_hand.ORDERS[seat].index(text[0]) for text in cards.all_inner_texts())
        return cards, int(right > left)

    see(page, "Pair 1 of 6")
    cards, side = likelier()
    cards.nth(1 - side).click()
    press(page, "Undo")
    for number in range(1, 7):
        see(page, f"Pair {number} of 6")
        cards, side = likelier()
        if seat:
            page.keyboard.press(("ArrowLeft", "ArrowRight")[side])
        else:
            cards.nth(side).click()
    see(page, "Every pair is answered")


def put_in_order(page, least_first, *, drag=False):
    """Brings each to the top in turn."""
    rows = page.locator("#order li")
    press(page, "This order is right as it stands")
    for text in least_first:
        if drag:
            rows.filter(has_text=text).locator(".handle").drag_to(
                rows.first, target_position={"x": 20, "y": 2}
            )
        else:
            page.get_by_role("button", name=f"Move up: {text}").focus()
            for _ in least_first[1:]:
                page.keyboard.press("Enter")
        expect(rows.first).to_contain_text(text)


def rank(page, seat):
    put_in_order(page, [TEXTS[code] for code in by_hand.ORDERS[seat]], drag=seat == 0)


def estimate(page, seat):
    for text, against in zip(TEXTS.values(), by_hand.ODDS_AGAINST[seat], strict=True):
        expect(page.locator("h1")).to_have_text(text)
        box = page.get_by_role("textbox", name="Estimate")
        if against == 1000:
            page.get_by_role("slider").fill("-3")
            expect(box).to_have_value("1:1000")
        else:
            box.fill(f"1:{against}")
        if text != TEXTS["D"]:
            press(page, "Next")


def give_ratios(page, seat):
    first, second, third = by_hand.RATIOS[seat]
    links = {
        "A and B": first,
        "B and C": second,
        "C and D": third,
        "A and C": first * second,
        "B and D": second * third,
    }
    expect(page.locator(".ratio").first).to_be_visible()
    for link in page.locator(".ratio").all():
        box = link.get_by_role("textbox")
        link.get_by_role("radio").last.check()
        box.fill(str(links[box.get_attribute("aria-label")[-7:]]))


def weigh_and_rate(page, seat):
    ratio, *ratings = by_hand.UTILITY[seat]
    page.get_by_role("radio", name="Time").check()
    page.get_by_role("textbox", name="How many times").fill(str(ratio))
    for factor, scores in zip(("Time", "Training"), ratings, strict=True):
        press(page, "Next")
        expect(page.locator("h1")).to_contain_text(factor)
        for code, score in zip(TEXTS, scores, strict=True):
            page.get_by_role("textbox", name=f"Rating: {code}").fill(str(score))


def test_five_procedures(site, device):
    page, phones = device(), [device(phone=True) for _ in NAMES]
    create_account(page, site)
    links = prepare_study(page, by_hand.TASKS, NAMES)
    new_exercise = page.url
    for phone, link in zip(phones, links.values(), strict=True):
        join(phone, link)
    homes = [phone.url for phone in phones]

    def run_round(opening, answer, closing):
        press(page, opening)
        see(page, "0 of 3 submitted")
        for seat, phone in enumerate(phones):
            phone.goto(homes[seat] + "start/")
            answer(phone, seat)
            assert fits_the_screen(phone)
            press(phone, "Review")
            press(phone, "Submit answers")
            see(phone, "Your answers are submitted")
        page.reload()
        press(page, closing)

    def check(expected):
        press(page, "Score")
        see(page, "The likeliest error is on")
        heps = {row["Task"]: float(row["HEP"]) for row in download(page, "HEPs by task")}
        assert [heps[code] for code in TEXTS] == pytest.approx(expected)
        page.goto(new_exercise)

    procedures = {
        "Paired comparison": (compare_pairs, by_hand.paired),
        "Ranking or rating": (rank, by_hand.ranked),
        "Direct estimation": (estimate, by_hand.direct),
        "Indirect estimation": (give_ratios, by_hand.indirect),
    }
    for title, (answer, expected) in procedures.items():
        press(page, "Which method?")
        press(page, f"Use {title}")
        page.get_by_role("radio", name="Individual").check()
        press(page, "Create exercise")
        run_round("Open round 1", answer, "Close the round")
        check(expected())

    page.get_by_role("radio", name="Multiattribute utility").check()
    page.get_by_label("Candidate factors").fill(
        "Noise; Loud; Quiet\nTime; None; Ample\nTraining; None; Drilled"
    )
    page.get_by_label("Factors to keep").fill("2")
    press(page, "Create exercise")
    run_round(
        "Start",
        lambda phone, seat: put_in_order(phone, ["Noise", "Training", "Time"]),
        "Close the ranking",
    )
    run_round("Ask for weights and ratings", weigh_and_rate, "Close the round")
    check(by_hand.utility())
