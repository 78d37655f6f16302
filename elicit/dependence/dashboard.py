"""The dashboard of a dependence analysis."""

from functools import cached_property
from typing import Any

from django.http import Http404

from elicit.charts.cobweb import Cobweb
from elicit.charts.drawing import Drawing
from elicit.dependence import charts, tables, verdicts
from elicit.dependence.answers import form_for
from elicit.dependence.gathering import source_of
from elicit.dependence.questions import AboutPair, medians_in
from elicit.dependence.tables import cases_cell, columns, rank_cell
from elicit.exchange.formats.samples import sample_table
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Figure,
    Notice,
    Scope,
    figure_of,
    made,
)
from elicit.results.provenance import answer_cell, provenance_notices, rationale_cell
from elicit.text.display import figure, share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.dependence import COPULAS, OMISSIONS, Result, Settings, draw
from scoring.models import Analysis

MOST_AXES = 12
_METHOD = (
    "For each marked pair, an expert says how often one quantity is above their median when the "
    "other is above its own. A copula turns that into a joint distribution. Experts' medians "
    "differ, so each answer is restated at the pooled medians before the answers are averaged and "
    "turned into a rank correlation. A tree keeps the strongest pairs that close no cycle, and "
    "implies the rest.\n\n"
    "Where a switch sets a quantity, the experts give the probability of each state and the "
    "quantity's distribution in it, and these joint distributions are pooled. Samples are drawn "
    "through the tree and the switches from the pooled distributions."
)
_TREE = (
    "Solid lines are kept pairs, and dotted ones are dropped, each with its elicited rank "
    "correlation. Variables that no line joins are independent."
)


