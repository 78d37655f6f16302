from collections.abc import Callable

from django.urls import URLPattern, URLResolver, include, path

from elicit.judgments.views import answering, exercises, preview, receipts, roster, submissions
from elicit.judgments.views.doors import as_expert, as_interviewer
from elicit.studies.pages import View

ROUND = "exercises/<int:exercise>/rounds/<int:round>/"


def answering_pages(door: Callable[[View], View]) -> list[URLPattern]:
    return [
        path("", door(answering.start), name="start"),
        path("questions/<int:position>/", door(answering.question), name="question"),
        path("questions/<int:position>/save/", door(answering.save), name="save"),
        path("review/", door(answering.review), name="review"),
    ]


previews = [
    path("", preview.welcome, name="preview"),
    path("<int:position>/", preview.question, name="preview_question"),
    path("<int:position>/playback/", preview.play_back, name="preview_playback"),
]

for_staff: list[URLPattern | URLResolver] = [
    path("people/", roster.roster, name="people"),
    path("preview/", include(previews)),
    path("exercises/", exercises.listing, name="exercises"),
    path("exercises/new/", exercises.new, name="exercise_new"),
    path("exercises/<int:exercise>/edit/", exercises.edit, name="exercise_edit"),
    path("exercises/<int:exercise>/preview/", include(previews)),
    path(ROUND, submissions.of_round, name="round"),
    path(
        ROUND + "interview/<slug:person>/", include((answering_pages(as_interviewer), "interview"))
    ),
    path("submissions/<int:submission>/", submissions.detail, name="submission"),
    path("submissions/<int:submission>/redact/<int:position>/", submissions.redact, name="redact"),
]

for_experts: list[URLPattern | URLResolver] = [
    path("receipts/<int:submission>/", receipts.receipt, name="receipt"),
    path(ROUND, include((answering_pages(as_expert), "answer"))),
]

urlpatterns = [
    path("studies/<slug:study>/", include(for_staff)),
    path("expert/<slug:expert>/", include(for_experts)),
]
