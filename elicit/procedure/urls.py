from django.urls import include, path

from elicit.procedure.views import candidates, material, steps

in_study = [
    path("guide/<int:position>/", steps.show, name="guide_step"),
    path("guide/<int:position>/save/", steps.save, name="guide_save"),
    path("guide/<int:position>/skip/", steps.skip, name="guide_skip"),
    path("targets/add/", steps.target, name="target"),
    path("targets/<int:target>/", steps.target, name="target"),
    path("candidates/add/", candidates.edit, name="candidate"),
    path("candidates/seat/", candidates.seat, name="candidates_seat"),
    path("candidate/<slug:candidate>/", candidates.edit, name="candidate"),
    path("candidate/<slug:candidate>/erase/", candidates.erase, name="candidate_erase"),
    path("attachments/", material.listing, name="attachments"),
    path("attachments/add/", material.add, name="attachment_add"),
    path("attachments/<int:attachment>/", material.serve_to_staff, name="attachment"),
    path("attachments/<int:attachment>/withdraw/", material.withdraw, name="attachment_withdraw"),
    path("document/", material.document, name="elicitation_document"),
    path("exercises/<int:exercise>/document/", material.document, name="elicitation_document"),
    path("document/finalise/", material.finalise, name="document_finalise"),
]

for_experts = [
    path("background/", material.background, name="background"),
    path("attachments/<int:attachment>/", material.serve_to_expert, name="expert_attachment"),
]

urlpatterns = [
    path("studies/<slug:study>/", include(in_study)),
    path("expert/<slug:expert>/", include(for_experts)),
]
