from functools import cached_property

from elicit.evidence.about import AboutEditor, RestoreEditor
from elicit.evidence.inversion.content import InversionInput, Model
from elicit.evidence.inversion.editors import PoolEditor, RunsEditor
from elicit.evidence.inversion.gathering import (
    NO_POOL,
    NO_RUNS,
    input_of,
    pooled_quantiles,
    pools_for,
)
from elicit.evidence.worksheet import Worksheet
from elicit.exchange.formats.runs import runs_table
from elicit.judgments.standing import Standing
from elicit.results.dashboard import made
from elicit.studies.data_tables import files_of
from elicit.text.display import figure, percent
from elicit.text.tables import Cell, Column, Line, Table
from scoring.models import Analysis


class InversionSheet(Worksheet[Model]):
    content_type = Model
    template = "evidence/inversion/sheet.html"
    is_for_a_task = False
    editors = {
        "runs": RunsEditor,
        "pool": PoolEditor,
        "about": AboutEditor,
        "restore": RestoreEditor,
    }

    @property
    def obstacle(self) -> str:
        return "" if self.content.table else NO_RUNS if self.pool else NO_POOL

    @cached_property
    def pool(self) -> Analysis | None:
        """The one chosen, or until then the newest."""
        if self.content.pool:
            return self.study.analyses.get(number=self.content.pool)
        return next(iter(pools_for(self.viewer)), None)

    def table(self, name: str) -> Table:
        return made(
            {"columns": self._columns, "runs": self._runs, "template": self._template}, name
        )

    def _columns(self) -> Table:
        pooled, lines = pooled_quantiles(self.pool) if self.pool else {}, []
        for each in self.content.columns:
            quantiles = pooled[each.subject][1] if each.subject else {}
            told = "; ".join(f"{percent(level)}: {figure(q)}" for level, q in quantiles.items())
            is_short = bool(quantiles) and (
                each.lowest > min(quantiles.values()) or each.highest <= max(quantiles.values())
            )
            cells = [
                *map(Cell, (each.name, "Query" if each.subject else "Target")),
                *map(Cell, (each.lowest, each.highest)),
                Cell(
                    told, note="The runs do not reach beyond these. Sample more widely." * is_short
                ),
            ]
            lines.append(Line(cells, marked=is_short))
        ends = (Column(title, numeric=True) for title in ("Lowest run", "Highest run"))
        columns = [Column("Column"), Column("Role"), *ends, Column("Pooled quantiles")]
        return Table("Columns", columns, lines)

    def _runs(self) -> Table | None:
        table, names = self.content.table, [each.name for each in self.content.columns]
        return runs_table(names, table.read(files_of(self.study))) if table else None

    def _template(self) -> Table | None:
        """Headed by the pool's own queries, with rows to overwrite."""
        if not self.pool:
            return None
        pooled = dict(pooled_quantiles(self.pool).values())
        rows = (
            [n, n / 10, *(float(f"{pick(each.values()):.3g}") for each in pooled.values())]
            for n, pick in enumerate((min, max), 1)
        )
        return Table.of("Template", ["first target", "second target", *pooled], rows)


def gather(standing: Standing) -> InversionInput:
    return input_of(InversionSheet.read(standing), standing.exercise.study)
