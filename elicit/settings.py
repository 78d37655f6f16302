"""Settings for both profiles. With no environment variable set, this is the laptop profile."""

import re
import secrets
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout, beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = Path(env.str("ELICIT_DATA_DIR", "") or user_data_path("elicit", appauthor=False))
DATA_DIR = DATA_DIR.expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)


def _stored_secret() -> str:
    path = DATA_DIR / "secret-key"
    with suppress(FileExistsError), path.open("x") as file:
        path.chmod(0o600)
        file.write(secrets.token_urlsafe(50))
    return path.read_text()


SECRET_KEY = env.str("ELICIT_SECRET_KEY", "") or _stored_secret()
DEBUG = env.bool("ELICIT_DEBUG", False)

ELICIT_URL = env.str("ELICIT_URL", "").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *env.list("ELICIT_ALLOWED_HOSTS", default=[])]
if ELICIT_URL:
    if not re.fullmatch(r"https?://[^/?#@\s]+", ELICIT_URL):
        raise ImproperlyConfigured(
            "ELICIT_URL is a scheme and a host with no path, such as https://elicit.example.org."
        )
    ALLOWED_HOSTS.append(urlsplit(ELICIT_URL).hostname)
    CSRF_TRUSTED_ORIGINS = [ELICIT_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = ELICIT_URL.startswith("https:")

_proxies = env.str("ELICIT_PROXIES", "") or "0"
if not _proxies.isdecimal():
    raise ImproperlyConfigured("ELICIT_PROXIES is the number of proxies in front, such as 1.")
ELICIT_PROXIES = int(_proxies)
if ELICIT_PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if SESSION_COOKIE_SECURE:
    # With no proxy to say which requests were encrypted, a redirect would never end.
    SECURE_SSL_REDIRECT = ELICIT_PROXIES > 0
    SECURE_SSL_HOST = urlsplit(ELICIT_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Entering the browsers' preload list binds a whole domain, which is its owner's decision.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
# A path may hold a token, so not even this site's own requests repeat it.
SECURE_REFERRER_POLICY = "strict-origin"
# Cookies ignore ports, so the default names would clash with other programs on a laptop.
SESSION_COOKIE_NAME = "elicit_session"
SESSION_ENGINE = "elicit.web.sessions"
CSRF_COOKIE_NAME = "elicit_csrf"
CSRF_FAILURE_VIEW = "elicit.web.errors.csrf_failure"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "drf_spectacular_sidecar",
    "elicit.web",
    "elicit.audit",
    "elicit.studies",
    "elicit.accounts",
    "elicit.judgments",
    "scoring",
    "elicit.home",
]
MIDDLEWARE = [
    "elicit.web.middleware.forwarded_address",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "elicit.web.middleware.no_store",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "elicit.studies.pages.LockedMiddleware",
    "elicit.web.errors.NotInstalledMiddleware",
    "elicit.accounts.throttling.TooManyTriesMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "elicit.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "libraries": {"live": "elicit.live.tags", "manual": "elicit.manual.tags"},
            "builtins": ["elicit.web.templatetags.elicit", "django.templatetags.static"],
        },
    }
]
FORM_RENDERER = "elicit.web.forms.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "elicit.sqlite3"}
    }
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        # FULL, because an answer acknowledged as saved must survive a power cut.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    if DATABASES["default"]["ENGINE"].endswith("postgresql"):
        DATABASES["default"]["ENGINE"] = "elicit.web.postgresql"
    DATABASES["default"]["OPTIONS"] = {
        # So that /healthz says that the database is gone, and does not hang with it.
        "connect_timeout": 5,
        # A room repeats a few small queries, and planning them costs more than running them.
        "server_side_binding": True,
        "prepare_threshold": 2,
        **DATABASES["default"].get("OPTIONS", {}),
    }
# Connecting costs more than a poll does.
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CELERY_BROKER_URL = env.str("REDIS_URL", "")
CELERY_TASK_QUEUES = {name: {"exchange": name, "routing_key": name} for name in ("short", "long")}
CELERY_TASK_DEFAULT_QUEUE = "short"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_PUBLISH_RETRY = False  # An expired lease is what retries.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

MAIL_IS_SET_UP = bool(env.str("EMAIL_URL", ""))
if MAIL_IS_SET_UP:
    if not ELICIT_URL:
        raise ImproperlyConfigured("EMAIL_URL needs ELICIT_URL, the address that mails link to.")
    globals().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = (
    env.str("ELICIT_MAIL_FROM", "") or f"elicit@{urlsplit(ELICIT_URL).hostname or 'localhost'}"
)

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_VALIDATION = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATION}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATION}.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "studies"
PASSWORD_RESET_TIMEOUT = 24 * 3600
# By user and address together: a workshop shares one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_FORM_FIELD = "username"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# Failed tries are stored with their form, whose `next` may be an invitation link.
AXES_SENSITIVE_PARAMETERS = ["username", "next"]
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["elicit.api.authentication.AccountToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["elicit.api.parsing.LimitedJson"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "elicit.api.parsing.AlwaysJson",
    "DEFAULT_THROTTLE_CLASSES": ["elicit.api.authentication.Throttle"],
    "DEFAULT_THROTTLE_RATES": {"calls": "600/minute", "files": "20/minute"},
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "elicit.api.errors.explain",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Elicit API",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay with their fields, and so need no names of their own.
    "POSTPROCESSING_HOOKS": [],
}

LANGUAGE_CODE = "en-gb"
# Elicit speaks English alone, and looking up the language slows every number and address.
USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "WARNING"}, "waitress.queue": {"level": "ERROR"}},
}
