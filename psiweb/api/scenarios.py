import re
from http import HTTPStatus
from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import SCENARIO_FILE, operation
from services.lifecycle.archive import delete_scenario
from services.scenarios.actions import create_scenario, edit_scenario, replace_document
from services.scenarios.edits import KINDS, Edit
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_scenario, visible_changes, visible_scenarios, working_copy
from services.teams.rules import EDIT_PLANS, require
from services.teams.selectors import get_team

MOST_EDITS = 5000
IF_MATCH = OpenApiParameter("If-Match", str, "header", required=True, description="The `ETag` that `GET` gave.")


class ScenarioSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    team = serializers.CharField(source="team.slug")
    name = serializers.CharField()
    revision = serializers.IntegerField()
    updated_at = serializers.DateTimeField()
    archived_at = serializers.DateTimeField(allow_null=True)
    private = serializers.BooleanField(source="is_private", help_text="Whether only planners know of it.")


class PrivacySerializer(Input):
    private = serializers.BooleanField(default=False, help_text="Let only planners know of the new scenario.")


class EditSerializer(Input):
    kind = serializers.ChoiceField(KINDS)
    id = serializers.CharField(trim_whitespace=False)
    before = serializers.JSONField(allow_null=True, help_text="The element as you read it; null to add one.")
    after = serializers.JSONField(allow_null=True, help_text="The element as it shall be; null to remove it.")
    index = serializers.IntegerField(min_value=0, allow_null=True, required=False, help_text="Where to add it.")


class EditsSerializer(Input):
    edits = serializers.ListField(child=EditSerializer(), max_length=MOST_EDITS)


class ChangeSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    author = serializers.CharField(allow_null=True)
    created_at = serializers.DateTimeField()
    edits = EditSerializer(many=True)


class IfMatchRequired(APIException):
    status_code = HTTPStatus.PRECONDITION_REQUIRED
    default_detail = "Send the ETag that GET gave as If-Match, so that nobody's change is overwritten."


class TeamScenarios(View):
    @operation("list_scenarios", ScenarioSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        return self.page_of(visible_scenarios(user=self.user).filter(team=team), ScenarioSerializer)

    @operation("create_scenario", ScenarioSerializer, status=201, takes=SCENARIO_FILE, parameters=[PrivacySerializer])
    def post(self, request: Request, slug: str) -> Response:
        """The body is a scenario file. A 400 names each fault in it."""
        team = get_team(user=self.user, slug=slug)
        require(self.user, EDIT_PLANS, team)  # Before a large body is read.
        privacy = PrivacySerializer.read({"private": request.GET.get("private", False)})
        return revised(create_scenario(user=self.user, team=team, document=self.body, **privacy), HTTPStatus.CREATED)


class OneScenario(View):
    @operation("get_scenario", ScenarioSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(ScenarioSerializer(get_scenario(user=self.user, pk=pk)).data)

    @operation("delete_scenario", None, status=204)
    def delete(self, request: Request, pk: int) -> Response:
        """For good. 409 unless it is archived and holds no open or agreed request."""
        delete_scenario(user=self.user, scenario=get_scenario(user=self.user, pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


class ScenarioDocument(View):
    @operation("get_working_copy", SCENARIO_FILE)
    def get(self, request: Request, pk: int) -> Response:
        """The working copy as a scenario file, with an `ETag`."""
        scenario = working_copy(user=self.user, pk=pk)
        return Response(scenario.document, headers=_etag(scenario))

    @operation("replace_working_copy", ScenarioSerializer, takes=SCENARIO_FILE, parameters=[IF_MATCH])
    def put(self, request: Request, pk: int) -> Response:
        """412 if the scenario has changed since that `ETag`; 428 without one."""
        scenario = get_scenario(user=self.user, pk=pk)
        require(self.user, EDIT_PLANS, scenario.team)
        revision = _revision_named(request)
        return revised(replace_document(user=self.user, scenario=scenario, document=self.body, revision=revision))


class Changes(View):
    @operation("list_changes", ChangeSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Who changed what, newest first."""
        scenario = working_copy(user=self.user, pk=pk)
        return self.page_of(visible_changes(user=self.user).filter(scenario=scenario), ChangeSerializer)

    @operation("edit_working_copy", ScenarioSerializer, takes=EditsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """All edits or none. 409, with the elements as they are now, if one of them has changed meanwhile."""
        scenario = get_scenario(user=self.user, pk=pk)
        require(self.user, EDIT_PLANS, scenario.team)
        edits = [Edit(**edit) for edit in EditsSerializer.read(self.body)["edits"]]
        return revised(edit_scenario(user=self.user, scenario=scenario, edits=edits))


def revised(scenario: Scenario, status: HTTPStatus = HTTPStatus.OK) -> Response:
    return Response(ScenarioSerializer(scenario).data, status=status, headers=_etag(scenario))


def _etag(scenario: Scenario) -> dict[str, str]:
    return {"ETag": f'"{scenario.revision}"'}


def _revision_named(request: Request) -> int:
    """A proxy that compresses makes the tag weak, and a shell eats its quotes. A tag that is not ours is stale."""
    tag = request.headers.get("If-Match", "").strip()
    if tag in ("", "*"):
        raise IfMatchRequired
    ours = re.fullmatch(r'(?:W/)?"?([0-9]{1,18})"?', tag)
    return int(ours[1]) if ours else 0


urlpatterns = [
    path("teams/<slug:slug>/scenarios/", TeamScenarios.as_view(), name="scenarios"),
    path("scenarios/<int:pk>/", OneScenario.as_view(), name="scenario"),
    path("scenarios/<int:pk>/document/", ScenarioDocument.as_view(), name="scenario_document"),
    path("scenarios/<int:pk>/changes/", Changes.as_view(), name="changes"),
]
