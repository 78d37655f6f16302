"""Which page and section of the manual explains each page of the application."""

from functools import cache

from django.urls import reverse

from elicit.manual.sources import page_paths

# "page#section", and the names of the routes that lead there.
_ROUTES = {
    # The expert's own pages
    "expert#open-your-link": "join terms expert_leave expert_home expert_start background",
    "expert#practise": "primer practice",
    "expert#answer": "answer:start answer:question",
    "expert#submit": "answer:review receipt",
    "expert#in-a-group": "stage",
    "expert#afterwards": "feedback rationales",
    # Accounts
    "server#accounts": "setup sign_in password_change password_forgotten password_reset",
    "server#two-step-sign-in": "two_steps sign_in_code",
    "api#tokens": "api_tokens api_docs",
    # Preparing a study
    "running-a-study": "overview",
    "classical-study#start-the-study": "study_new study_edit",
    "running-a-study#copy-archive-or-delete": "study_settings",
    "running-a-study#copy-as-a-template": "study_copy",
    "running-a-study#delete": "study_delete",
    "running-a-study#variables": """variables variable variable_add variables_paste
        variable_values variable_delete""",
    "running-a-study#people-and-links": """people person experts_add staff_add links_issue
        links_revoke person_remove""",
    "running-a-study#what-experts-see": "preview preview_question",
    "files#what-a-table-may-look-like": "variables_import experts_import answers_import",
    "exchange": "import",
    "procedure": "guide_step guide_save guide_skip target",
    "procedure#candidates": "candidate candidate_erase",
    "procedure#attachments-and-images": "attachments attachment_add",
    "procedure#the-elicitation-document": "elicitation_document",
    "group-protocols#training": "primer_preview",
    # Exercises and sheets
    "choosing": "exercises exercise_new which_method evidence sheet_new",
    "running-a-study#rounds": "round submission",
    "running-a-study#interviews": "interview:start interview:question interview:review",
    "group-protocols#in-the-room": "advance room",
    "group-protocols#delphi": "moderate",
    "group-protocols#which-round-is-scored": "movement",
    "slim#run-it": "slim_group slim_tasks slim_factors slim_factor slim_starters",
    "dependence#run-it": "dependence_pairs dependence_switch",
    # Results
    "running-a-study#results": "results results_compare",
    "checks": "check_new",
    "group-protocols#personal-feedback": "feedback_release",
    "register": "register register_task",
    "register#adopting": "adopt adoption_withdraw update_hep",
    "register#as-an-anchor-in-another-study": "borrow_anchor",
    "report": "report",
    "exchange#exporting": "export",
    # Review
    "reviewer": "review comments",
    "review#commitments": "commitments plan",
    "review#a-blind-study": "blinding",
    "review#signing": "reopen",
    "review#erasing-a-name": "erasure",
    "access-and-record#who-sees-what": "name_key",
    "access-and-record#the-record": "record redact",
    "bundle": "bundle",
    "bundle#import": "bundle_import",
}
# The same, for pages that their method's own page explains better, where it has one.
_METHODS_ROUTES = {
    "running-a-study#rounds": "exercise exercise_edit step",
    "running-a-study#results": "analysis_new analysis analysis_section analysis_act",
    "choosing": "sheet sheet_edit",
}
TARGETS = {
    route: target
    for table in (_ROUTES, _METHODS_ROUTES)
    for target, routes in table.items()
    for route in routes.split()
}
BY_METHOD = frozenset(" ".join(_METHODS_ROUTES.values()).split())


@cache
def help_address(route: str, methods_page: str = "") -> str:
    """A route that is not listed leads to the contents."""
    target = methods_page if methods_page in page_paths() else TARGETS.get(route)
    if not target:
        return reverse("manual")
    page, mark, section = target.partition("#")
    return reverse("manual_page", args=[page]) + mark + section
