"""Submitted answers, and the sitting in which an expert or an interviewer gives them."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import prefetch_related_objects
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import Fault, Invalid
from elicit.api.forms import InputSerializer, faults_of, inputs_of, misfits, typed
from elicit.api.shapes import Entry, Shape, Text
from elicit.judgments.answers import Base, check_open, save_draft, submit_judgments
from elicit.judgments.models import Judgment, Submission
from elicit.judgments.queries import visible
from elicit.judgments.sitting import Sitting, Typed, Working
from elicit.judgments.views.lookups import find_round
from elicit.studies.access import Right, changing, may
from elicit.studies.models import Member

_RELATED = ("expert__identity", "judgments__question__variable")


class AnswerSerializer(Shape):
    question = serializers.IntegerField(help_text="Its position in the round.")
    entries = serializers.DictField(
        child=Entry(), required=False, help_text="By the names of the question's inputs."
    )
    rationale = Text()
    abstained = serializers.BooleanField(required=False)


class AnswersSerializer(Shape):
    answers = AnswerSerializer(many=True)
    confirmed = serializers.BooleanField(
        required=False, help_text="True, where the form has a `confirmation`."
    )


class JudgmentSerializer(Shape):
    question = serializers.IntegerField(help_text="Its position in the round.")
    variable = serializers.IntegerField(allow_null=True, help_text="Null for an expert.")
    entries = serializers.DictField(
        child=serializers.CharField(), help_text="As text that would submit the same answer."
    )
    rationale = serializers.CharField()
    abstained = serializers.BooleanField()


class SubmissionSerializer(Shape):
    number = serializers.IntegerField(help_text="That of its event.")
    at = serializers.DateTimeField()
    hash = serializers.CharField(help_text="That of its event: the expert's receipt.")
    expert = serializers.CharField(help_text="The member's key.")
    expert_number = serializers.IntegerField()
    expert_name = serializers.CharField(allow_null=True, help_text="Null for a reviewer.")
    origin = serializers.ChoiceField(Submission.Origin.values)
    awaits_confirmation = serializers.BooleanField(help_text="By the expert, of an interview.")
    judgments = JudgmentSerializer(many=True)


class ComparedSerializer(Shape):
    subject = serializers.CharField(help_text="How inputs and their choices name it.")
    code = serializers.CharField()
    text = serializers.CharField()
    conditions = serializers.CharField(source="context")
    criterion = serializers.CharField()


class AskedSerializer(Shape):
    position = serializers.IntegerField()
    text = serializers.CharField()
    conditions = serializers.CharField()
    left_open = serializers.CharField()
    criterion = serializers.CharField()
    unit = serializers.CharField()
    lower = serializers.FloatField(allow_null=True)
    upper = serializers.FloatField(allow_null=True)
    tasks = ComparedSerializer(many=True, help_text="Where it is about several at once.")
    inputs = InputSerializer(many=True)
    rationale = serializers.CharField()
    abstained = serializers.BooleanField()


class FormSerializer(Shape):
    questions = AskedSerializer(many=True)
    confirmation = serializers.CharField(help_text="What the expert must confirm, if anything.")


def show_submission(viewer: Member, submission: Submission) -> dict[str, Any]:
    expert = submission.expert
    named = viewer == expert or may(viewer, Right.SEE_NAMES)
    prefetch_related_objects([submission], *_RELATED)
    judgments = sorted(submission.judgments.all(), key=lambda each: each.question.position)
    return {
        "number": submission.number,
        "at": submission.event.at,
        "hash": submission.event.hash,
        "expert": expert.key,
        "expert_number": expert.number,
        "expert_name": expert.identity.name if named else None,
        "origin": submission.origin,
        "awaits_confirmation": submission.awaits_confirmation,
        "judgments": [_judgment(viewer, each) for each in judgments],
    }


def _judgment(viewer: Member, judgment: Judgment) -> dict[str, Any]:
    question, value = judgment.question, judgment.value
    form = judgment.submission.round.exercise.form_for(question.definition)
    # The order in which variables were added can tell seeds from queries.
    variable = question.variable if may(viewer, Right.SEE_STUDY) else None
    return {
        **vars(judgment),
        "question": question.position,
        "variable": variable and variable.number,
        "entries": form.entries_of(question.definition, value) if value else {},
    }


def show_form(sitting: Sitting) -> dict[str, Any]:
    check_open(sitting)
    return {
        "confirmation": sitting.round.exercise.answer_form.confirmation,
        "questions": [
            {
                **vars(each.form.definition),
                **vars(each.typed),
                "position": each.question.position,
                "lower": each.form.definition.floor,
                "upper": each.form.definition.ceiling,
                "tasks": getattr(each.form.definition, "tasks", ()),
                "inputs": inputs_of(each.form),
            }
            for each in sitting.answers()
        ],
    }


def submit(sitting: Sitting, data: dict[str, Any]) -> dict[str, Any]:
    """Type the answers and submit them, all or nothing."""
    with changing(sitting.author, Right.MANAGE if sitting.is_interview else Right.ANSWER):
        check_open(sitting)
        waiting = {each.question.position: each for each in sitting.answers()}
        faults: list[Fault] = []
        for index, answer in enumerate(data["answers"]):
            place = f"body.answers.{index}"
            if working := waiting.pop(answer["question"], None):
                faults += _type(sitting, working, answer, place)
            else:
                cause = "The round has no such question, or it is answered twice here."
                faults.append((f"{place}.question", cause))
        confirmation = sitting.round.exercise.answer_form.confirmation
        if confirmation and not data.get("confirmed"):
            faults.append(("body.confirmed", f"Send true to confirm: {confirmation}"))
        if faults:
            raise Invalid(*faults)
        return show_submission(sitting.author, submit_judgments(sitting))


def _type(sitting: Sitting, working: Working, answer: dict[str, Any], place: str) -> list[Fault]:
    given = answer.get("entries", {})
    if faults := misfits(working.form, given, f"{place}.entries"):
        return faults
    entries = {name: text for name, value in given.items() if (text := typed(value))}
    if entries and answer.get("abstained"):
        return [(f"{place}.abstained", "Give an answer or abstain, but not both.")]
    said = Typed(entries, answer.get("rationale", ""), answer.get("abstained", False))
    if (now := replace(working, typed=said)).state == "invalid":
        return faults_of(now.form, lambda name: f"{place}.entries.{name}")
    save_draft(sitting, working.question, said, Base(working.version))
    return []


def _interview(member: Member, exercise: int, round: int, person: str) -> Sitting:
    found = find_round(member, exercise, round)
    return Sitting(found, get_object_or_404(found.exercise.panel, key=person), member)


class Submissions(Endpoint):
    @call("judgments_list", Right.SEE_STUDY, lists=SubmissionSerializer)
    def get(self, member: Member, exercise: int, round: int) -> Listing:
        """List a round's submissions, oldest first.

        An expert's last one stands. While the round is open, and in a secret round, you get only
        those that you entered yourself.
        """
        submissions = visible(member, find_round(member, exercise, round).submissions.all())
        return Listing(submissions, partial(show_submission, member), _RELATED)


class Interview(Endpoint):
    @call("judgments_read_form", Right.MANAGE, gives=FormSerializer)
    def get(self, member: Member, **address: Any) -> dict[str, Any]:
        """Read an expert's questions, with what you have entered for them."""
        return show_form(_interview(member, **address))

    @call("judgments_submit", Right.MANAGE, takes=AnswersSerializer, gives=SubmissionSerializer)
    def post(self, member: Member, data: dict[str, Any], **address: Any) -> dict[str, Any]:
        """Submit answers for an expert, as in an interview.

        Questions that you leave out stay as they stand. The expert is asked to confirm the answers
        when they next open their link.
        """
        return submit(_interview(member, **address), data)
