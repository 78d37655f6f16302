"""Fit a study into another program's format, and say what is lost."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

from elicit.exchange.formats.study_file import StudyFile
from elicit.text.display import listing, percent
from scoring.methods.classical import Expert, Item, Panel


@dataclass(frozen=True)
class Written:
    """Contents by the ending of their file's name, and what they could not carry of this study."""

    files: dict[str, bytes]
    losses: tuple[str, ...]


def loss(what: str, names: Iterable[str]) -> list[str]:
    """One sentence, if it concerns anything."""
    concerned = list(dict.fromkeys(names))
    return [f"{what}: {listing(concerned)}."] if concerned else []


def groups_lost(study: StudyFile) -> list[str]:
    return ["The experts' groups are left out."] * any(e.groups for e in study.panel.experts)


def details_lost(study: StudyFile) -> list[str]:
    """For a format that knows a variable by its id, scale, realization and question alone."""
    items = study.panel.items
    bounded = (i.id for i in items if i.upper is not None or lower_bound(i) is not None)
    own = (i.id for i in items if (i.overshoot_below, i.overshoot_above) != (None, None))
    return [
        *loss("Bounds are left out, which can change the scores", bounded),
        *loss("Overshoots are left out, which can change the scores", own),
        *loss("Units are left out", (i.id for i in items if study.wordings[i.id].unit)),
        *tasks_lost(study),
        *groups_lost(study),
    ]


def tasks_lost(study: StudyFile) -> list[str]:
    tasks = (item.id for item in study.panel.items if study.wordings[item.id].task)
    return loss("Tasks become plain variables on a log scale", tasks)


def lower_bound(item: Item) -> float | None:
    """A bound of 0 says nothing on a log scale."""
    return None if item.log and not item.lower else item.lower


def on_shared_levels(panel: Panel) -> tuple[Panel, list[str]]:
    """With the seeds' levels, or else the commonest, for a format that has one set."""
    seeds = [item for item in panel.items if item.realization is not None]
    [(levels, _)] = Counter(item.levels for item in seeds or panel.items).most_common(1)
    kept = {n: item for n, item in enumerate(panel.items) if set(levels) <= set(item.levels)}

    def answers(expert: Expert) -> Iterable[tuple[float | None, ...] | None]:
        for n, item in kept.items():
            given = expert.answers[n]
            yield given and tuple(given[item.levels.index(level)] for level in levels)

    shown = listing([percent(level) for level in levels], most=len(levels))
    losses = [
        *loss(
            f"Only the {shown} quantiles are kept",
            (item.id for item in kept.values() if item.levels != levels),
        ),
        *loss(
            f"Variables that lack one of the levels {shown} are left out",
            (item.id for n, item in enumerate(panel.items) if n not in kept),
        ),
    ]
    items = tuple(replace(item, levels=levels) for item in kept.values())
    experts = tuple(replace(expert, answers=tuple(answers(expert))) for expert in panel.experts)
    return Panel(items, experts), losses


def fit_ids(
    ids: Sequence[str], plain: Callable[[str], str], width: int
) -> tuple[list[str], list[str]]:
    """Distinct ids of the allowed letters and width, and the changes. An id that fits stays."""
    fitted = {name: name for name in ids if name and plain(name)[:width] == name}
    taken = set(fitted)
    for name in ids:
        if name not in fitted:
            stem = plain(name) or "id"
            endings = chain([""], (f"~{n}" for n in count(2)))
            tries = (stem[: width - len(ending)].rstrip() + ending for ending in endings)
            fitted[name] = next(each for each in tries if each not in taken)
            taken.add(fitted[name])
    changes = (f"“{name}” to “{fitted[name]}”" for name in ids if fitted[name] != name)
    return [fitted[name] for name in ids], loss("Ids are changed to fit", changes)


def one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text).strip()
