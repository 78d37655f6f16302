from django.apps import AppConfig


class ScoringConfig(AppConfig):
    name = "scoring"

    def ready(self) -> None:
        from scoring.entries import classical, four_step, ideas, slim, sorting
        from scoring.registry import register

        for entry in (classical, four_step, slim, sorting, ideas):
            register(entry.METHOD)
