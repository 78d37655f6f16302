from django.urls import path

from elicit.report import views

urlpatterns = [
    path("studies/<slug:study>/report/", views.report, name="report"),
    path("expert/<slug:expert>/rationales/", views.own_rationales, name="rationales"),
]
