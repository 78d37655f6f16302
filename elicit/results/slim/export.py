"""What a SLIM-MAUD analysis's JSON holds beside the agreed answers."""

from dataclasses import asdict
from typing import Any

from elicit.judgments.models import Comment
from elicit.results.slim.reading import Reading
from elicit.results.slim.summary import dissent_after, dissent_by
from elicit.results.slim.what_if import WhatIf
from scoring.methods import slim
from scoring.models import Analysis


def session_export(analysis: Analysis) -> dict[str, Any]:
    what_if = WhatIf(Reading(analysis))
    scenarios = []
    for scenario in what_if.saved.values():
        changes = what_if.applicable(scenario)
        outcomes = slim.what_if(what_if.session, what_if.result, changes)
        scenarios.append(
            {
                "name": scenario.name,
                "changes": list(map(asdict, changes)),
                "outcomes": list(map(asdict, outcomes)),
                "remark": what_if.caveat(scenario),
            }
        )
    return {
        "scenarios": scenarios,
        "dissent": list(map(_dissent, dissent_by(analysis))),
        "later_dissent": list(map(_dissent, dissent_after(analysis))),
    }


def _dissent(comment: Comment) -> dict[str, Any]:
    return {
        "entry": comment.event.sequence,
        "at": comment.event.at.isoformat(),
        "member": comment.dissenter and comment.dissenter.pseudonym,
        "subject": comment.subject,
        "text": comment.text,
    }
