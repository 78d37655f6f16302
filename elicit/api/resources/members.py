from functools import partial
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from elicit.accounts.links import mint_links, revoke_links
from elicit.accounts.models import PersonalLink
from elicit.api.endpoints import Endpoint, Listing, call
from elicit.api.errors import refusal_at
from elicit.api.shapes import Shape, Text
from elicit.studies import members
from elicit.studies.access import Right, changing, may
from elicit.studies.members import Person
from elicit.studies.models import Member, Role
from elicit.web.http import site_url


class PersonSerializer(Shape):
    name = serializers.CharField(max_length=200)
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    affiliation = Text(max_length=200)
    groups = serializers.ListField(
        child=serializers.RegexField(
            r"^[^,;\n]*$",
            max_length=100,
            error_messages={"invalid": "A group's name holds no comma, semicolon or line break."},
        ),
        max_length=20,
        required=False,
        help_text="An expert's. Results are also given for each group alone.",
    )


class NewMemberSerializer(PersonSerializer):
    role = serializers.ChoiceField(Role.values, default=Role.EXPERT.value)


class MemberSerializer(Shape):
    key = serializers.CharField()
    role = serializers.ChoiceField(Role.values)
    number = serializers.IntegerField(allow_null=True, help_text="An expert's, drawn at random.")
    name = serializers.CharField(allow_null=True, help_text="Null where you may not see it.")
    email = serializers.CharField(allow_null=True)
    affiliation = serializers.CharField(allow_null=True)
    groups = serializers.ListField(child=serializers.CharField())
    has_consented = serializers.BooleanField(help_text="An expert, to the current terms.")


class NameSerializer(Shape):
    number = serializers.IntegerField()
    name = serializers.CharField()


class LinkSerializer(Shape):
    url = serializers.CharField(help_text="It is shown only this once.")
    token = serializers.CharField(help_text="Its last part, for the calls under **expert**.")
    expires_at = serializers.DateTimeField()


def show_member(viewer: Member, member: Member) -> dict[str, Any]:
    named, identity = may(viewer, Right.SEE_NAMES), member.identity
    return {
        **vars(member),
        "name": identity.name if named or not member.is_expert else None,
        "email": identity.email if named else None,
        "affiliation": identity.affiliation if named else None,
        "has_consented": member.has_consented,
    }


def _find(viewer: Member, key: str) -> Member:
    return get_object_or_404(viewer.study.members.current(), key=key)


def _person(data: dict[str, Any]) -> Person:
    groups = tuple(dict.fromkeys(data.get("groups", ())))
    return Person(data["name"], data.get("email", ""), data.get("affiliation", ""), groups)


class Members(Endpoint):
    @call("members_list", Right.SEE_STUDY, lists=MemberSerializer)
    def get(self, member: Member) -> Listing:
        """List the members.

        Reviewers get experts by number only.
        """
        people = member.study.members.current().select_related("identity")
        return Listing(people.order_by("role", "number", "key"), partial(show_member, member))

    @call(
        "members_add",
        Right.MANAGE,
        takes=NewMemberSerializer,
        gives=MemberSerializer,
        many=True,
        status=201,
    )
    def post(self, member: Member, data: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Add members, all or none.

        Add a panel in one call: the record then does not show its order. Staff gain access when
        they open a personal link.
        """
        experts = [_person(each) for each in data if each["role"] == Role.EXPERT]
        with changing(member, Right.GUARD), refusal_at("body"):
            panel = iter(members.add_experts(member, experts) if experts else ())
            added = [
                next(panel)
                if each["role"] == Role.EXPERT
                else members.add_staff(member, _person(each), Role(each["role"]))
                for each in data
            ]
        return [show_member(member, each) for each in added]


class OneMember(Endpoint):
    @call("members_read", Right.SEE_STUDY, gives=MemberSerializer)
    def get(self, member: Member, person: str) -> dict[str, Any]:
        """Read a member."""
        return show_member(member, _find(member, person))

    @call("members_edit", Right.MANAGE, takes=PersonSerializer, gives=MemberSerializer)
    def patch(self, member: Member, person: str, data: dict[str, Any]) -> dict[str, Any]:
        """Edit a member."""
        with changing(member), refusal_at("body"):
            found = _find(member, person)
            members.edit_member(member, found, _person(show_member(member, found) | data))
        return show_member(member, _find(member, person))

    @call("members_remove", Right.MANAGE, status=204)
    def delete(self, member: Member, person: str) -> None:
        """End a member's access.

        Their submitted answers stay.
        """
        members.remove_member(member, _find(member, person))


class Links(Endpoint):
    @call("members_make_link", Right.MANAGE, gives=LinkSerializer, status=201)
    def post(self, member: Member, person: str) -> dict[str, Any]:
        """Make a further personal link.

        Whoever holds it can act as the member, so this goes on the record.
        """
        holder, site = _find(member, person), site_url(self.request)
        [minted] = mint_links(member, [holder], PersonalLink.Channel.COPY, site)
        token = minted.url.rstrip("/").rpartition("/")[2]
        return {"url": minted.url, "token": token, "expires_at": minted.link.expires_at}

    @call("members_revoke_links", Right.MANAGE, status=204)
    def delete(self, member: Member, person: str) -> None:
        """Revoke all of a member's links."""
        revoke_links(member, _find(member, person))


class NameKey(Endpoint):
    @call("members_name_key", Right.REQUEST_NAMES, gives=NameSerializer, many=True)
    def post(self, member: Member) -> list[dict[str, Any]]:
        """As a reviewer, look up the experts' names.

        Each look is recorded.
        """
        experts = members.open_name_key(member)
        return [{"number": each.number, "name": each.identity.name} for each in experts]
