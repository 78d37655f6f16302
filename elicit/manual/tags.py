"""The address of the Help link. Every page has it, so it reads only what is already loaded."""

from django import template

from elicit.manual.targets import BY_METHOD, help_address
from scoring.registry import method_named

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    # An error page may have no request, or no route.
    match = getattr(context.get("request"), "resolver_match", None)
    route = match.view_name if match else ""
    return help_address(route, _methods_page(context) if route in BY_METHOD else "")


def _methods_page(context: template.Context) -> str:
    sheet = context.get("sheet")
    shown = context.get("analysis") or context.get("exercise") or (sheet and sheet.exercise)
    return method_named(shown.method_name).manual if shown else ""
