from django.urls import path

from elicit.evidence import views
from elicit.evidence.simulator.updating import update_hep

urlpatterns = [
    path("", views.listing, name="evidence"),
    path("new/", views.new, name="sheet_new"),
    path("update/", update_hep, name="update_hep"),
    path("<int:sheet>/", views.detail, name="sheet"),
    path("<int:sheet>/<slug:editor>/", views.edit, name="sheet_edit"),
]
