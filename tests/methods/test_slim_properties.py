"""What must hold for any SLIM-MAUD session."""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scoring.methods import slim

levels = st.integers(1, 9)
links = st.sampled_from([slim.Settings("log_hep"), slim.Settings("log_success")])


@st.composite
def sessions(draw):
    """Sessions that calibrate: two anchors, the one with the higher index failing less often."""
    tasks = tuple("ABCDEFG"[: draw(st.integers(4, 7))])
    ratings = st.tuples(*[levels] * len(tasks))
    factors = tuple(
        slim.Factor(f"F{n}", draw(ratings), draw(levels), draw(st.integers(1, 100)))
        for n in range(draw(st.integers(2, 4)))
    )
    assume(any(slim.utilities(factor.ratings, factor.ideal, "range") for factor in factors))
    session = slim.Session(tasks, factors, mode=draw(st.sampled_from(["range", "scale"])))
    sli = dict(zip(tasks, slim.indices(session).sli, strict=True))
    poor = draw(st.sampled_from(tasks))
    better = [task for task in tasks if sli[task] > sli[poor] + 1e-3]
    assume(better)
    hep = draw(st.floats(1e-4, 0.9))
    good = slim.Anchor(draw(st.sampled_from(better)), hep / draw(st.floats(1.1, 1000)), 3)
    return replace(session, anchors=(slim.Anchor(poor, hep, 5), good))


@given(sessions(), links, st.data())
def test_reordering_tasks_or_factors_changes_nothing(session, settings, data):
    order = data.draw(st.permutations(range(len(session.tasks))))
    factors = tuple(
        replace(factor, ratings=tuple(factor.ratings[at] for at in order))
        for factor in data.draw(st.permutations(session.factors))
    )
    tasks = tuple(session.tasks[at] for at in order)
    before = slim.score(session, settings)
    after = slim.score(slim.Session(tasks, factors, session.anchors[::-1], session.mode), settings)
    assert after.tasks == tuple(before.tasks[at] for at in order)
    assert after.subset_range == before.subset_range


@given(sessions(), links)
def test_two_anchors_get_their_own_heps_back(session, settings):
    tasks = {task.id: task for task in slim.score(session, settings).tasks}
    for anchor in session.anchors:
        assert tasks[anchor.task].hep == pytest.approx(anchor.hep, rel=1e-6)
        assert not tasks[anchor.task].extrapolated


@given(sessions(), links, st.data())
def test_moving_a_rating_towards_the_ideal_never_raises_the_hep(session, settings, data):
    at = data.draw(st.integers(0, len(session.tasks) - 1))
    factor = data.draw(st.sampled_from(session.factors))
    rating = data.draw(st.integers(*sorted((factor.ratings[at], factor.ideal))))
    result = slim.score(session, settings)
    after = slim.what_if(session, result, [slim.Change(session.tasks[at], factor.id, rating)])[at]
    assert after.sli >= result.tasks[at].sli
    assert (after.hep or 0) <= (result.tasks[at].hep or 0)
