"""A dependence result in words: the answer, and what a reader should know of it."""

from collections.abc import Iterator

from elicit.dependence.answers import strength
from elicit.dependence.charts import signed
from elicit.dependence.design import sources
from elicit.dependence.questions import AboutPair, medians_in
from elicit.dependence.tables import named
from elicit.results.dashboard import Notice
from elicit.text.display import count, listing, share
from scoring.methods.dependence import COPULAS, OMISSIONS, PooledPair, Result
from scoring.models import Analysis

# The gap in rank correlation that is worth a notice.
NOTABLE_GAP = 0.2


def lead(result: Result) -> str:
    pooled = [pair for pair in result.pairs if pair.rank is not None]
    copula, said = COPULAS[result.joint.copula], []
    if pooled:
        top = max(pooled, key=lambda pair: abs(pair.rank or 0))
        rank = top.rank or 0
        way = "rise together" if rank > 0 else "move against each other"
        said.append(
            f"The panel finds no pair dependent, by the {copula}."
            if signed(rank) == signed(0)
            else f"{top.x} and {top.y} {way}, with a {strength(rank)} rank correlation of "
            f"{signed(rank)} by the {copula}.{' No pair is tied closer.' * (len(pooled) > 1)}"
        )
    if len(pooled) > 1:
        kept = len(result.joint.links)
        said.append(
            f"The tree keeps {'all' if kept == len(pooled) else f'{kept} of'} {len(pooled)} pairs."
        )
    for switch in result.joint.switches:
        chance, state = max(zip(switch.chances, switch.states, strict=True))
        if switch.curves:
            said.append(
                f"{switch.id} sets {listing(list(switch.curves))}; its likeliest state, at "
                f"{share(chance)}, is “{state}”."
            )
    return " ".join(said) or "No answer on dependence counts, so the variables are independent."


def notices(result: Result) -> Iterator[Notice]:
    """None names a single expert, since a summary report prints them."""
    if lacking := [named(pair) for pair in result.pairs if pair.rank is None]:
        yield Notice(
            f"No expert with a weight and both marginals answered on {listing(lacking)}, so the "
            "tree leaves that out. Equal weights may bring answers in.",
            grave=True,
        )
    for switch, name in result.unpooled:
        fate = "is sampled without the switch" if name in result.joint.variables else "is left out"
        yield Notice(
            f"{name} {fate}: no expert with a weight gave the probabilities of {switch}, or none "
            f"gave {name} in one of its states.",
            grave=True,
        )
    for pair in result.pairs:
        if pair.rank is not None and abs(pair.rank - pair.implied) >= NOTABLE_GAP:
            yield Notice(
                f"The sample misses what the panel said of {named(pair)}: the tree drops that "
                f"pair, and implies {signed(pair.implied)} where {signed(pair.rank)} was elicited.",
                grave=True,
            )
    for reason, words in OMISSIONS.items():
        if on := [named(p) for p in result.pairs if any(e.omitted == reason for e in p.experts)]:
            which = "every pair" if len(on) == len(result.pairs) > 1 else listing(on)
            yield Notice(f"On {which}, an answer does not count where its expert has {words}.")
    if shifted := [named(pair) for pair in result.pairs if _is_shifted(pair)]:
        yield Notice(
            f"The pooled rank correlation of {listing(shifted)} lies {NOTABLE_GAP} or more from "
            "the weighted mean of the experts' own, because their medians lie far apart."
        )
    if clamped := [
        named(pair) for pair in result.pairs if pair.clamped or any(e.clamped for e in pair.experts)
    ]:
        yield Notice(
            f"Answers on {listing(clamped)} lie outside 3.3 to 96.7 cases in 100, which is what "
            "the copula can hold, and were clamped."
        )


def source_notices(analysis: Analysis, source: Analysis) -> Iterator[Notice]:
    if source.settings.weights == "item" and analysis.settings.weights == "classical":
        yield Notice(
            f"Analysis {source.number} has item weights, which differ within a pair. Its marginals "
            "are sampled, and dependence is pooled with global weights at the same cutoff."
        )
    latest = next(each for each in sources(source.study) if each.exercise == source.exercise)
    if latest != source:
        yield Notice(
            f"It builds on analysis {source.number}, and analysis {latest.number} of those "
            "marginals is newer. To take that, choose it under “Pairs and switches” and pool again."
        )
    medians, moved = medians_in(source), set()
    for pair, asking in zip(analysis.input.pairs, analysis.standing.askings, strict=False):
        asked = asking.question.definition
        assert isinstance(asked, AboutPair)
        for expert in pair.answers:
            now = medians[pair.x].get(expert), medians[pair.y].get(expert)
            if now != asked.medians.get(expert, (None, None)):
                moved.add(expert)
    if moved:
        yield Notice(
            f"The medians of {count(len(moved), 'expert')} have changed since the pairs were "
            "asked. An answer is about ranks, so it is taken to hold at the new ones."
        )


def _is_shifted(pair: PooledPair) -> bool:
    own = sum(each.weight * each.rank for each in pair.experts)
    return pair.rank is not None and abs(pair.rank - own) >= NOTABLE_GAP
