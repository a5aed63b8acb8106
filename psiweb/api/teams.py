from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import View
from psiweb.api.describing import operation
from services.teams.models import Role
from services.teams.selectors import memberships_of


class TeamSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField(source="team.slug")
    name = serializers.CharField(source="team.name")
    role = serializers.ChoiceField(Role.choices)
    operator = serializers.CharField()


class Teams(View):
    @operation("list_teams", TeamSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The caller's teams, and their role in each."""
        return self.page_of(memberships_of(user=self.user), TeamSerializer)


urlpatterns = [path("teams/", Teams.as_view(), name="teams")]
