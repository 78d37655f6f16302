"""Filters and tags that every template has without loading them."""

from datetime import datetime

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from elicit.text import display

register = template.Library()

for function in (display.count, display.figure, display.given, display.one_in, display.share):
    register.filter(function.__name__, function)


@register.filter
def when(moment: datetime) -> SafeString:
    """A time in UTC, which site.js rewrites in the reader's zone."""
    return format_html(
        '<time datetime="{}">{}</time>', moment.isoformat(), moment.strftime("%d %b %Y, %H:%M UTC")
    )


@register.filter
def levels(fractions: list[float]) -> str:
    return ", ".join(f"{100 * level:g}" for level in fractions)


@register.filter
def fingerprint(digest: str) -> str:
    """A hash in groups that can be read aloud and wrap on a phone."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))


@register.simple_tag
def action(route: str, *arguments: object) -> SafeString:
    """The attributes of a form that acts in place with htmx, and as a plain form without."""
    url = reverse(route, args=arguments)
    return format_html('method="post" action="{0}" hx-post="{0}" hx-swap="none"', url)
