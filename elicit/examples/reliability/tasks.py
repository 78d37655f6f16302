"""The example's tasks. Their HEPs are invented."""

from elicit.studies.models import Member, Variable
from elicit.studies.variables import Known, add_variables

# Code, statement, context, success criterion.
RESPONSE = [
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
        "Reset the pump's low-pressure trip",
        "No procedure mentions it, and its lamp is on a back panel",
        "It is reset before the restart",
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
MAINTENANCE = [
    (
        "CALIBRATE",
        "Calibrate the three flow transmitters",
        "One technician does all three in a row",
        "At least two read true",
    ),
    (
        "REOPEN",
        "Reopen the three suction valves after a test",
        "One operator does all three in a row",
        "At least two are open",
    ),
]
ANCHORS = {
    "START": Known(0.001, "Synthetic: test records", 3),
    "LEAK": Known(0.1, "Synthetic: simulator runs", 5),
}
# What the synthetic experts' answers scatter around.
LIKELY_HEPS = {
    "START": 0.001,
    "LEAK": 0.1,
    "SHUT-OFF": 0.004,
    "RESET": 0.03,
    "CROSS-TIE": 0.008,
    "VENT": 0.015,
}


def response_tasks(actor: Member) -> list[Variable]:
    return list(actor.study.variables.filter(code__in=LIKELY_HEPS))


def describe_tasks(actor: Member) -> list[Variable]:
    return add_variables(
        actor,
        [
            (
                Variable(
                    code=code,
                    text=text,
                    conditions=context,
                    criterion=criterion,
                    left_open="" if code in ANCHORS else "Who is on shift, and how tired they are",
                    level="complex" if code in LIKELY_HEPS else "simple",
                    scale="task",
                    role="seed" if code in ANCHORS else "query",
                ),
                ANCHORS.get(code),
            )
            for code, text, context, criterion in RESPONSE + MAINTENANCE
        ],
    )
