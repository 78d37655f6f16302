from django.urls import URLPattern, include, path, re_path

from elicit.api import docs
from elicit.api.errors import unknown_address
from elicit.api.resources import (
    analyses,
    events,
    exercises,
    expert,
    files,
    judgments,
    members,
    register,
    rounds,
    studies,
    variables,
)

STUDY = "studies/<slug:study>/"
EXERCISE = STUDY + "exercises/<int:exercise>/"
ROUND = EXERCISE + "rounds/<int:round>/"
ANALYSIS = STUDY + "analyses/<int:analysis>/"

ENDPOINTS = {
    "studies/": studies.Studies,
    STUDY: studies.OneStudy,
    STUDY + "copy/": studies.Copy,
    STUDY + "archive/": studies.Archive,
    STUDY + "members/": members.Members,
    STUDY + "members/<slug:person>/": members.OneMember,
    STUDY + "members/<slug:person>/links/": members.Links,
    STUDY + "name-key/": members.NameKey,
    STUDY + "variables/": variables.Variables,
    STUDY + "variables/<int:variable>/": variables.OneVariable,
    STUDY + "methods/": exercises.Methods,
    STUDY + "exercises/": exercises.Exercises,
    EXERCISE: exercises.OneExercise,
    EXERCISE + "advance/": exercises.Advance,
    EXERCISE + "rounds/": rounds.Rounds,
    ROUND: rounds.OneRound,
    ROUND + "close/": rounds.Close,
    ROUND + "submissions/": judgments.Submissions,
    ROUND + "interviews/<slug:person>/": judgments.Interview,
    EXERCISE + "settings/": analyses.Settings,
    EXERCISE + "score/": analyses.Score,
    STUDY + "analyses/": analyses.Analyses,
    ANALYSIS: analyses.OneAnalysis,
    ANALYSIS + "result/": analyses.Result,
    ANALYSIS + "cancel/": analyses.Cancel,
    STUDY + "register/": register.Tasks,
    STUDY + "register/<int:variable>/adopt/": register.Adopt,
    STUDY + "events/": events.Events,
    "import/": files.Import,
    STUDY + "export/": files.Export,
    "expert/": expert.Invitation,
    "expert/consent/": expert.Consent,
    "expert/exercises/<int:exercise>/rounds/<int:round>/": expert.OwnAnswers,
}
calls: list[URLPattern] = [
    *(path(address, view.as_view(), name=view.__name__) for address, view in ENDPOINTS.items()),
    re_path("", unknown_address),
]

urlpatterns = [
    path("", docs.reference, name="api_docs"),
    path("openapi.json", docs.schema, name="api_schema"),
    path("", include((calls, "api"))),
]
