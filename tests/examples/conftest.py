from dataclasses import replace

import pytest

from elicit.examples.stories import STORIES
from tests.examples.making import bare_example


@pytest.fixture
def bare(cast, monkeypatch):
    """The owner of an example that holds only people."""
    untold = replace(STORIES["classical"], tell=lambda reader: iter(()))
    monkeypatch.setitem(STORIES, "classical", untold)
    return bare_example(cast.facilitator.user)
