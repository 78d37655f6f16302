from scoring.models import Analysis
from tests.cast import text


def test_the_answer_leads_with_its_question_and_links_the_picture_to_it(cast):
    cast.run_round()
    cast.score()
    page = cast.client(cast.facilitator).get(cast.url("analysis", Analysis.objects.get().number))
    first = next(
        each for each in page.context["reading"].queries if each.item.id in page.context["lead"]
    )
    assert page.context["lead"].startswith(f"{first.item.id}: {first.asked.text}")
    assert f'">{first.item.id}</a></h2>' in text(page)
