from dataclasses import fields
from typing import Any

from rest_framework import serializers

from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.shapes import Shape, Text
from elicit.lifecycle.archiving import archive_study, unarchive_study
from elicit.lifecycle.copying import Wanted, copy_study
from elicit.lifecycle.deleting import delete_study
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
    is_archived = serializers.BooleanField(help_text="Read-only until it is brought back.")


class CopySerializer(Shape):
    title = serializers.CharField(max_length=200)
    with_values = serializers.BooleanField(
        default=False, help_text="Take the known values that you may see."
    )
    with_experts = serializers.BooleanField(
        default=False, help_text="Take the experts' names, with no links or consents."
    )


def show_study(member: Member) -> dict[str, Any]:
    return {**vars(member.study), "role": member.role}


class Studies(Endpoint):
    @call("studies_list", lists=StudySerializer)
    def get(self) -> Listing:
        """List your studies, newest first, with those archived."""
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

    @call("studies_delete", Right.GUARD, status=204)
    def delete(self, member: Member) -> None:
        """Delete a study, for good.

        It is refused once the study is signed, or holds an answer, a draft, an idea or evidence.
        An example can be deleted until an expert who is not synthetic takes part.
        """
        delete_study(member)


class Copy(Endpoint):
    @call("studies_copy", Right.GUARD, takes=CopySerializer, gives=StudySerializer, status=201)
    def post(self, member: Member, data: dict[str, Any]) -> dict[str, Any]:
        """Copy a study as a template.

        The new study has the variables and exercises, under the same numbers, and no answers or
        results. You are its only facilitator.
        """
        return show_study(copy_study(member, Wanted(**data)))


class Archive(Endpoint):
    @call("studies_archive", Right.GUARD, gives=StudySerializer)
    def post(self, member: Member) -> dict[str, Any]:
        """Archive a study.

        It can still be read and exported, and refuses changes with the code `locked`. No round
        may be open, and no analysis unfinished.
        """
        archive_study(member)
        return show_study(member)

    @call("studies_unarchive", Right.GUARD, gives=StudySerializer)
    def delete(self, member: Member) -> dict[str, Any]:
        """Bring a study back from the archive."""
        unarchive_study(member)
        return show_study(member)
