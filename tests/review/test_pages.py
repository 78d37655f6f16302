from elicit.lifecycle.archiving import archive_study
from elicit.review.comments import add_comment
from tests.cast import text


def test_one_recomputation_leads_to_its_own_verdict(cast):
    cast.run_round()
    cast.score()
    second, client = cast.score(), cast.client(cast.reviewer)
    place = client.post(cast.url("recompute"), {"analysis": second.number}).url
    assert place == f"{cast.url('review')}#result-{second.number}"
    assert f'id="result-{second.number}"' in text(client.get(place))
    assert client.post(cast.url("recompute"), {"all": ""}).url.endswith("#results")


def test_an_archived_study_offers_no_review_that_it_would_refuse(cast):
    cast.run_round()
    cast.score()
    add_comment(cast.reviewer, "Why so wide?")
    client = cast.client(cast.reviewer)

    def offered():
        pages = "".join(text(client.get(cast.url(name))) for name in ("review", "comments"))
        assert "Why so wide?" in pages
        controls = ("Recompute all", "Recompute analysis", "Sign as", "Send the reply", "Add the c")
        return {control in pages for control in controls}

    assert offered() == {True}
    archive_study(cast.facilitator)
    assert offered() == {False}
