from tests.cast import text


def codes(subsets):
    return [" ".join(subset) for subset in subsets]


def test_a_card_sort_is_clustered_moved_by_hand_and_leads_to_a_session(session):
    cast = session.cast
    cast.use("individual", "sorting")
    cast.advance()
    for expert, piles in zip(cast.experts, ("121212", "313122"), strict=True):
        cast.submit(expert, [session.ratings(piles)])
    cast.advance()
    answers = cast.url("submission", cast.round.submissions.first().number)
    assert "T1: Isolate a transfer line" in text(session.client.get(answers))
    analysis = cast.score(subsets=2)
    assert codes(analysis.result.subsets) == ["GOOD T1 T3", "POOR T2 T4"]

    page = text(
        session.client.post(
            cast.url("analysis_act", analysis.number, "subsets"),
            session.ratings("122222"),
            follow=True,
        )
    )
    assert "after moves by hand" in page
    assert "2 to 8 tasks beside its anchors, and this has 0" in page
    link = page.split('" aria-label="Set up a session for subset 2')[0].rsplit('href="', 1)[1]
    form = session.client.get(link).context["form"]
    assert (form["method"].value(), form["variables"].value()) == (
        "slim",
        [str(t.number) for t in session.tasks[1:]],
    )
    assert "0.50" in session.section(analysis, "distances")


def test_relatedness_is_asked_once_for_each_pair(session):
    cast = session.cast
    cast.use("individual", "sorting", variables=session.tasks[:3], sort_by="pairs")
    cast.advance()
    second, third = (task.subject for task in session.tasks[1:3])
    cast.submit(cast.experts[0], [{second: "1", third: "7"}, {third: "3"}])
    cast.advance()
    result = cast.score(subsets=2).result
    assert result.distances[0] == (0, 1, 0.25)
    assert codes(result.subsets) == ["GOOD T1", "POOR"]
