from django.urls import path

from elicit.lifecycle import views

urlpatterns = [
    path("settings/", views.settings, name="study_settings"),
    path("copy/", views.copy, name="study_copy"),
    path("archive/", views.archive, name="study_archive"),
    path("unarchive/", views.unarchive, name="study_unarchive"),
    path("delete/", views.delete, name="study_delete"),
]
