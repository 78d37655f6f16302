"""Tell an exercise's design from its outcome, among the items that it holds."""

from dataclasses import replace

from elicit import stored
from elicit.judgments.answer_form import Value
from elicit.judgments.models import Item
from scoring.registry import Method


def design_in(method: Method, item: Item) -> Value | None:
    """What the facilitator prepared. None for what a group settled."""
    if item.value and method.worksheet:
        return stored.dump(stored.load(method.worksheet.content_type, item.value).design())
    if item.value and method.preparation:
        return method.preparation.design(item.value)
    return None


def holds_outcome(method: Method, item: Item) -> bool:
    """A sheet's evidence, or a group's answer."""
    if item.value and method.worksheet:
        content = stored.load(method.worksheet.content_type, item.value)
        return bool(replace(content, source="") != content.design())
    return item.value is not None and design_in(method, item) is None
