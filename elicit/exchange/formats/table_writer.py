"""A quantile study as one long table."""

from elicit.exchange.formats.study_file import StudyFile
from elicit.text.tables import Table


def long_table(study: StudyFile, title: str) -> Table:
    """In the layout that an import and `elicit score` read."""
    levels = sorted({level for item in study.panel.items for level in item.levels})
    names = ["expert", "variable", "scale", "realization", *(f"q{100 * p:.12g}" for p in levels)]
    names += ["lower_bound", "upper_bound", "overshoot_below", "overshoot_above"]
    rows = (
        (
            expert.id,
            item.id,
            "hep" if study.wordings[item.id].task else "log" if item.log else "uni",
            item.realization,
            *map(dict(zip(item.levels, answer or (), strict=False)).get, levels),
            item.lower,
            item.upper,
            item.overshoot_below,
            item.overshoot_above,
            study.wordings[item.id].unit,
            "; ".join(expert.groups),
            study.wordings[item.id].question,
        )
        for expert in study.panel.experts
        for item, answer in zip(study.panel.items, expert.answers, strict=True)
    )
    return Table.of(title, [*names, "unit", "group", "question"], rows)
