"""Who sits in the group, and advice on its make-up and on the size of its subset."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from elicit.studies.models import Variable
from elicit.text.display import count
from scoring.methods import slim

BACKGROUNDS = {
    "operations": "Operations",
    "human-factors": "Human factors",
    "risk": "Risk assessment",
}
MODES = {"range": "Over the range of these tasks", "scale": "Over the whole scale"}
ADVISED_MEMBERS = 4
ADVISED_TASKS = range(2, 9)


@dataclass(frozen=True, kw_only=True)
class Makeup:
    """`backgrounds` goes by the member's key. Sessions under one `name` are one group's."""

    name: str
    plant: str = ""
    backgrounds: dict[str, tuple[str, ...]] = field(default_factory=dict)
    mode: slim.Mode = "range"


def group_advice(makeup: Makeup, task_levels: Iterable[str]) -> list[str]:
    members, present = (
        len(makeup.backgrounds),
        Counter(b for own in makeup.backgrounds.values() for b in own),
    )
    advice = []
    if members < 2 or not (present["operations"] and present["human-factors"]):
        advice.append(
            "The least that will do is two members who cover operations and human factors."
        )
    elif members != ADVISED_MEMBERS:
        advice.append(f"Four members work best; this group has {members}.")
    if lacking := [title.lower() for name, title in BACKGROUNDS.items() if not present[name]]:
        advice.append(f"Nobody in the group is marked as knowing {' or '.join(lacking)}.")
    levels = Counter(task_levels)
    lead = present["operations"] - present["human-factors"]
    if levels["complex"] > levels["simple"] and lead <= 0:
        advice.append(
            "These tasks are mostly complex, so operators should be the largest part of the group."
        )
    if levels["simple"] > levels["complex"] and lead >= 0:
        advice.append(
            "These tasks are mostly simple, so human factors specialists should be the largest "
            "part of the group."
        )
    return advice


def subset_advice(tasks: Sequence[Variable]) -> list[str]:
    anchors = sum(hasattr(task, "known") for task in tasks)
    advice = [size_advice(len(tasks) - anchors)]
    if anchors < 2:
        advice.append(
            f"This subset has {count(anchors, 'anchor')}. HEPs need two similar tasks whose HEPs "
            "are known, "
            "one high and one low; without them you get the indices alone."
        )
    return list(filter(None, advice))


def size_advice(tasks: int) -> str:
    if tasks in ADVISED_TASKS:
        return ""
    mend = "Split it" if tasks > ADVISED_TASKS[-1] else "Add to it"
    return f"A subset should hold 2 to 8 tasks beside its anchors, and this has {tasks}. {mend}."
