"""A facilitator, the room display and four experts go through a nominal group's two rounds.

After joining, no page of the room or of an expert is reloaded or sent anywhere by the test.
"""

import pytest
from playwright.sync_api import expect

from tests.journeys.steps import (
    PASSWORD,
    download,
    fits_the_screen,
    join,
    prepare_study,
    press,
    saved,
    see,
    sign_in,
    type_values,
)
from tests.methods.plain_model import PlainModel
from tests.processes import serving

VARIABLES = "RESTORE\tHow long does it take to restore flow?\tquery\tuni\tminutes"
FIRST = {
    "Synthetic A": (5, 11.25, 20),
    "Synthetic B": (15, 22.75, 30),
    "Synthetic C": (20, 33.5, 60),
    "Synthetic D": (30, 47.5, 90),
}
REVISED = {**FIRST, "Synthetic A": (10, 19.5, 35), "Synthetic D": (20, 36.5, 70)}


def submit(page):
    press(page, "Review")
    press(page, "Submit answers")
    see(page, "Your answers are submitted")


def test_two_rounds_in_a_room(site, device):
    facilitator, room = device(), device()
    sign_in(facilitator, site)
    links = prepare_study(facilitator, VARIABLES, list(FIRST))
    facilitator.get_by_role("radio", name="Nominal group").check()
    press(facilitator, "Create exercise")

    room.goto(site.url + facilitator.get_by_role("link", name="Room display").get_attribute("href"))
    room.get_by_label("E-mail").fill("facilitator@example.org")
    room.get_by_label("Password").fill(PASSWORD)
    press(room, "Sign in")
    experts = {name: device(phone=True) for name in FIRST}
    first, second, third, last = experts.values()
    for name, page in experts.items():
        join(page, links[name])
    see(facilitator, "4 here")

    # Round 1. One expert loses the connection while typing.
    press(facilitator, "Start")
    press(facilitator, "Start timer")
    expect(room.get_by_role("timer")).to_contain_text("4:")
    for name, page in experts.items():
        type_values(page, FIRST[name])
        saved(page)
        if page is last:
            page.context.set_offline(True)
        page.get_by_label("Your reasoning").fill(f"Reason {name[-1]}")
        if page is not last:
            submit(page)
    see(last, "Offline")
    see(room, "3 of 4 submitted")
    last.context.set_offline(False)
    saved(last)
    submit(last)
    see(facilitator, "4 of 4 submitted")
    for page in (facilitator, room, second, third, last):
        assert "11.25" not in page.content()
        assert "Reason A" not in page.content()

    press(facilitator, "Reveal the answers")
    for page in (facilitator, room, *experts.values()):
        see(page, "Reason A")
        see(page, "Reason D")
    expect(first.locator("li.own")).to_contain_text("11.25")
    assert "Synthetic" not in room.content()
    assert fits_the_screen(first)

    # A comment that is being typed survives another's arrival, and a restart of the server.
    press(facilitator, "Open the discussion")
    second.get_by_label("Your comment").fill("Half a thought")
    first.get_by_label("Your comment").fill("The valve is stiff in winter")
    press(first, "Post")
    for page in (room, second):
        see(page, "The valve is stiff in winter")
    site.process.kill()
    site.process.wait()
    see(second, "No connection")

    with serving(site.log.parent, port=site.port):
        expect(second.get_by_label("Your comment")).to_have_value("Half a thought")
        press(facilitator, "Ask for revisions")
        see(second, "The group has moved on to Private revision")
        expect(second.get_by_label("Your comment")).to_have_value("Half a thought")
        press(second, "go on")

        # Round 2. The third expert is still typing when it closes.
        for name, page in experts.items():
            expect(page.get_by_label("Middle value")).to_have_value(str(FIRST[name][1]))
            if page is not third:
                type_values(page, REVISED[name])
                submit(page)
        see(facilitator, "3 of 4 submitted")
        third.context.set_offline(True)
        third.get_by_label("Your reasoning").fill("Too late, but not lost")
        press(facilitator, "Close and pool")
        see(facilitator, "Close round 2?")
        facilitator.get_by_role("button", name="Close and pool").dblclick()
        for page in (room, first, last):
            see(page, "2 of 3 who answered again moved their middle value")
        third.context.set_offline(False)
        see(third, "This round has closed")
        expect(third.get_by_label("Your reasoning")).to_have_value("Too late, but not lost")

        press(facilitator, "Finish")
        press(facilitator, "Score the answers")
        press(facilitator, "Score")
        see(facilitator, "Scored on the revised answers of round 2")
        [row] = download(facilitator, "Pooled quantiles")
        expected = PlainModel([(False, None, None)], [[each] for each in REVISED.values()]).pool(
            "equal", 0
        )
        assert [float(row[level]) for level in ("5%", "50%", "95%")] == pytest.approx(expected[0])
        press(facilitator, "Between rounds")
        see(facilitator, "2 of 3 who answered again")
