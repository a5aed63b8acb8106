from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.library import NameSerializer
from psiweb.api.teams import TeamSerializer
from psiweb.links import full_link
from services.errors import found
from services.teams.accounts import issue_reset_link
from services.teams.members import (
    accept_invitation,
    change_role,
    invite,
    remove_member,
    rename_team,
    revoke_invitation,
)
from services.teams.models import Role
from services.teams.selectors import get_member, get_team, memberships_of, open_invitations, visible_members

TAGS = ["teams"]


class MemberSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    username = serializers.CharField(source="user.username")
    role = serializers.ChoiceField(Role.choices)
    operator = serializers.CharField()


class RoleSerializer(Input):
    role = serializers.ChoiceField(Role.choices)
    operator = serializers.CharField(default="", allow_blank=True, help_text="The company of an operator.")


class NewInvitationSerializer(RoleSerializer):
    email = serializers.EmailField(default="", allow_blank=True, help_text="Where to mail the link, if mail is set.")


class InvitationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    role = serializers.ChoiceField(Role.choices)
    operator = serializers.CharField()
    email = serializers.CharField()
    expires_at = serializers.DateTimeField()


class LinkSerializer(serializers.Serializer[Any]):
    link = serializers.URLField(help_text="It is shown only now, and works once.")


class InvitationWithLinkSerializer(InvitationSerializer, LinkSerializer):
    pass


class AcceptInvitationSerializer(Input):
    token = serializers.CharField(help_text="The last part of the link.")


class RenameTeam(View):
    @operation("rename_team", TeamSerializer, takes=NameSerializer, tags=TAGS)
    def post(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        rename_team(user=self.user, team=team, **NameSerializer.read(self.body))
        return Response(TeamSerializer(found(memberships_of(user=self.user), team=team)).data)


class Members(View):
    @operation("list_members", MemberSerializer(many=True), tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        """Operators and observers see only themselves."""
        team = get_team(user=self.user, slug=slug)
        return self.page_of(visible_members(user=self.user).filter(team=team), MemberSerializer)


class OneMember(View):
    @operation("change_role", MemberSerializer, takes=RoleSerializer, tags=TAGS)
    def put(self, request: Request, pk: int) -> Response:
        """409 if the team would lose its last admin."""
        member = change_role(user=self.user, member=get_member(user=self.user, pk=pk), **RoleSerializer.read(self.body))
        return Response(MemberSerializer(member).data)

    @operation("remove_member", None, status=204, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        """An admin removes anybody, and anybody may leave."""
        remove_member(user=self.user, member=get_member(user=self.user, pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


class ResetLink(View):
    @operation("issue_reset_link", LinkSerializer, status=201, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Only for an admin of every team that the member belongs to."""
        link = issue_reset_link(user=self.user, member=get_member(user=self.user, pk=pk))
        return Response({"link": full_link(request, link)}, status=HTTPStatus.CREATED)


class Invitations(View):
    @operation("list_invitations", InvitationSerializer(many=True), tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        return self.page_of(open_invitations(user=self.user).filter(team=team), InvitationSerializer)

    @operation("invite", InvitationWithLinkSerializer, status=201, takes=NewInvitationSerializer, tags=TAGS)
    def post(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        invitation, link = invite(user=self.user, team=team, **NewInvitationSerializer.read(self.body))
        answer = {**InvitationSerializer(invitation).data, "link": full_link(request, link)}
        return Response(answer, status=HTTPStatus.CREATED)


class OneInvitation(View):
    @operation("revoke_invitation", None, status=204, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        revoke_invitation(user=self.user, invitation=found(open_invitations(user=self.user), pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


class AcceptInvitation(View):
    @operation("accept_invitation", TeamSerializer, status=201, takes=AcceptInvitationSerializer, tags=TAGS)
    def post(self, request: Request) -> Response:
        membership = accept_invitation(user=self.user, **AcceptInvitationSerializer.read(self.body))
        return Response(TeamSerializer(membership).data, status=HTTPStatus.CREATED)


urlpatterns = [
    path("teams/<slug:slug>/name/", RenameTeam.as_view(), name="rename_team"),
    path("teams/<slug:slug>/members/", Members.as_view(), name="members"),
    path("teams/<slug:slug>/invitations/", Invitations.as_view(), name="invitations"),
    path("members/<int:pk>/", OneMember.as_view(), name="member"),
    path("members/<int:pk>/reset-link/", ResetLink.as_view(), name="reset_link"),
    path("invitations/<int:pk>/", OneInvitation.as_view(), name="invitation"),
    path("invitations/accept/", AcceptInvitation.as_view(), name="accept_invitation"),
]
