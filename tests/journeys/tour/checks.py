"""What every page must pass: on a desktop in the light, and on a phone in the dark."""

from axe_playwright_python.base import AXE_SCRIPT

from tests.journeys.conftest import DESKTOP, PHONE
from tests.journeys.steps import fits_the_screen

TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# The rules that colours or the screen's width can sway. The others would only repeat themselves.
LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "target-size"]
RUN_AXE = """async (runOnly) => {
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => `${id}, ${nodes.length} times: `
        + nodes.slice(0, 3).map((node) => `${node.html.slice(0, 160)} ${node.failureSummary}`));
}"""
# The account menu would lie over the page, so it is opened by a scene of its own.
UNFOLD = "document.querySelectorAll('details:not(.menu)').forEach((each) => { each.open = true; })"


def prepare(page):
    # As a script of the browser's own, which leaves the page's content security policy in force.
    page.add_init_script(AXE_SCRIPT)


def faults_of(page):
    page.locator("[aria-busy=true]").wait_for(state="detached")
    page.evaluate(UNFOLD)
    faults = []
    for scheme, screen, rules in ("light", DESKTOP, TAGS), ("dark", PHONE, LOOKS):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size(screen)
        found = page.evaluate(RUN_AXE, rules)
        if not fits_the_screen(page):
            found.append("scrolls sideways")
        faults += [f"{scheme}, {screen['width']} px: {fault}" for fault in found]
    return faults


def check(viewer, response):
    address = response.wsgi_request.get_full_path()

    if "Content-Disposition" in response:  # It is opened as the saved file would be.
        del response["Content-Disposition"], response["Content-Security-Policy"]

    def look(page):
        page.set_viewport_size(DESKTOP)
        page.goto(address)
        if hasattr(response, "opening"):
            click, shows = response.opening
            page.locator(click).first.click()
            page.locator(shows).first.wait_for()
            page.mouse.move(0, 0)
        return faults_of(page)

    seen, logged = viewer.visit(look, response.client, response)
    return [f"{address}: {fault}" for fault in seen + logged]
