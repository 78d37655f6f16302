from django.apps import AppConfig


class HomeConfig(AppConfig):
    name = "elicit.home"

    def ready(self) -> None:
        from elicit.exchange.exporting import offer
        from elicit.home.workbook import FORMAT

        offer(FORMAT)
