from django.urls import path

from elicit.bundle import views

urlpatterns = [
    path("import/bundle/", views.upload, name="bundle_import"),
    path("studies/<slug:study>/bundle/", views.bundle, name="bundle"),
]
