"""Tell when an example has stopped being merely synthetic."""

from elicit.audit.chain import IMPORT
from elicit.examples.panel import NAMES
from elicit.judgments.models import Draft, Idea, PracticeAnswer, Submission
from elicit.studies.example_origin import MADE
from elicit.studies.models import Study


def is_disposable(study: Study) -> bool:
    """An example, until an expert who was added to it, or renamed, has taken part."""
    if not study.is_example:
        return False
    if not (start := study.events.filter(action__in=(MADE, IMPORT)).first()):
        return True
    real = study.members.experts().exclude(identity__name__in=NAMES.values())
    since = study.events.filter(sequence__gt=start.sequence)
    traces = (
        since.filter(actor__in=real.values("key")),
        Submission.objects.filter(expert__in=real, event__in=since),
        Draft.objects.filter(expert__in=real),
        PracticeAnswer.objects.filter(expert__in=real),
        Idea.objects.filter(author__in=real),
    )
    return not any(each.exists() for each in traces)
