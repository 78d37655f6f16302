"""What a live page says while the server fails, and when it stops saying it."""

from playwright.sync_api import expect

from tests.journeys.tour.viewer import viewing


def test_a_failed_poll_is_forgotten_and_a_failed_change_is_not(cast):
    cast.open()

    def use_the_console(page):
        trouble, start = page.locator("#trouble"), page.get_by_role("button", name="Start timer")
        page.goto(cast.url("exercise", 1))
        page.route("**/exercises/**", lambda route: route.fulfill(status=503))
        expect(trouble).to_have_text("The server is not answering. This page catches up by itself.")
        page.unroute_all()
        expect(trouble).to_be_hidden()

        page.route("**/timer/", lambda route: route.fulfill(status=503))
        start.click()
        expect(trouble).to_contain_text("That may not have been saved")
        for _ in range(2):  # By the second poll's answer, the first has had its effect.
            page.wait_for_event("response", lambda response: "?state=" in response.url)
        expect(trouble).to_contain_text("That may not have been saved")

        page.unroute_all()
        start.click()
        expect(page.locator(".timer")).to_be_visible()
        expect(trouble).to_be_hidden()

    with viewing() as viewer:
        viewer.visit(use_the_console, cast.client(cast.facilitator))
