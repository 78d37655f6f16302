from django.apps import AppConfig

from scoring.registry import register


class OutsideConfig(AppConfig):
    name = "tests.outside"

    def ready(self):
        from tests.outside.entry import METHOD  # It imports models.

        register(METHOD)
