"""Every kind of page, in a browser: WCAG 2.2 AA by axe, no sideways scroll at 360 px, no console
error, and no request to another host. And an expert who has only a keyboard."""

import pytest
from django.db import transaction
from django.test import Client

from elicit.live.revealed import forget_reveals
from elicit.studies.members import Person, add_experts
from scoring.registry import method_named
from tests.cast import Cast
from tests.journeys.conftest import DESKTOP, PHONE
from tests.journeys.tour import checks, doors, exercises, keyboard, studies
from tests.journeys.tour.coverage import Coverage
from tests.journeys.tour.viewer import viewing
from tests.journeys.tour.walking import novel

SCENES = doors.scenes() | studies.scenes() | exercises.scenes()


@pytest.fixture(scope="module")
def viewer():
    with viewing() as opened:
        opened.visit(checks.prepare)
        yield opened


@pytest.fixture(scope="module")
def checked():
    """The traits of the pages that this process has checked, which no other scene need repeat."""
    return set()


@pytest.fixture(scope="module")
def coverage():
    return Coverage()


@pytest.mark.parametrize("scene", SCENES)
def test_pages(scene, cast, viewer, checked, coverage):
    pages = novel(coverage.follow(scene, SCENES[scene](cast)), checked)
    faults = [fault for page in pages for fault in checks.check(viewer, page)]
    assert not faults, "\n".join(faults)


def test_no_page_is_left_out(cast, coverage):
    """A scene that another process has taken is played here too, with no browser."""
    for scene in SCENES.keys() - coverage.scenes:
        forget_reveals()
        with transaction.atomic():
            for _ in coverage.follow(scene, SCENES[scene](Cast("Second study"))):
                pass
            transaction.set_rollback(True)
    missed = coverage.missed_templates() | coverage.missed_routes()
    assert not missed, "Link to these from some page, or yield them from a scene in tour/."


@pytest.mark.parametrize("screen", [DESKTOP, PHONE], ids=["desktop", "narrow"])
@pytest.mark.parametrize(
    ("method", "options", "answer"),
    [
        ("classical", {}, keyboard.quantiles),
        ("paired", {}, keyboard.pairs),
        ("rating", {}, keyboard.order),
        ("rating", {"grade_by": "rating"}, keyboard.categories),
        ("direct", {}, keyboard.odds),
        ("indirect", {}, keyboard.ratios),
        ("sorting", {}, keyboard.cards),
    ],
)
def test_an_expert_finishes_by_keyboard_alone(method, options, answer, screen, cast, viewer):
    exercises.start(cast, method_named(method), "individual", **options)
    cast.open()
    [newcomer] = add_experts(cast.facilitator, [Person("Synthetic C")], [12])
    link = cast.link(newcomer)

    def finish(page):
        page.set_viewport_size(screen)
        return keyboard.Keyboard(page).finish(link, answer)

    meant, faults = viewer.visit(finish, Client(enforce_csrf_checks=True))
    judgments = newcomer.submissions.get().judgments.order_by("question__position")
    assert [each.value and each.value["data"] for each in judgments] == meant
    assert faults == []
