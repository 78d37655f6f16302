from django.urls import path

from elicit.register import views

urlpatterns = [
    path("", views.listing, name="register"),
    path("adopt/", views.adoption, name="adopt"),
    path("anchor/", views.borrowing, name="borrow_anchor"),
    path("<int:task>/", views.task, name="register_task"),
    path("<int:task>/withdraw/", views.withdrawal, name="adoption_withdraw"),
]
