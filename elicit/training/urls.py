from django.urls import path

from elicit.training import views

urlpatterns = [
    path("expert/<slug:expert>/practice/", views.primer, name="primer"),
    path("expert/<slug:expert>/practice/<int:position>/", views.question, name="practice"),
    path(
        "expert/<slug:expert>/practice/<int:position>/playback/",
        views.play_back,
        name="practice_playback",
    ),
    path("studies/<slug:study>/primer/", views.primer_for_the_room, name="primer_preview"),
]
