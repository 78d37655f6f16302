from django.apps import AppConfig


class ScoringConfig(AppConfig):
    name = "scoring"

    def ready(self) -> None:
        from scoring.entries import classical
        from scoring.registry import register

        register(classical.METHOD)
