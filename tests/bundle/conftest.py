import pytest


@pytest.fixture
def scored(cast):
    """Entry 13 opens the round, 14 and 15 submit to it, and 18 and 19 score it."""
    cast.submissions = cast.run_round(rationale="Because")
    cast.analysis = cast.score()
    assert [each.number for each in cast.submissions] == [14, 15]
    return cast
