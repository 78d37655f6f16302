"""One analysis as a document from which it can be calculated again."""

from typing import Any

from elicit.judgments.items import revisions
from scoring.models import Analysis


def export(analysis: Analysis) -> dict[str, Any]:
    """`items` holds every revision of what the group settled, up to the analysis."""
    return {
        "method": analysis.method_name,
        "engine_version": analysis.engine_version,
        "exercise": analysis.exercise.title,
        "input_digest": analysis.input_digest,
        "input": analysis.stored_input,
        "settings": analysis.stored_settings,
        "result": analysis.stored_result,
        "items": [
            {
                "entry": item.number,
                "at": item.event.at.isoformat(),
                "subject": item.subject,
                "question": item.stored_definition,
                "value": item.value,
                "note": item.note,
            }
            for item in revisions(analysis.exercise, analysis.as_of)
        ],
        **analysis.scoring.dashboard.exported(analysis),
    }
