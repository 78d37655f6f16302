"""How an installation loads the app: DJANGO_SETTINGS_MODULE names this module."""

from elicit.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.outside"]  # noqa: F405
