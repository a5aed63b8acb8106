from contextlib import suppress
from http import HTTPStatus
from typing import Any

from django.contrib.auth.models import User
from django.urls import path
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import operation
from services.jobs.models import State
from services.scenarios.selectors import get_scenario, get_version
from services.solves.actions import publish_solve, request_solve, solve_working_copy, stop_solve, unpublish_solve
from services.solves.figures import figures_of
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.passengers import passenger_figures
from services.solves.selectors import get_solve, publication_of, remarks_on, solves_of
from services.teams.rules import SEE_PLANS, may, roles_read_once
from solver.formats.timetable import conflict_document
from solver.model.result import Formulation, Method
from solver.text.message import Message


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string", "enum": ["auto", "none"]}]})
class PeriodField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        text = super().to_internal_value(data)
        with suppress(ValueError):
            return float(text)
        return text


class OptionsSerializer(Input):
    time_limit = serializers.FloatField(required=False, allow_null=True, help_text="Seconds; 60 by default.")
    method = serializers.ChoiceField([method.value for method in Method], required=False, allow_null=True)
    period = PeriodField(required=False, allow_null=True, help_text="Minutes, for the periodic method.")
    formulation = serializers.ChoiceField([form.value for form in Formulation], required=False, allow_null=True)
    seed = serializers.IntegerField(required=False, allow_null=True)
    close_to = serializers.IntegerField(required=False, allow_null=True, help_text="A solve whose trains move least.")
    stop_early = serializers.BooleanField(
        required=False, allow_null=True, help_text="End once more time is unlikely to help."
    )
    for_passengers = serializers.BooleanField(
        required=False, allow_null=True, help_text="Least passenger minutes plus objective."
    )
    day = serializers.CharField(required=False, allow_null=True, help_text="Of those passengers; `wed` by default.")


class ConflictSerializer(serializers.Serializer[Any]):
    runs = serializers.ListField(child=serializers.CharField())
    links = serializers.ListField(child=serializers.CharField())
    closures = serializers.ListField(child=serializers.CharField())
    nodes = serializers.ListField(child=serializers.CharField())
    sections = serializers.ListField(child=serializers.CharField())
    reasons = serializers.ListField(child=Sentence())
    advice = serializers.ListField(child=Sentence(), help_text="Where a loop or a track would do.")
    smallest = serializers.BooleanField(help_text="Proven: without any one of the runs, the others fit.")
    trains = serializers.ListField(child=serializers.DictField(), help_text="Those of the first occurrence.")
    days = serializers.ListField(child=serializers.CharField())
    time = serializers.CharField(allow_null=True)
    occurrences = serializers.IntegerField()
    missing = serializers.FloatField(allow_null=True, help_text="Minutes.")
    near_miss = serializers.ListField(child=serializers.DictField(), help_text="The times that come closest.")


class TextOrNull(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, **options)

    def to_representation(self, value: Any) -> Any:
        return (value if isinstance(value, Message) else str(value)) or None


class SolveSummarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    scenario = serializers.IntegerField(source="version.scenario_id")
    version = serializers.IntegerField(source="version_id")
    state = serializers.ChoiceField(State.choices)
    status = TextOrNull(source="result.status", help_text="`optimal`, `feasible`, `infeasible` or `unknown`.")
    objective = serializers.FloatField(source="result.objective", allow_null=True)
    bound = serializers.FloatField(source="result.bound", allow_null=True)
    floor = serializers.FloatField(source="result.floor", allow_null=True)
    step = TextOrNull()
    elapsed = serializers.FloatField(source="elapsed_s", help_text="Seconds.")
    interruptions = serializers.IntegerField(help_text="How often it lost its worker, or a restart came between.")
    stop_requested = serializers.BooleanField()
    revision = serializers.IntegerField(help_text="Rises with every change.")
    timetable_revision = serializers.IntegerField(source="result.revision", help_text="Rises with each timetable.")
    options = serializers.DictField(help_text="As in the request, with the defaults filled in.")
    created_at = serializers.DateTimeField()
    published_at = serializers.DateTimeField(allow_null=True)
    is_current_publication = serializers.BooleanField(help_text="Published last, and so the one that members get.")

    def to_representation(self, instance: Solve) -> dict[str, Any]:
        figures = figures_of(user=self.context["user"], solve=instance)
        known = {"objective": figures.objective, "bound": figures.bound, "floor": figures.floor}
        return super().to_representation(instance) | known


class AmendmentsSerializer(serializers.Serializer[Any]):
    """How the timetable that members get differs from the solve's. Only planners get the requests' titles."""

    lacks_agreed_path = serializers.BooleanField()
    left_out = serializers.ListField(child=serializers.CharField(), help_text="Not agreed.")
    put_in = serializers.ListField(child=serializers.CharField(), help_text="At their agreed times.")
    lacking = serializers.ListField(child=serializers.CharField(), help_text="Agreed since, and without room.")


class PassengersSerializer(serializers.Serializer[Any]):
    day = serializers.CharField()
    estimated = serializers.BooleanField(source="is_estimate", help_text="The demand was not counted.")
    history = serializers.ListField(child=serializers.ListField(), help_text="`[elapsed, passenger minutes]`.")


