from functools import partial
from typing import Any

from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.shapes import Shape
from elicit.audit.models import Event
from elicit.home.sentences import SEALED, Narrator
from elicit.studies.access import Right
from elicit.studies.models import Member

_ABOUT = ("member", "variable", "exercise", "round", "analysis")


class EventSerializer(Shape):
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    action = serializers.CharField(
        allow_null=True, help_text="Such as `round.closed`. Null while the event is sealed."
    )
    actor = serializers.CharField(allow_null=True, help_text="A member's key.")
    member = serializers.CharField(allow_null=True)
    variable = serializers.IntegerField(allow_null=True)
    exercise = serializers.IntegerField(allow_null=True)
    round = serializers.IntegerField(allow_null=True)
    analysis = serializers.IntegerField(allow_null=True)
    text = serializers.CharField(help_text="What happened, with experts by number.")
    detail = serializers.CharField()
    hash = serializers.CharField()


def _show(narrator: Narrator, event: Event) -> dict[str, Any]:
    told = narrator.tell(event)
    shown = {"number": event.sequence, "at": event.at, "hash": event.hash, **vars(told)}
    if told is SEALED:
        return shown
    about = {name: event.refs.get(name) for name in _ABOUT}
    return {**shown, **about, "action": event.action, "actor": event.actor or None}


class Events(Endpoint):
    @call("events_list", Right.SEE_STUDY, lists=EventSerializer)
    def get(self, member: Member) -> Listing:
        """Read the record, oldest first.

        It only grows, so `offset=N` gives what has happened since event N.
        """
        return Listing(member.study.events.all(), partial(_show, Narrator(member)))
