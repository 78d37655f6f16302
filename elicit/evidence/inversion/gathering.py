"""The quantiles that a sheet's runs must match, from the analysis that it names."""

from collections.abc import Sequence

from elicit.errors import Refused
from elicit.evidence.inversion.content import InversionInput, Model
from elicit.studies.models import Member, Study
from elicit.text.display import listing
from scoring.analyses import is_sealed, results_for
from scoring.methods import InvalidInput
from scoring.methods.inversion import Query
from scoring.models import Analysis

NO_POOL = "First score a classical-model exercise: its pooled quantiles are what the runs must fit."
NO_RUNS = "Upload the model's runs first."


def pools_for(viewer: Member) -> list[Analysis]:
    """The finished analyses that pool quantiles, newest first."""
    results = results_for(viewer).defer("stored_input", "stored_result")
    return [run for run in results if run.scoring.pooled and not is_sealed(viewer, run)]


def pooled_quantiles(pool: Analysis) -> dict[str, tuple[str, dict[float, float]]]:
    """By subject: each query's code, and its quantiles at the levels that were asked."""
    assert pool.scoring.pooled
    curves, found = pool.scoring.pooled(pool), {}
    for question in (asking.question for asking in pool.standing.askings):
        if curve := curves.get(question.subject):
            levels = question.definition.levels
            # Rounded, or a run that equals a quantile would fall to either side by the last bit.
            values = (float(f"{value:.12g}") for value in curve.quantile(levels))
            found[question.subject] = (
                question.definition.code,
                dict(zip(levels, values, strict=True)),
            )
    return found


def queries_of(pool: Analysis, wanted: Sequence[tuple[str, str]]) -> tuple[Query, ...]:
    """`wanted` holds each column's name and subject."""
    pooled = pooled_quantiles(pool)
    if lacking := [name for name, subject in wanted if subject not in pooled]:
        raise Refused(f"Analysis {pool.number} has no pooled quantiles for {listing(lacking)}.")
    try:
        return tuple(
            Query(name, tuple(quantiles), tuple(quantiles.values()))
            for name, subject in wanted
            for quantiles in [pooled[subject][1]]
        )
    except InvalidInput as problem:
        raise Refused(f"Analysis {pool.number}: {problem}") from None


def input_of(model: Model, study: Study) -> InversionInput:
    if not model.table:
        raise Refused(NO_RUNS)
    wanted = [(each.name, each.subject) for each in model.columns if each.subject]
    queries = queries_of(study.analyses.get(number=model.pool), wanted)
    return InversionInput(model.pool, model.table, tuple(c.name for c in model.columns), queries)