class DependenceDashboard(Dashboard):
    tabs = {"answer": "Dependence", "experts": "Experts' answers", "sample": "Joint sample"}

    @staticmethod
    def describe(settings: Settings) -> str:
        weights = ", equal weights" * (settings.weights == "equal")
        return f"by the {COPULAS[settings.copula]}{weights}"

    @cached_property
    def result(self) -> Result:
        result: Result = self.analysis.result
        return result

    @cached_property
    def source(self) -> Analysis:
        return source_of(self.analysis)

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        context: dict[str, Any] = {"copula": COPULAS[self.result.joint.copula]}
        if name == "answer":
            context |= {"lead": verdicts.lead(self.result), "caption": _TREE}
            context["tree"] = self._tree() and self.show_chart("tree")
        elif name == "experts":
            places = range(1, len(self.analysis.standing.askings) + 1)
            context["answers"] = [self.show_table("answers", str(place)) for place in places]
        else:
            context["rows"] = figure(self.analysis.settings.size, 6, zeros=False)
            context["hidden"] = len(set(self.result.joint.variables) - set(self._axes()))
        return f"dependence/{name}.html", {
            **context,
            "sample_url": self.url("analysis_table", "sample"),
        }

    def table(self, name: str, subject: str) -> Table:
        result, settings = self.result, self.analysis.settings
        makers = {
            "pairs": self._pairs,
            "matrix": lambda: tables.matrix(result),
            "quantiles": lambda: tables.spreads(result),
            "switches": lambda: tables.states(result.joint.switches),
            "answers": lambda: self._answers(subject),
            "sample": lambda: sample_table(result.joint, settings),
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        return made({"tree": self._tree, "cobweb": self._cobweb}, name)

    def notices(self) -> list[Notice]:
        return [
            *verdicts.notices(self.result),
            *verdicts.source_notices(self.analysis, self.source),
            *provenance_notices(self.analysis.standing, self.experts.values()),
        ]

    def summary(self) -> dict[str, Cell]:
        ranks = {f"Rank correlation of {tables.named(p)}": p.rank for p in self.result.pairs}
        return {
            "Builds on": Cell(f"Analysis {self.source.number}"),
            **{name: rank_cell(rank) for name, rank in ranks.items()},
            **{
                f"{switch.id}: {state}": Cell(chance, share(chance))
                for switch in self.result.joint.switches
                for state, chance in zip(switch.states, switch.chances, strict=True)
            },
        }

    def chapter(self, scope: Scope) -> Chapter:
        settings = self.analysis.settings
        return Chapter(
            method=_METHOD,
            results=[
                verdicts.lead(self.result),
                f"The marginals are those of analysis {self.source.number}.",
                figure_of(self._tree(), _TREE),
                self._pairs() if self.result.pairs else None,
                self.table("switches", "") if self.result.joint.switches else None,
                Figure(self._cobweb(), "Each line is one sample, at its percentile on every axis."),
            ],
            checks=[
                f"A sample of {figure(settings.size, 6, zeros=False)} rows was drawn with seed "
                f"{settings.seed}. Its quantiles should be the pooled ones, but for chance.",
                tables.spreads(self.result),
            ],
        )

    def _pairs(self) -> Table:
        page = self.url("analysis_section", "experts")
        return tables.pairs(
            self.result, [f"{page}#q{n + 1}" for n in range(len(self.result.pairs))]
        )

    def _tree(self) -> Drawing | None:
        joint = self.result.joint
        if not joint.links and not any(switch.curves for switch in joint.switches):
            return None
        return charts.tree(joint.links, self.result.pairs, joint.switches)

    def _axes(self) -> list[str]:
        """All that depend on something, neighbours in the tree together; then some of the rest."""
        joint = self.result.joint
        tied = [name for link in joint.links for name in (link.parent, link.child)]
        tied += [name for switch in joint.switches for name in (switch.id, *switch.curves)]
        names = list(dict.fromkeys([*tied, *joint.variables]))
        return names[: max(MOST_AXES, len(set(tied)))]

    def _cobweb(self) -> Drawing:
        joint, settings = self.result.joint, self.analysis.settings
        drawn = draw(joint, settings.size, settings.seed)
        values = {**drawn.values, **{name: states + 1.0 for name, states in drawn.states.items()}}
        title = f"Cobweb plot, by the {COPULAS[joint.copula]}"
        return Cobweb(title, {name: values[name] for name in self._axes()})

    @cached_property
    def _medians(self) -> dict[str, dict[str, float]]:
        return medians_in(self.source)

    def _answers(self, position: str) -> Table | None:
        """The pairs come first in a round, in the order of the result."""
        places = {str(n + 1): n for n in range(len(self.analysis.standing.askings))}
        if position not in places:
            return None
        asking = self.analysis.standing.askings[places[position]]
        asked, lines = asking.question.definition, []
        if not isinstance(asked, AboutPair):
            parts = {e: form_for(asked).summary(asked, v) for e, v in asking.values().items()}
            titles = [title for title, _ in next(iter(parts.values()), [])]
            for expert in asking.judgments:
                said = [Cell(text) for _, text in parts.get(expert, [])]
                cells = said or [Cell(None)] * len(titles)
                first = answer_cell(self, asking, expert)
                lines.append(Line([first, *cells, rationale_cell(asking, expert)]))
            title = asked.code + f", in {asked.unit}" * bool(asked.unit)
            return Table(title, [*columns("Expert", *titles), Column("Rationale")], lines)

        pair = self.result.pairs[places[position]]
        assessed = {each.expert: each for each in pair.experts}
        for expert in asking.judgments:
            own, cells = assessed.get(str(expert.number)), [Cell(None)] * 6
            if own:
                cells = [
                    *(Cell(self._medians[name].get(own.expert)) for name in (pair.x, pair.y)),
                    cases_cell(own.probability, clamped=own.clamped),
                    rank_cell(own.rank),
                    cases_cell(own.restated),
                    Cell(own.weight, share(own.weight)),
                ]
            remark = f"Has {OMISSIONS[own.omitted]}" if own and own.omitted else ""
            first = answer_cell(self, asking, expert, remark)
            lines.append(Line([first, *cells, rationale_cell(asking, expert)]))
        pooled = [
            *map(Cell, pair.medians or (None, None)),
            Cell(None),
            rank_cell(pair.rank),
            cases_cell(pair.probability, clamped=pair.clamped),
        ]
        lines.append(Line([Cell("Pooled"), *pooled, Cell(None), Cell("")], marked=True))
        titles = [f"Median of {pair.x}", f"Median of {pair.y}", "Cases in 100", "Rank correlation"]
        heads = columns("Expert", *titles, "At the pooled medians", "Weight")
        title = f"{tables.named(pair)}, by the {COPULAS[self.result.joint.copula]}"
        return Table(title, [*heads, Column("Rationale")], lines)
