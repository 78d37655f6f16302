"""The record as sentences. They draw on an event's ids; only their details draw on its content."""

import json
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.urls import reverse

from elicit.audit.models import Content, Event
from elicit.judgments.guide import Guide
from elicit.judgments.models import Round
from elicit.procedure.outline import STEPS, Step
from elicit.studies.access import Right, labels, may, variables_with_open_values
from elicit.studies.models import Member
from elicit.text.display import given, listing

SENTENCES = {
    "study.created": "{actor} created the study.",
    "study.edited": "{actor} changed the study's {fields}.",
    "study.imported": "{actor} began an import from a file.",
    "study.copied": "{actor} began it as a copy of another study's design.",
    "template.taken": "{actor} copied the study's design into a new study.",
    "study.archived": "{actor} archived the study, which makes it read-only.",
    "study.unarchived": "{actor} brought the study back from the archive.",
    "member.added": "{actor} added {member} ({role}).",
    "member.edited": "{actor} edited the details of {member}.",
    "member.removed": "{actor} removed {member}.",
    "member.played": "{actor} took the seat of {member}, to try the example in that role.",
    "study.example_made": "{actor} opened this example. Every earlier entry is synthetic.",
    "member.joined": "{actor} joined with an account.",
    "names.viewed": "{actor} looked at the name key.",
    "terms.accepted": "{actor} accepted the terms.",
    "terms.declined": "{actor} declined to take part.",
    "link.minted": "{actor} made a link for {member}, {channel}.",
    "link.opened": "{actor} used a personal link for the first time.",
    "link.revoked": "{actor} revoked links of {member}: {count}.",
    "variable.added": "{actor} added {variable}.",
    "variable.edited": "{actor} edited {variable}.",
    "variable.moved": "{actor} moved {variable} to place {position}.",
    "variable.deleted": "{actor} deleted {variable}.",
    "value.entered": "{actor} entered the true value of {variable}.",
    "value.changed": "{actor} changed the true value of {variable}, or its source.",
    "value.removed": "{actor} removed the true value of {variable}.",
    "exercise.created": "{actor} set up {exercise}.",
    "exercise.edited": "{actor} edited {exercise}.",
    "round.opened": "{actor} opened round {round} of {exercise}, freezing its questions.",
    "round.closed": "{actor} closed round {round} of {exercise}.",
    "round.revealed": "{actor} revealed round {round} of {exercise} to the panel.",
    "phase.changed": "{actor} moved {exercise} on to {phase}.",
    "item.shown": "{actor} turned the room to {subject}.",
    "item.saved": "{actor} saved {item} in {exercise}.",
    "item.withdrawn": "{actor} withdrew {item} in {exercise}.",
    "dissent.recorded": "{actor} recorded the dissent of {member} on {item} in {exercise}.",
    "timer.started": "{actor} started a timer of {minutes} min.",
    "timer.stopped": "{actor} stopped the timer.",
    "deadline.set": "{actor} set the deadline of round {round} of {exercise}.",
    "deadline.lifted": "{actor} lifted the deadline of round {round} of {exercise}.",
    "comment.posted": "{actor} commented on {subject} in {exercise}.",
    "note.added": "{actor} made a discussion note on {subject} in {exercise}.",
    "reason.moderated": "{actor} moderated reason {position} of entry {event}.",
    "idea.offered": "{actor} put idea {idea} on the list of {exercise}.",
    "idea.merged": "{actor} made idea {idea} of {exercise} from {originals}.",
    "idea.adopted": "{actor} adopted idea {idea} of {exercise} as a {use}.",
    "turn.passed": "{actor} passed the turn of {member}.",
    "factor.added": "{actor} added performance shaping factor {factor}.",
    "practice.answered": "{actor} answered a practice question.",
    "values.unsealed": "{actor} let the experts see true values: {count}.",
    "feedback.released": "{actor} released the experts' feedback from analysis {analysis}.",
    "answers.submitted": "{actor} {origin} in round {round} of {exercise}.",
    "answers.confirmed": "{actor} confirmed the interview answers of entry {event}.",
    "content.redacted": "{actor} redacted “{part}” of entry {event}.",
    "analysis.requested": "{actor} started analysis {analysis} on {source}.",
    "hep.adopted": "{actor} adopted a HEP for {variable}, from analysis {analysis}.",
    "hep.withdrawn": "{actor} withdrew the adopted HEP of {variable}.",
    "anchor.borrowed": "{actor} took the HEP of {variable} from another study's register.",
    "check.requested": "{actor} started analysis {analysis}, a check of analysis {checked}.",
    "document.saved": "{actor} saved {document}.",
    "attachment.added": "{actor} added attachment {attachment}.",
    "attachment.stored": "{actor} stored a table of numbers, as attachment {attachment}.",
    "attachment.withdrawn": "{actor} withdrew attachment {attachment}.",
    "candidate.saved": "{actor} saved the details of a candidate for the panel.",
    "candidate.erased": "{actor} erased the details of a candidate for the panel.",
    "rationales.checked": "{actor} checked their rationales before release.",
    "report.downloaded": "{actor} downloaded the report, at the {level} level.",
    "bundle.downloaded": "{actor} downloaded the bundle, at the {level} level.",
    "bundle.imported": "{actor} imported the study from a bundle.",
    "plan.set": "{actor} planned the scoring of {exercise}.",
    "custodian.named": "{actor} made the study blind, with {member} as custodian of its values.",
    "custodian.released": "{actor} ended the study's blinding.",
    "member.erased": "{actor} erased the name and address of {member}.",
    "review.commented": "{actor} wrote {document} in the review.",
    "review.recomputed": (
        "{actor} had analysis {repeated} calculated again, as analysis {analysis}."
    ),
    "study.signed": "{actor} signed the study as a {role}, which locks it.",
    "study.reopened": "{actor} reopened the study, which ends its signatures.",
    "analysis.done": "Analysis {analysis} finished.",
    "analysis.failed": "Analysis {analysis} could not be calculated.",
    "analysis.cancelled": "{actor} cancelled analysis {analysis}.",
}
_DETAILED = r"^(value\.|variable\.(added|edited)|study\.(reopened|signed)|custodian\.|content\.)"
_SKIPS = {step.skip_subject: step for step in STEPS}
_CHANNELS = {"copy": "to be copied", "card": "on a card", "mail": "to be mailed"}
_ORIGINS = {
    "expert": "submitted answers",
    "interview": "entered the answers of {member} in an interview",
    "import": "imported the answers of {member}",
    "synthetic": "generated synthetic answers for {member}",
}