class SolveSerializer(SolveSummarySerializer):
    """Describes what `describe_solve` returns."""

    history = serializers.ListField(child=serializers.ListField(), help_text="`[elapsed, objective, bound]`.")
    passenger_minutes = serializers.FloatField(allow_null=True, help_text="Of a solve for passengers; for planners.")
    passengers = PassengersSerializer(allow_null=True, help_text="Likewise.")
    conflict = ConflictSerializer(allow_null=True)
    more_conflicts = ConflictSerializer(many=True)
    closest = ConflictSerializer(allow_null=True, help_text="With `unknown`: where the closest attempt fails.")
    notes = serializers.ListField(child=Sentence())
    error = TextOrNull(help_text="Why it failed.")
    amendments = AmendmentsSerializer(allow_null=True, help_text="Null unless it is published with any.")


def describe_solve(user: User, solve: Solve) -> dict[str, Any]:
    """The solve's JSON, for the API and the socket."""
    remarks = remarks_on(user=user, solve=solve)
    conflicts = [conflict_document(conflict) for conflict in remarks.conflicts]
    passengers = passenger_figures(user=user, solve=solve)
    return {
        **SolveSummarySerializer(solve, context={"user": user}).data,
        "history": list(figures_of(user=user, solve=solve).history),
        "passenger_minutes": passengers and passengers.minutes,
        "passengers": passengers and PassengersSerializer(passengers).data,
        "conflict": conflicts[0] if conflicts else None,
        "more_conflicts": conflicts[1:],
        "closest": remarks.closest and conflict_document(remarks.closest),
        "notes": list(remarks.notes),
        "error": remarks.error or None,
        "amendments": _amendments(user, solve),
    }


def _amendments(user: User, solve: Solve) -> dict[str, Any] | None:
    if not (solve.published_at and (publication := publication_of(solve))):
        return None
    titles = {"left_out": publication.left_out, "put_in": publication.put_in, "lacking": publication.lacking}
    plans = may(user, SEE_PLANS, solve.team)
    return {"lacks_agreed_path": bool(publication.lacking)} | {key: [*titles[key]] if plans else [] for key in titles}


class SolveView(View):
    def options_given(self) -> tuple[SolveOptions, Solve | None]:
        """And the solve to stay close to."""
        given = {name: value for name, value in OptionsSerializer.read(self.body).items() if value is not None}
        if given.keys() & {"period", "formulation"}:  # Only one method has these, and they must not go unheeded.
            given.setdefault("method", Method.PERIODIC.value)
        kept = get_solve(user=self.user, pk=given.pop("close_to")) if "close_to" in given else None
        return SolveOptions(**given, keep_trains=kept is not None), kept

    def current(self, pk: int, status: HTTPStatus = HTTPStatus.OK) -> Response:
        return Response(describe_solve(self.user, get_solve(user=self.user, pk=pk)), status=status)


class VersionSolves(SolveView):
    @operation("solve_version", SolveSerializer, status=202, takes=OptionsSerializer, tags=["solves"])
    def post(self, request: Request, pk: int) -> Response:
        """Solve from scratch, unless `close_to` is given."""
        version = get_version(user=self.user, pk=pk)
        options, kept = self.options_given()
        solve = request_solve(user=self.user, version=version, options=options, start_from=kept)
        return self.current(solve.pk, HTTPStatus.ACCEPTED)


class ScenarioSolves(SolveView):
    @operation("list_solves", SolveSummarySerializer(many=True), tags=["solves"])
    def get(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        with roles_read_once():
            return self.page_of(solves_of(user=self.user, scenario=scenario), SolveSummarySerializer)

    @operation("solve_working_copy", SolveSerializer, status=202, takes=OptionsSerializer, tags=["solves"])
    def post(self, request: Request, pk: int) -> Response:
        """Freeze a version if the working copy has changed, and search on from the scenario's last timetable."""
        scenario = get_scenario(user=self.user, pk=pk)
        options, kept = self.options_given()
        solve = solve_working_copy(user=self.user, scenario=scenario, options=options, start_from=kept)
        return self.current(solve.pk, HTTPStatus.ACCEPTED)


class OneSolve(SolveView):
    @operation("get_solve", SolveSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The socket `/ws/solves/{id}/` sends the same on each change."""
        return self.current(pk)


class StopSolve(SolveView):
    @operation("stop_solve", SolveSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Keeps the best timetable so far. The state turns to `stopped` once the worker has stored it."""
        stop_solve(user=self.user, solve=get_solve(user=self.user, pk=pk))
        return self.current(pk)


class Publish(SolveView):
    @operation("publish_solve", SolveSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Make it the timetable that the whole team gets, with the agreed paths and no other run of a request.

        Operators get it with rivals masked. 409 until it has ended with a timetable, or if an agreed path does not fit.
        """
        publish_solve(user=self.user, solve=get_solve(user=self.user, pk=pk))
        return self.current(pk)

    @operation("unpublish_solve", SolveSerializer)
    def delete(self, request: Request, pk: int) -> Response:
        """Take the publication back. Members then get the timetable that was published before it, if any."""
        unpublish_solve(user=self.user, solve=get_solve(user=self.user, pk=pk))
        return self.current(pk)


urlpatterns = [
    path("scenarios/<int:pk>/solves/", ScenarioSolves.as_view(), name="scenario_solves"),
    path("versions/<int:pk>/solves/", VersionSolves.as_view(), name="version_solves"),
    path("solves/<int:pk>/", OneSolve.as_view(), name="solve"),
    path("solves/<int:pk>/stop/", StopSolve.as_view(), name="stop"),
    path("solves/<int:pk>/publish/", Publish.as_view(), name="publish"),
]
