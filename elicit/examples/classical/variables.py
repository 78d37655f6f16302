"""The example's questions, and the invented values around which its answers scatter."""

from elicit.studies.models import Member, Variable
from elicit.studies.variables import Known, add_variables

DRILLS = "Think of last year's 120 simulator drills, with full crews and current procedures."
PLANT = "Both pumps trip at full power, at night, with the minimum crew. Count from the trip."
SOURCE = "Invented for this example: the simulator's log"

# By code: the question, its unit and its true value.
SEEDS = {
    "ACK": ("What was the median time to acknowledge a first-out alarm?", "seconds", 14),
    "DIAGNOSE": ("What was the median time to diagnose a stuck relief valve?", "minutes", 6.5),
    "HANDOVER": ("How long did the average shift handover take?", "minutes", 22),
    "ALARMS": ("How many alarms came in the busiest drill's first ten minutes?", "alarms", 310),
    "WALK": ("What was the median time for an operator to reach the pump house?", "minutes", 8),
    "DIESEL": ("What was the median time to start the standby diesel locally?", "minutes", 17),
    "CALLS": ("How many calls did the shift supervisor make in an average drill?", "calls", 11),
    "BRIEFING": ("How long did the average crew briefing last?", "seconds", 95),
    "VALVE": ("What was the median time to shut a large valve by hand?", "minutes", 4.5),
    "SLOWEST": ("How long did the slowest crew take to restore feed water?", "minutes", 52),
}
# By code: the question, what it leaves open, and the usual answer in minutes.
QUERIES = {
    "RESTORE": (
        "How long does the crew take to restore flow from the standby pump?",
        "Fatigue; the number of other alarms; access to the pump house",
        24,
    ),
    "ISOLATE": (
        "If a leak caused the trip, how long does the crew take to isolate it?",
        "Fatigue; where the leak is; stiff valves",
        45,
    ),
    "FIRE-WATER": (
        "If the standby pump fails, how long does the crew take to connect fire water?",
        "Fatigue; where the hoses lie; access to the pump house",
        38,
    ),
    "SHUT-DOWN": (
        "If the crew gives up at once, how long does it take to shut the unit down?",
        "Whether the automatic run-back works",
        12,
    ),
}
TIME_AVAILABLE = {
    "HEAT-UP": (
        "With no cooling, how long until the turbine's bearings reach their limit?",
        "The temperature of the river; the wear of the bearings",
        52,
    ),
    "OIL": (
        "With no cooling, how long until the lubricating oil is too hot to use?",
        "The temperature of the river; fouling of the oil cooler",
        75,
    ),
}
CENTRES = {code: row[-1] for code, row in (SEEDS | QUERIES | TIME_AVAILABLE).items()}
SEEDS_PER_QUERY = 2


def write_questions(actor: Member) -> dict[str, Variable]:
    """The seeds stand among the queries, so that their place does not give them away."""
    seeds = [
        (
            Variable(
                code=code,
                text=text,
                unit=unit,
                scale=Variable.Scale.LOG,
                role=Variable.Role.SEED,
                seed_class=Variable.SeedClass.DOMAIN_RETRODICTION,
                conditions=DRILLS,
            ),
            Known(value, SOURCE),
        )
        for code, (text, unit, value) in SEEDS.items()
    ]
    rows: list[tuple[Variable, Known | None]] = []
    for code, (text, left_open, _) in (QUERIES | TIME_AVAILABLE).items():
        query = Variable(
            code=code,
            text=text,
            unit="minutes",
            scale=Variable.Scale.LOG,
            conditions=PLANT,
            left_open=left_open,
        )
        rows += [*seeds[:SEEDS_PER_QUERY], (query, None)]
        del seeds[:SEEDS_PER_QUERY]
    return {each.code: each for each in add_variables(actor, rows)}
