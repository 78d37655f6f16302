"""No page makes more queries in a larger study. `./dev bench growth` takes the full sizes."""

from benchmarks._pages import Walk


def test_no_page_makes_more_queries_in_a_larger_study(cast, caplog, monkeypatch):
    # The test client copies every template's context, which would double the time.
    monkeypatch.setattr("django.test.signals.template_rendered.send", lambda **_: None)
    caplog.set_level("ERROR", "django")  # The walk meets many a 403 and 404.
    small, large = (
        {
            name: len(queries)
            for name, _, queries in Walk(*size, "classical", "nominal").tour(brief=True)
        }
        for size in ((3, 4), (4, 6))
    )
    assert (
        {
            "discuss, expert: stage",
            "revise, expert: answer:question",
            "revise, facilitator: exercise",
            "scored, facilitator: api:Submissions",
            "scored, reviewer: api:Result",
            "scored, facilitator: analysis_section section=weights",
            "scored, expert: feedback",
            "scored, download: report level=full",
        }
        <= small.keys()
        <= large.keys()
    )
    assert {name: (n, large[name]) for name, n in small.items() if large[name] > n} == {}
