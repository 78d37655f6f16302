from django.urls import include, path

from elicit.advice.views import which_method
from elicit.examples import views as examples
from elicit.exchange import views as exchange
from elicit.exchange.export_views import export
from elicit.home import expert, first_start
from elicit.home import views as home
from elicit.home.health import health
from elicit.home.record import record

handler500 = "elicit.web.errors.server_error"

urlpatterns = [
    # First, because a whole room asks for these.
    path("", include("elicit.live.urls")),
    path("", include("elicit.judgments.urls")),
    path("", home.studies, name="studies"),
    path("healthz", health, name="health"),
    path("setup/<token>/", first_start.setup, name="setup"),
    path("example/", examples.example, name="example"),
    path("import/", exchange.upload, name="import"),
    path("studies/<slug:study>/", home.overview, name="overview"),
    path("studies/<slug:study>/role/", examples.role, name="example_role"),
    path("studies/<slug:study>/record/", record, name="record"),
    path("studies/<slug:study>/export/", export, name="export"),
    path("studies/<slug:study>/exercises/which-method/", which_method, name="which_method"),
    path(
        "studies/<slug:study>/exercises/<int:exercise>/import/",
        exchange.answers,
        name="answers_import",
    ),
    path("expert/<slug:expert>/", expert.home, name="expert_home"),
    path("expert/<slug:expert>/start/", expert.start, name="expert_start"),
    path("manual/", include("elicit.manual.urls")),
    path("api/v1/", include("elicit.api.urls")),
    path("", include("elicit.accounts.urls")),
    path("", include("elicit.studies.urls")),
    path("studies/<slug:study>/", include("elicit.lifecycle.urls")),
    path("", include("elicit.training.urls")),
    path("", include("elicit.results.urls")),
    path("", include("elicit.procedure.urls")),
    path("", include("elicit.bundle.urls")),
    path("", include("elicit.review.urls")),
    path("", include("elicit.report.urls")),
    path("studies/<slug:study>/exercises/<int:exercise>/", include("elicit.dependence.urls")),
    path("studies/<slug:study>/evidence/", include("elicit.evidence.urls")),
    path("studies/<slug:study>/register/", include("elicit.register.urls")),
]
