"""The examples, at a cost that tests can bear."""

from dataclasses import replace
from unittest.mock import patch

from elicit.examples.stories import STORIES, example_of
from scoring.analyses import request_analysis
from scoring.methods import bayes


def quick_example(user, name):
    """Whole, but the cross-check that the workers take seconds over gets the simplest model."""

    def request_quickly(actor, sheet, settings):
        request_analysis(actor, sheet, bayes.Settings(model="lumped"))

    with patch("elicit.examples.reliability.evidence.request_analysis", request_quickly):
        return example_of(user, name)


def bare_example(user, name="classical"):
    """Its people and its seats, with no exercise and no story."""
    bare = replace(STORIES[name], conduct=lambda actor: None)
    with patch.dict(STORIES, {name: bare}):
        return example_of(user, name)
