"""What the room display and the members' pages show of a session."""

from django.urls import reverse

from tests.cast import text
from tests.slim.by_hand import TWINS, TWO, indices


def watcher(session):
    expert = session.cast.experts[0]
    phone, stage = session.cast.client(expert), reverse("stage", args=[expert.key, 2])

    def shows(words):
        pages = session.client.get(session.url("room")), phone.get(stage)
        return all(words in text(page) for page in pages)

    return shows


def test_the_room_shows_each_step_and_follows_the_facilitator_back(session):
    shows = watcher(session.start())
    assert shows("differs from the other two")
    assert "nominal-group vote" in text(session.page("factors"))
    session.add(TWINS)
    assert shows("Could a task be good on either")
    session.answer("check-1-2", {"can_differ": "yes", "ideals_unaffected": "yes"})
    session.answer("factors", {}, session.url("slim_enough"))
    assert shows("100 points")
    session.answer("weights", {"factor-1": 100, "factor-2": 40})
    assert shows(f"{indices(TWINS, (100, 40))[2]:.3f}")

    assert 'name="show"' in text(session.page("ratings-1"))
    session.client.post(session.url("step", "ratings-1"), {"show": ""})
    assert shows("Where does each task stand on “Time available”")
    assert shows("is “Little”")
    session.client.post(session.url("step", "indices"), {"show": ""})
    assert shows("Does this ranking match")


def test_a_wide_split_is_flagged_and_stays_in_view(session):
    session.cast.enlarge_panel(4)
    session.start("private-first").answer("factors", {"name": "Time", "low": "No", "high": "Yes"})
    given = ((1, 1), (2, 5), (8, 5), (9, 6))
    session.ask_in_private(*(session.ratings((*own, 3, 3, 3, 3)) for own in given))

    page = session.page("ratings-1")
    assert [field.value() for field in page.context["form"]][:3] == [None, "5", "3"]
    assert "Choose: 2 or 8" in text(page)
    assert text(page).count("Far apart") == 2
    assert watcher(session)("A dot is a member's answer")


def test_a_pool_keeps_the_members_answers_and_their_warnings(session):
    session.start("private-first").up_to_weights(TWO)
    session.client.post(session.url("slim_technique"), {"technique": "lottery"})
    session.ask_in_private(
        {"factor-1": "91.5", "factor-2": "80"}, {"factor-1": "90", "factor-2": "0"}
    )
    session.answer("weights", {"confirm": ""})
    page = session.section(session.calibrate(), "summary")
    for words in ("add up to 171.5%", "91.5%, 80%", "takes all the weight from “Procedures”"):
        assert words in page


def test_advice_on_the_group_comes_before_it_is_agreed(session):
    session.exercise = session.cast.use("consensus", "slim")
    session.cast.advance()
    ticked = {"name": "A", "mode": "range", session.cast.experts[0].key: "operations"}
    assert "human factors or risk assessment" in session.answer("group", {**ticked, "advise": ""})
    assert session.states()["group"] == "due"
