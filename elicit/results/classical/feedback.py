"""An expert's own scores, weight and tendencies."""

from itertools import pairwise
from typing import Any

import numpy as np

from elicit.charts.ranges import Range, range_graph
from elicit.results.classical.reading import cutoff_of
from elicit.results.dashboard import Feedback
from elicit.studies.access import variables_with_open_values
from elicit.studies.models import Member
from elicit.text.display import figure, percent, share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.classical import ExpertScore, Panel, Result
from scoring.methods.tendencies import tendencies

ADVICE = {
    "overconfident": (
        "Overconfident",
        "The truth fell outside your ranges more often than you allowed for. Widen them.",
    ),
    "underconfident": (
        "Underconfident",
        "The truth fell outside your ranges less often than you allowed for. Narrow them.",
    ),
    "overestimates": ("Tends to overestimate", "The truth was mostly below your middle value."),
    "underestimates": ("Tends to underestimate", "The truth was mostly above your middle value."),
}


class ClassicalFeedback(Feedback):
    template = "results/classical/feedback.html"
    explanation = (
        "Each expert sees their own scores, weight and tendencies, and their answers beside the "
        "pool. They see nobody else's. A tendency is named when a one-sided binomial test gives "
        "p below 0.10."
    )

    @property
    def panel(self) -> Panel:
        panel: Panel = self.analysis.input
        return panel

    @property
    def result(self) -> Result:
        result: Result = self.analysis.result.chosen
        return result

    def overview(self, labels: dict[str, str]) -> Table:
        lines = [
            Line(
                [
                    Cell(labels[score.id]),
                    Cell(score.calibration),
                    Cell(score.info_seeds),
                    Cell(weight, share(weight)),
                    Cell(
                        ". ".join(ADVICE[name][0] for name in self._tendencies(score))
                        or "None shown"
                    ),
                ]
            )
            for score, weight in zip(
                self.result.experts, self.result.decision_maker.weights, strict=True
            )
        ]
        numbers = (Column(name, numeric=True) for name in ("Calibration", "Information", "Weight"))
        return Table(
            "What each expert will be told",
            [Column("Expert"), *numbers, Column("Tendencies")],
            lines,
        )

    def context(self, expert: Member) -> dict[str, Any]:
        weights = zip(self.result.experts, self.result.decision_maker.weights, strict=True)
        score, weight = next(
            (pair for pair in weights if pair[0].id == str(expert.number)), (None, None)
        )
        return {
            "score": score,
            "weight": weight,
            "cutoff": self.result.decision_maker.alpha and cutoff_of(self.result),
            "panel_size": len(self.result.experts),
            "tendencies": score and [ADVICE[name] for name in self._tendencies(score)],
            "bins": score and self._bins(score),
            "answers": self._answers(expert),
        }

    @property
    def _levels(self) -> tuple[float, ...]:
        return next((item.levels for item in self.panel.items if item.realization is not None), ())

    def _tendencies(self, score: ExpertScore) -> list[str]:
        return tendencies(score.bin_counts, self._levels).labels if sum(score.bin_counts) else []

    def _bins(self, score: ExpertScore) -> Table | None:
        levels, seeds = self._levels, sum(score.bin_counts)
        if not seeds:
            return None
        between = (f"From {percent(a)} to {percent(b)}" for a, b in pairwise(levels))
        names = [f"Below your {percent(levels[0])}", *between, f"Above your {percent(levels[-1])}"]
        ideal = (seeds * (b - a) for a, b in pairwise((0, *levels, 1)))
        return Table(
            "Where the true values fell",
            [
                Column("Against your quantiles"),
                Column("Fell", numeric=True),
                Column("Ideally", numeric=True),
            ],
            [
                Line([Cell(name), Cell(fell), Cell(wanted, figure(wanted, 2, zeros=False))])
                for name, fell, wanted in zip(names, score.bin_counts, ideal, strict=True)
            ],
        )

    def _answers(self, expert: Member) -> list[dict[str, Any]]:
        """Own answers beside the pool. A sealed seed is left out: its pool hints at its value."""
        own = next((each for each in self.panel.experts if each.id == str(expert.number)), None)
        unsealed, answers = variables_with_open_values(expert), []
        asked_as = self.analysis.standing.by_code()
        for index, item in enumerate(self.panel.items):
            question = asked_as[item.id].question
            given = own and own.answers[index]
            if not given or (item.realization is not None and question.variable_id not in unsealed):
                continue
            mine = {p: q for p, q in zip(item.levels, given, strict=True) if q is not None}
            pool = dict(
                zip(item.levels, self.result.decision_maker.quantiles[index] or (), strict=False)
            )
            if any(
                each is not own
                and (theirs := each.answers[index])
                and None not in theirs
                and pool
                and np.allclose(np.array(theirs), list(pool.values()), rtol=1e-6, atol=0)
                for each in self.panel.experts
            ):
                pool = {}  # It is one other expert's own answer.
            rows = [[Range("You", mine, "accent"), Range("Pool", pool, "other", note="not shown")]]
            asked = question.definition
            truth = [] if item.realization is None else [item.realization]
            chart = range_graph(
                asked.text,
                rows,
                log=item.log,
                unit=asked.unit,
                truth=item.realization,
                width=340,
                span=[*mine.values(), *pool.values(), *truth],
            )
            answers.append(
                {"asked": asked, "chart": chart, "mine": mine.values(), "pool": pool.values()}
            )
        return answers