@dataclass(frozen=True)
class Told:
    text: str
    url: str = ""
    detail: str = ""


SEALED = Told("Sealed until its round closes.")


class Narrator:
    """Experts go by number here, for every reader."""

    def __init__(self, viewer: Member) -> None:
        self.viewer, study = viewer, viewer.study
        self.people = labels(viewer, names=False)
        self.variables = dict(study.variables.values_list("number", "code"))
        self.exercises = {exercise.number: exercise for exercise in study.exercises.all()}
        self.subjects = {each.subject: f"variable {each.code}" for each in study.variables.all()}
        self.said: dict[int, dict[str, Any]] = defaultdict(dict)
        is_skip = Q(event__action="document.saved", event__refs__document__in=list(_SKIPS))
        told = Content.objects.filter(
            Q(event__action__regex=_DETAILED) | is_skip, event__study=study
        )
        for part in told.filter(name__in=("value", "variable", "reason", "meaning", "statement")):
            self.said[part.event_id][part.name] = json.loads(part.text)
        unsealed = variables_with_open_values(viewer)
        self.open_values = {v.number for v in study.variables.all() if v.pk in unsealed}
        self.guides: dict[int, Guide | None] = {}
        running = Round.objects.filter(exercise__study=study, closed_at=None)
        self.open_rounds = set(running.values_list("exercise__number", "number"))
        secret = Round.objects.filter(exercise__study=study, is_secret=True)
        self.secret_rounds = set(secret.values_list("exercise__number", "number"))

    def tell(self, event: Event) -> Told:
        refs, key = event.refs, self.viewer.study.key
        sealed = (
            event.action.startswith("answers.")
            and (refs["exercise"], refs["round"]) in self.open_rounds
        )
        if sealed and not may(self.viewer, Right.SEE_PROGRESS):
            return SEALED
        if step := _SKIPS.get(refs.get("document")):
            return self._skip(event, step)
        text = SENTENCES[event.action].format_map(self._words(event))
        if (
            event.action == "answers.submitted"
            and not sealed
            and (refs["exercise"], refs["round"]) not in self.secret_rounds
        ):
            return Told(text, reverse("submission", args=[key, event.sequence]))
        if event.action.startswith("hep."):
            return Told(text, reverse("register_task", args=[key, refs["variable"]]))
        if "analysis" in refs:
            return Told(text, reverse("analysis", args=[key, refs["analysis"]]))
        if event.action.startswith("review.commented"):
            return Told(text, f"{reverse('comments', args=[key])}#{refs['document']}")
        return Told(text, detail=self._detail(event))

    def _skip(self, event: Event, step: Step) -> Told:
        actor, which = self.people.get(event.actor), f"step {step.number} ({step.title.lower()})"
        url = reverse("guide_step", args=[self.viewer.study.key, step.number])
        if skipped := self.said[event.pk].get("value"):
            return Told(f"{actor} skipped {which}.", url, f"Reason: {skipped['reason']}")
        return Told(f"{actor} took up {which} again.", url)

    def _detail(self, event: Event) -> str:
        """The value or wording that an entry set, and its reason, if the reader may know them."""
        said = self.said.get(event.pk, {})
        if "variable" in event.refs and event.refs["variable"] not in self.open_values:
            return ""
        parts = [
            f"The value: {given(said['value'])}."
            if event.action.startswith("value.") and "value" in said
            else "",
            f"The question: {said['variable']['text']}" if "variable" in said else "",
            f"Reason: {said['reason']}" if said.get("reason") else "",
            said.get("meaning", ""),
            said.get("statement", ""),
        ]
        return " ".join(filter(None, parts))

    def _words(self, event: Event) -> dict[str, object]:
        refs = event.refs
        member = self.people.get(refs.get("member"))
        exercise = self.exercises.get(refs.get("exercise"))
        phase = exercise and exercise.protocol.phases.get(refs.get("phase"))
        code = self.variables.get(refs.get("variable"))
        subject = refs.get("subject", "")
        return {
            **refs,
            "actor": self.people.get(event.actor),
            "member": member,
            "variable": f"variable {code}" if code else f"variable no. {refs.get('variable')}",
            "exercise": exercise and f"“{exercise.title}”",
            "source": exercise
            and f"round {refs.get('round')} of " * ("round" in refs) + f"“{exercise.title}”",
            "phase": phase and f"“{phase.title}”",
            "subject": self.subjects.get(subject, self._item(event, subject) or "the list"),
            "document": f"“{refs.get('document', '').replace('-', ' ')}”",
            "item": self._item(event, refs.get("item", "")),
            "originals": listing([str(number) for number in refs.get("originals", [])]),
            "fields": listing(refs.get("fields", [])),
            "channel": _CHANNELS.get(refs.get("channel")),
            "origin": _ORIGINS.get(refs.get("origin"), "").format(member=member),
        }

    def _item(self, event: Event, subject: str) -> str:
        exercise = self.exercises.get(event.refs.get("exercise"))
        if subject and exercise:
            if exercise.number not in self.guides:
                self.guides[exercise.number] = exercise.guide
            if guide := self.guides[exercise.number]:
                return f"“{guide.title_of(subject, event.sequence)}”"
        return subject and f"“{subject.replace('-', ' ')}”"
