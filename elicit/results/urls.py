from django.urls import include, path

from elicit.judgments.urls import ROUND
from elicit.results import feedback, views

in_study = [
    path(ROUND + "score/", views.new, name="analysis_new"),
    path("exercises/<int:exercise>/score/", views.new, name="analysis_new"),
    path("results/", views.listing, name="results"),
    path("results/compare/", views.compare, name="results_compare"),
    path("results/<int:analysis>/", views.detail, name="analysis"),
    path("results/<int:analysis>/feedback/", feedback.release, name="feedback_release"),
    path("results/<int:analysis>/check/", views.new_check, name="check_new"),
    path("results/<int:analysis>/status/", views.status, name="analysis_status"),
    path("results/<int:analysis>/cancel/", views.cancel, name="analysis_cancel"),
    path("results/<int:analysis>.json", views.as_json, name="analysis_json"),
    path("results/<int:analysis>/save/<slug:name>/", views.act, name="analysis_act"),
    path("results/<int:analysis>/<slug:name>.csv", views.table, name="analysis_table"),
    path("results/<int:analysis>/<slug:name>.svg", views.chart, name="analysis_chart"),
    path("results/<int:analysis>/<slug:section>/", views.detail, name="analysis_section"),
]

urlpatterns = [
    path("studies/<slug:study>/", include(in_study)),
    path("expert/<slug:expert>/feedback/<int:analysis>/", feedback.own, name="feedback"),
]
