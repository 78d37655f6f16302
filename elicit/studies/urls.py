from django.urls import include, path

from elicit.studies.views import brief, people, variables

in_study = [
    path("edit/", brief.edit, name="study_edit"),
    path("variables/", variables.table, name="variables"),
    path("variables.csv", variables.as_csv, name="variables_csv"),
    path("variables/add/", variables.add, name="variable_add"),
    path("variables/paste/", variables.paste, name="variables_paste"),
    path("variables/import/", variables.upload, name="variables_import"),
    path("variables/values/", variables.values, name="variable_values"),
    path("variables/<int:variable>/", variables.edit, name="variable"),
    path("variables/<int:variable>/row/", variables.row, name="variable_row"),
    path("variables/<int:variable>/move/", variables.move, name="variable_move"),
    path("variables/<int:variable>/delete/", variables.delete, name="variable_delete"),
    path("people/add-experts/", people.add_experts, name="experts_add"),
    path("people/import-experts/", people.upload_experts, name="experts_import"),
    path("people/add-staff/", people.add_staff, name="staff_add"),
    path("people/name-key/", people.name_key, name="name_key"),
    path("person/<slug:person>/", people.edit, name="person"),
    path("person/<slug:person>/remove/", people.remove, name="person_remove"),
]

urlpatterns = [
    path("new/", brief.new, name="study_new"),
    path("studies/<slug:study>/", include(in_study)),
]
