from collections.abc import Callable

from elicit.errors import Refused
from elicit.evidence.about import AboutEditor, RestoreEditor
from elicit.evidence.simulator.content import SimulatorInput, Trials, judgments_table, records_table
from elicit.evidence.simulator.counts import CountsEditor, DimensionsEditor
from elicit.evidence.simulator.estimates import EstimateEditor
from elicit.evidence.simulator.importing import FileEditor, PasteEditor
from elicit.evidence.worksheet import Worksheet, tasks_of
from elicit.exchange.formats.counts import trials_table
from elicit.judgments.standing import Standing
from elicit.results.dashboard import made
from elicit.studies.access import Right, may
from elicit.text.reading import name_key
from elicit.text.tables import Table
from scoring.methods import bayes

EMPTY = "Enter counts or an estimate first."


class SimulatorSheet(Worksheet[Trials]):
    content_type = Trials
    template = "evidence/simulator/sheet.html"
    editors = {
        "counts": CountsEditor,
        "import": PasteEditor,
        "file": FileEditor,
        "dimensions": DimensionsEditor,
        "estimate": EstimateEditor,
        "about": AboutEditor,
        "restore": RestoreEditor,
    }

    @property
    def obstacle(self) -> str:
        return "" if self.content.records or self.content.judgments else EMPTY

    def table(self, name: str) -> Table:
        edit_url = self.url("estimate") * may(self.viewer, Right.MANAGE)
        makers = {
            "counts": lambda: records_table(self.content),
            "estimates": lambda: judgments_table(self.content, self.study, edit_url),
            "all": lambda: trials_table(self.content.evidence, self.content.dimensions),
        }
        return made(makers, name)


def gather(standing: Standing) -> SimulatorInput:
    content = SimulatorSheet.read(standing)
    if not content.records and not content.judgments:
        raise Refused(EMPTY)
    codes = {name_key(task.code): key for key, task in tasks_of(standing.exercise.study).items()}
    names = {*(each.task for each in content.records), *(each.task for each in content.judgments)}
    tasks = {name: codes[name_key(name)] for name in sorted(names) if name_key(name) in codes}
    return SimulatorInput(content.evidence, content.target, tasks)


def calculate(
    given: SimulatorInput, settings: bayes.Settings, progress: Callable[[float], None]
) -> bayes.Result:
    return bayes.analyse(given.evidence, settings, progress)
