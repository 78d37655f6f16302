from dataclasses import fields
from typing import Any

from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.shapes import Shape, Text
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Role
from elicit.studies.studies import Brief, create_study, edit_study, memberships


class BriefSerializer(Shape):
    title = serializers.CharField(max_length=200)
    purpose = Text(help_text="Experts read this first.")
    terms = Text(allow_blank=False, help_text="Experts accept these before they answer.")
    minutes = serializers.IntegerField(
        min_value=1, max_value=10_000, required=False, allow_null=True, help_text="Time needed."
    )


class StudySerializer(BriefSerializer):
    key = serializers.CharField()
    role = serializers.ChoiceField(Role.values, help_text="Yours.")
    created_at = serializers.DateTimeField()
    is_locked = serializers.BooleanField(help_text="Signed, so it refuses changes.")


def show_study(member: Member) -> dict[str, Any]:
    return {**vars(member.study), "role": member.role}


class Studies(Endpoint):
    @call("studies_list", lists=StudySerializer)
    def get(self) -> Listing:
        """List your studies, newest first."""
        return Listing(memberships(self.account), show_study)

    @call("studies_create", takes=BriefSerializer, gives=StudySerializer, status=201)
    def post(self, data: dict[str, Any]) -> dict[str, Any]:
        """Create a study, with you as its facilitator."""
        return show_study(create_study(self.account, Brief(**data)))


class OneStudy(Endpoint):
    @call("studies_read", Right.SEE_STUDY, gives=StudySerializer)
    def get(self, member: Member) -> dict[str, Any]:
        """Read a study."""
        return show_study(member)

    @call("studies_edit", Right.MANAGE, takes=BriefSerializer, gives=StudySerializer)
    def patch(self, member: Member, data: dict[str, Any]) -> dict[str, Any]:
        """Edit a study.

        If the terms change, experts must accept them again.
        """
        with changing(member):
            member.study.refresh_from_db()
            now = {each.name: getattr(member.study, each.name) for each in fields(Brief)}
            edit_study(member, Brief(**now | data))
        return show_study(member)
