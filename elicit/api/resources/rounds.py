from functools import partial
from typing import Any

from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.resources.exercises import opens_round
from elicit.api.shapes import Shape
from elicit.errors import Refused
from elicit.judgments import phases
from elicit.judgments.models import Exercise, Round
from elicit.judgments.queries import last_submissions
from elicit.judgments.views.lookups import find_exercise, find_round
from elicit.studies.access import Right, changing, may
from elicit.studies.models import Member


class DeadlineSerializer(Shape):
    deadline = serializers.DateTimeField(allow_null=True, help_text="Later answers are refused.")


class QuestionSerializer(Shape):
    position = serializers.IntegerField()
    variable = serializers.IntegerField(allow_null=True, help_text="If it is about just one.")
    text = serializers.CharField(help_text="As frozen when the round opened.")


class RoundSerializer(DeadlineSerializer):
    number = serializers.IntegerField()
    opened_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)
    is_revealed = serializers.BooleanField(help_text="The panel has been shown the answers.")
    is_secret = serializers.BooleanField(help_text="Its answers stay hidden after it closes.")
    questions = QuestionSerializer(many=True)
    submitted = serializers.ListField(
        child=serializers.CharField(),
        allow_null=True,
        help_text="The keys of the experts who have submitted. Null unless you are a facilitator.",
    )


def _show(viewer: Member, round: Round) -> dict[str, Any]:
    return {
        **vars(round),
        "questions": [
            {
                "position": each.position,
                "variable": each.variable and each.variable.number,
                "text": each.definition.text,
            }
            for each in round.questions.select_related("variable")
        ],
        "submitted": [each.expert.key for each in last_submissions(round)]
        if may(viewer, Right.SEE_PROGRESS)
        else None,
    }


def _take_exit(member: Member, exercise: Exercise, *, opening: bool) -> None:
    ways = phases.exits(exercise)
    way = next((way for way in ways if opens_round(exercise, way.to) == opening), None)
    if not way:
        raise Refused(
            f"From “{exercise.phase.title}”, the protocol has no way on that only "
            f"{'opens' if opening else 'closes'} a round. Advance by one of the exercise's exits."
        )
    phases.advance(member, exercise, to=way.to)


def _open_one(member: Member, exercise: int, round: int) -> Round:
    found = find_round(member, exercise, round)
    if not found.is_open:
        raise Refused(f"Round {round} has closed, and a round never reopens.")
    return found


class Rounds(Endpoint):
    @call("rounds_list", Right.SEE_STUDY, lists=RoundSerializer)
    def get(self, member: Member, exercise: int) -> Listing:
        """List an exercise's rounds."""
        return Listing(find_exercise(member, exercise).rounds.all(), partial(_show, member))

    @call("rounds_open", Right.MANAGE, gives=RoundSerializer, status=201)
    def post(self, member: Member, exercise: int) -> dict[str, Any]:
        """Open the next round, which freezes its questions.

        It advances the exercise by the first exit that opens a round.
        """
        found = find_exercise(member, exercise)
        with phases.changing_exercise(member, found):
            if found.open_round:
                raise Refused(f"Round {found.open_round.number} is still open. Close it first.")
            _take_exit(member, found, opening=True)
            return _show(member, found.rounds.latest("number"))


class OneRound(Endpoint):
    @call("rounds_read", Right.SEE_STUDY, gives=RoundSerializer)
    def get(self, member: Member, exercise: int, round: int) -> dict[str, Any]:
        """Read a round, with who has submitted."""
        return _show(member, find_round(member, exercise, round))

    @call("rounds_edit", Right.MANAGE, takes=DeadlineSerializer, gives=RoundSerializer)
    def patch(
        self, member: Member, exercise: int, round: int, data: dict[str, Any]
    ) -> dict[str, Any]:
        """Set or lift an open round's deadline."""
        with changing(member):
            found = _open_one(member, exercise, round)
            if "deadline" in data:
                phases.set_deadline(member, found.exercise, data["deadline"])
        return _show(member, find_round(member, exercise, round))


class Close(Endpoint):
    @call("rounds_close", Right.MANAGE, gives=RoundSerializer)
    def post(self, member: Member, exercise: int, round: int) -> dict[str, Any]:
        """Close a round, for good.

        It advances the exercise by the first exit that opens no other round. Under a group
        protocol, that may reveal the answers to the panel.
        """
        with changing(member):
            _take_exit(member, _open_one(member, exercise, round).exercise, opening=False)
        return _show(member, find_round(member, exercise, round))
