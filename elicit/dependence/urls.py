from django.urls import path

from elicit.dependence import views

urlpatterns = [
    path("pairs/", views.pairs, name="dependence_pairs"),
    path("switch/", views.switch, name="dependence_switch"),
]
