from django.urls import include, path

from elicit.review import views

in_study = [
    path("review/", views.summary, name="review"),
    path("review/recompute/", views.recompute, name="recompute"),
    path("review/commitments/", views.committed, name="commitments"),
    path("review/comments/", views.comments, name="comments"),
    path("review/reopen/", views.reopen, name="reopen"),
    path("review/blinding/", views.blinding, name="blinding"),
    path("people/erase/", views.erasure, name="erasure"),
    path("exercises/<int:exercise>/plan/", views.plan, name="plan"),
]

urlpatterns = [path("studies/<slug:study>/", include(in_study))]
