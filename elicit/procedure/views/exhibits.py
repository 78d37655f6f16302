"""What the page of a step lists, so far as the viewer may see it."""

from typing import Any

from elicit.procedure import notes
from elicit.procedure.candidates import awaiting_a_seat, is_erased
from elicit.procedure.document import compose
from elicit.procedure.facts import Facts
from elicit.procedure.outline import Step
from elicit.studies.access import Right, known_values, labels, may


def exhibits(facts: Facts, step: Step) -> dict[str, Any]:
    match step.name:
        case "targets":
            return {"targets": _targets(facts)}
        case "seeds":
            return {"seeds": _seeds(facts)}
        case "nomination" | "selection":
            return {**_candidates(facts), "panel": _panel(facts)}
        case "training":
            return {"panel": _panel(facts)}
        case "elicitation-document":
            return {"document": compose(facts.study)}
    return {}


def _targets(facts: Facts) -> list[dict[str, Any]]:
    return [
        {
            "number": number,
            "versions": notes.versions(facts.study, f"{notes.TARGET}{number}", notes.TargetForm),
            **value,
        }
        for number, value in notes.targets(facts.study).items()
    ]


def _seeds(facts: Facts) -> list[dict[str, Any]]:
    """A source leads to its value, so it is sealed along with it."""
    known = known_values(facts.viewer)
    entered = set(facts.study.variables.exclude(known=None).values_list("number", flat=True))
    return [
        {
            "variable": seed,
            "source": known[seed.number].source if seed.number in known else "",
            "is_sealed": seed.number in entered - set(known),
        }
        for seed in facts.seeds
    ]


def _candidates(facts: Facts) -> dict[str, Any]:
    sees_names = may(facts.viewer, Right.SEE_NAMES)
    return {
        "candidates": [
            {
                "candidate": each,
                "is_erased": is_erased(each),
                "seat": each.member if sees_names else None,
            }
            for each in facts.candidates
        ],
        "waiting": awaiting_a_seat(facts.study) if sees_names else [],
    }


def _panel(facts: Facts) -> list[dict[str, Any]]:
    named, terms = labels(facts.viewer), facts.study.terms_digest
    accepted = dict(facts.study.events.filter(action="terms.accepted").values_list("actor", "at"))
    meeting = facts.notes.get(notes.TrainingForm.subject, {})
    return [
        {
            "label": named[expert.key],
            "has_declined": bool(expert.declined_at),
            "has_consented": expert.accepted_terms == terms,
            "accepted_at": accepted.get(expert.key),
            "has_attended": expert.key in meeting.get("present", []),
            "has_practised": expert.key in facts.practised,
        }
        for expert in facts.study.members.current().experts()
    ]
