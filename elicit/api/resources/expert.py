"""What an expert can do with the token of their personal link."""

from typing import Any

from django.http import Http404
from rest_framework import serializers

from elicit.api.endpoints import ExpertEndpoint, call
from elicit.api.resources import judgments
from elicit.api.resources.judgments import AnswersSerializer, FormSerializer, SubmissionSerializer
from elicit.api.shapes import Shape
from elicit.judgments.models import Round
from elicit.judgments.sitting import Sitting
from elicit.judgments.views.lookups import find_round
from elicit.studies.access import Right, may
from elicit.studies.members import accept_terms
from elicit.studies.models import Member


class ConsentSerializer(Shape):
    terms_digest = serializers.CharField(help_text="It names the terms that the expert has read.")


class OpenRoundSerializer(Shape):
    exercise = serializers.IntegerField()
    round = serializers.IntegerField()
    title = serializers.CharField()
    deadline = serializers.DateTimeField(allow_null=True)


class InvitationSerializer(ConsentSerializer):
    title = serializers.CharField()
    purpose = serializers.CharField()
    terms = serializers.CharField()
    has_consented = serializers.BooleanField()
    open_rounds = OpenRoundSerializer(many=True, help_text="Empty until the terms are accepted.")


def _show(expert: Member) -> dict[str, Any]:
    running = Round.objects.filter(exercise__study=expert.study, closed_at=None)
    return {
        **vars(expert.study),
        "terms_digest": expert.study.terms_digest,
        "has_consented": expert.has_consented,
        "open_rounds": [
            {**each.refs, "title": each.exercise.title, "deadline": each.deadline}
            for each in running.select_related("exercise").order_by("exercise__number")
            if expert.has_consented and may(expert, Right.SEE_EXERCISE, each.exercise)
        ],
    }


def _sitting(expert: Member, exercise: int, round: int) -> Sitting:
    found = find_round(expert, exercise, round)
    if not may(expert, Right.SEE_EXERCISE, found.exercise):
        raise Http404
    return Sitting(found, expert, expert)


class Invitation(ExpertEndpoint):
    @call("expert_read", Right.ANSWER, gives=InvitationSerializer)
    def get(self, member: Member) -> dict[str, Any]:
        """Read the study's terms, and the rounds that are open to you."""
        return _show(member)


class Consent(ExpertEndpoint):
    @call("expert_consent", Right.ANSWER, takes=ConsentSerializer, gives=InvitationSerializer)
    def post(self, member: Member, data: dict[str, Any]) -> dict[str, Any]:
        """Accept the terms."""
        accept_terms(member, data["terms_digest"])
        return _show(member)


class OwnAnswers(ExpertEndpoint):
    @call("expert_read_form", Right.ANSWER, gives=FormSerializer)
    def get(self, member: Member, exercise: int, round: int) -> dict[str, Any]:
        """Read an open round's questions, with your answers so far."""
        return judgments.show_form(_sitting(member, exercise, round))

    @call("expert_submit", Right.ANSWER, takes=AnswersSerializer, gives=SubmissionSerializer)
    def post(
        self, member: Member, exercise: int, round: int, data: dict[str, Any]
    ) -> dict[str, Any]:
        """Submit your answers, or revise them.

        Questions that you leave out stay as they stand.
        """
        return judgments.submit(_sitting(member, exercise, round), data)
