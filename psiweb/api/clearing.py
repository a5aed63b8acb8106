"""Clearing old automatic versions and their results."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from services.lifecycle.clearing import clear_history, clearing_rule, preview_clearing, set_clearing_rule
from services.scenarios.selectors import get_scenario
from services.teams.selectors import get_team


class ClearSerializer(Input):
    days = serializers.IntegerField(help_text="Only what is older than so many days goes.")
    dry_run = serializers.BooleanField(default=False, help_text="Only say what would go.")


class ClearedSerializer(serializers.Serializer[Any]):
    versions = serializers.ListField(child=serializers.IntegerField())
    solves = serializers.ListField(child=serializers.IntegerField())


class ClearingRuleSerializer(Input):
    days = serializers.IntegerField(allow_null=True, help_text="Null for no rule.")


class Clear(View):
    @operation("clear_history", ClearedSerializer, takes=ClearSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Deletes old automatic versions and their solves for good, and answers with their ids."""
        scenario, asked = get_scenario(user=self.user, pk=pk), ClearSerializer.read(self.body)
        act = preview_clearing if asked["dry_run"] else clear_history
        cleared = act(user=self.user, scenario=scenario, days=asked["days"])
        return Response({"versions": sorted(cleared.versions), "solves": sorted(cleared.solves)})


class Rule(View):
    @operation("get_clearing_rule", ClearingRuleSerializer)
    def get(self, request: Request, slug: str) -> Response:
        return Response({"days": clearing_rule(user=self.user, team=get_team(user=self.user, slug=slug))})

    @operation("set_clearing_rule", ClearingRuleSerializer, takes=ClearingRuleSerializer)
    def put(self, request: Request, slug: str) -> Response:
        """For admins. It holds for all of the team's scenarios that are not archived."""
        team = get_team(user=self.user, slug=slug)
        set_clearing_rule(user=self.user, team=team, **ClearingRuleSerializer.read(self.body))
        return self.get(request, slug)


urlpatterns = [
    path("scenarios/<int:pk>/clear/", Clear.as_view(), name="clear_history"),
    path("teams/<slug:slug>/clearing-rule/", Rule.as_view(), name="clearing_rule"),
]
