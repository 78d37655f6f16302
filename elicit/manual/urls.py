from django.urls import path

from elicit.manual import views

urlpatterns = [
    path("", views.contents, name="manual"),
    path("files/<name>", views.file, name="manual_file"),
    path("<slug:name>/", views.page, name="manual_page"),
]
