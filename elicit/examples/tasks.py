"""The example's tasks, which several methods judge. Their HEPs are invented."""

from elicit.studies.models import Member, Variable
from elicit.studies.variables import Known, add_variables

# Code, statement, context, success criterion.
TASKS = [
    (
        "START",
        "Start the standby pump from its checklist",
        "Day shift, no other alarms",
        "Flow is back within 10 minutes",
    ),
    (
        "LEAK",
        "Diagnose a header leak during an alarm flood",
        "Over 100 alarms in five minutes",
        "The leak is named within 5 minutes",
    ),
    (
        "SHUT-OFF",
        "Isolate the leaking header",
        "Two valves, from the control room",
        "Both are shut within 15 minutes",
    ),
    (
        "RESET",
        "Restore a pump trip that was bypassed for a test",
        "The test spans a shift handover",
        "It is restored before the restart",
    ),
    (
        "CROSS-TIE",
        "Cross-connect the fire water supply",
        "Drilled twice a year",
        "It is lined up within 20 minutes",
    ),
    (
        "VENT",
        "Vent the pump casing before a restart",
        "In the pump house, at night",
        "No air is left when the pump starts",
    ),
]
ANCHORS = {
    "START": Known(0.001, "Synthetic: test records", 3),
    "LEAK": Known(0.1, "Synthetic: simulator runs", 5),
}
# What the synthetic experts' answers scatter around.
LIKELY_HEPS = (0.001, 0.1, 0.004, 0.03, 0.008, 0.015)


def example_tasks(actor: Member) -> list[Variable]:
    """Added to the study on first use."""
    if found := list(actor.study.variables.filter(code__in=[row[0] for row in TASKS])):
        return found
    return add_variables(
        actor,
        [
            (
                Variable(
                    code=code,
                    text=text,
                    conditions=context,
                    criterion=criterion,
                    level="complex",
                    scale="task",
                    role="seed" if code in ANCHORS else "query",
                ),
                ANCHORS.get(code),
            )
            for code, text, context, criterion in TASKS
        ],
    )
