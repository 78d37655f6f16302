"""A study's variables as a table."""

from elicit.studies.access import known_values
from elicit.studies.models import Member
from elicit.studies.pasting import VARIABLE_COLUMNS
from elicit.text.tables import Table
from elicit.web.templatetags.elicit import levels


def variables_table(member: Member) -> Table:
    """In the layout that pasting reads."""
    known = known_values(member)
    lines = []
    for variable in member.study.variables.all():
        truth = known.get(variable.number)
        cells = {
            **vars(variable),
            "levels": levels(variable.levels),
            "value": truth and truth.value,
            "source": truth and truth.source,
            "error_factor": truth and truth.error_factor,
        }
        lines.append([cells[field] for field in VARIABLE_COLUMNS])
    columns = [names[0] for names in VARIABLE_COLUMNS.values()]
    return Table.of("Variables", columns, lines)
