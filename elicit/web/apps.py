import logging
from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from elicit.web.logs import DiscreetRecord


class WebConfig(AppConfig):
    name = "elicit.web"

    def ready(self) -> None:
        logging.setLogRecordFactory(DiscreetRecord)
        checks.register(proxy_is_declared, checks.Tags.security)


def proxy_is_declared(**options: Any) -> list[checks.CheckMessage]:
    if settings.ELICIT_PROXIES or not settings.ELICIT_URL.startswith("https:"):
        return []
    problem = (
        "ELICIT_URL is an HTTPS address, but no proxy is trusted. All visitors seem to share the "
        "proxy's address, and browsers are not told to keep to HTTPS."
    )
    return [checks.Warning(problem, hint="Set ELICIT_PROXIES=1.", id="elicit.W001")]
