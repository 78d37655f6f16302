"""An expert answers each of the five procedures at 360 px, and the HEPs are checked.

The other two experts' answers come on paper, which is quicker than two more browsers.
"""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    download,
    fits_the_screen,
    join,
    prepare_study,
    press,
    see,
    sign_in,
)
from tests.scaling import by_hand
from tests.scaling.by_hand import TEXTS
from tests.scaling.test_paper import EXPECTED, FILES, UTILITY_FILE

NAMES = ["Synthetic A", "Synthetic B", "Synthetic C"]
FACTOR_FILE = ["expert,task,rank"] + [
    f"{name},{factor},{rank}"
    for name in NAMES
    for rank, factor in enumerate(("Time", "Training", "Noise"), 1)
]


def compare_pairs(page):
    def likelier():
        cards = page.locator(".pair:visible button")
        left, right = (by_hand.ORDERS[0].index(text[0]) for text in cards.all_inner_texts())
        return cards, int(right > left)

    see(page, "Pair 1 of 6")
    cards, side = likelier()
    cards.nth(1 - side).click()
    press(page, "Undo")
    for number in range(1, 7):
        see(page, f"Pair {number} of 6")
        cards, side = likelier()
        if number % 2:
            page.keyboard.press(("ArrowLeft", "ArrowRight")[side])
        else:
            cards.nth(side).click()
    see(page, "Every pair is answered")


def put_in_order(page, least_first, *, drag=False):
    """Brings each but the least to the top in turn."""
    rows = page.locator("#order li")
    press(page, "This order is right as it stands")
    for text in least_first[1:]:
        if drag:
            rows.filter(has_text=text).locator(".handle").drag_to(
                rows.first, target_position={"x": 20, "y": 2}
            )
        else:
            page.get_by_role("button", name=f"Move up: {text}").focus()
            for _ in least_first[1:]:
                page.keyboard.press("Enter")
        expect(rows.first).to_contain_text(text)


def rank(page):
    put_in_order(page, [TEXTS[code] for code in by_hand.ORDERS[0]], drag=True)


def estimate(page):
    for text, against in zip(TEXTS.values(), by_hand.ODDS_AGAINST[0], strict=True):
        expect(page.locator("h1")).to_have_text(text)
        box = page.get_by_role("textbox", name="Estimate")
        if against == 1000:
            page.get_by_role("slider").fill("-3")
            expect(box).to_have_value("1:1000")
        else:
            box.fill(f"1:{against}")
        if text != TEXTS["D"]:
            press(page, "Next")


def give_ratios(page):
    first, second, third = by_hand.RATIOS[0]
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


def weigh_and_rate(page):
    ratio, *ratings = by_hand.UTILITY[0]
    page.get_by_role("radio", name="Time").check()
    page.get_by_role("textbox", name="How many times").fill(str(ratio))
    for factor, scores in zip(("Time", "Training"), ratings, strict=True):
        press(page, "Next")
        expect(page.locator("h1")).to_contain_text(factor)
        for code, score in zip(TEXTS, scores, strict=True):
            page.get_by_role("textbox", name=f"Rating: {code}").fill(str(score))


def import_the_others(page, lines):
    paper = "\n".join(line for line in lines if not line.startswith(NAMES[0]))
    paper = paper.replace("b@example.org", NAMES[1]).replace("expert 12", NAMES[2])
    press(page, "import them all")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "paper.csv", "mimeType": "text/csv", "buffer": paper.encode()}
    )
    press(page, "Import")
    see(page, "3 of 3 submitted")


def test_five_procedures(site, device):
    page, phone = device(), device(phone=True)
    sign_in(page, site)
    links = prepare_study(page, by_hand.TASKS, NAMES)
    new_exercise = page.url
    join(phone, links[NAMES[0]])
    home = phone.url
    phone.goto("about:blank")

    def run_round(opening, answer, paper, closing):
        press(page, opening)
        see(page, "0 of 3 submitted")
        phone.goto(home + "start/")
        answer(phone)
        assert fits_the_screen(phone)
        press(phone, "Review")
        press(phone, "Submit answers")
        see(phone, "Your answers are submitted")
        assert fits_the_screen(phone)
        # An open page follows the facilitator by itself, and would race the next visit.
        phone.goto("about:blank")
        import_the_others(page, paper)
        press(page, closing)

    def check(expected):
        press(page, "Score")
        see(page, "the likeliest error is on")
        heps = {row["Task"]: float(row["HEP"]) for row in download(page, "HEPs by task")}
        assert [heps[code] for code in TEXTS] == pytest.approx(expected)
        page.goto(new_exercise)

    procedures = {
        "Paired comparison": (compare_pairs, "paired"),
        "Ranking or rating": (rank, "rating"),
        "Direct estimation": (estimate, "direct"),
        "Indirect estimation": (give_ratios, "indirect"),
    }
    for title, (answer, method) in procedures.items():
        press(page, "Which method?")
        press(page, f"Use {title}")
        page.get_by_role("radio", name="Individual").check()
        press(page, "Create exercise")
        run_round("Open round 1", answer, FILES[method], "Close the round")
        check(EXPECTED[method]())

    page.get_by_role("radio", name="Multiattribute utility").check()
    page.get_by_label("Candidate factors").fill(
        "Noise; Loud; Quiet\nTime; None; Ample\nTraining; None; Drilled"
    )
    page.get_by_label("Factors to keep").fill("2")
    press(page, "Create exercise")
    run_round(
        "Start",
        lambda phone: put_in_order(phone, ["Noise", "Training", "Time"]),
        FACTOR_FILE,
        "Close the ranking",
    )
    run_round("Ask for weights and ratings", weigh_and_rate, UTILITY_FILE, "Close the round")
    check(by_hand.utility())
