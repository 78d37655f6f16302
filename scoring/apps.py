from django.apps import AppConfig


class ScoringConfig(AppConfig):
    name = "scoring"

    def ready(self) -> None:
        from scoring.entries import (
            classical,
            dependence,
            evidence,
            four_step,
            ideas,
            inversion,
            scaling,
            slim,
            sorting,
        )
        from scoring.registry import register

        entries = (classical.METHOD, four_step.METHOD, slim.METHOD, sorting.METHOD)
        for method in (
            *entries,
            *scaling.METHODS,
            *evidence.METHODS,
            dependence.METHOD,
            inversion.METHOD,
            ideas.METHOD,
        ):
            register(method)
