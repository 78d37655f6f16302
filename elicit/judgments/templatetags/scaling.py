"""What the scaling procedures put on the live pages."""

from django import template

from elicit.judgments.methods.scaling.utility import kept_factors

register = template.Library()
register.simple_tag(kept_factors)
