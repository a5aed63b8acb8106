"""Operators' requests, and the offers made to them. The steps of a negotiation are in negotiating.py."""

from typing import Any

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.comments import TextSerializer, ThreadSerializer
from psiweb.api.describing import operation
from psiweb.api.operations import Operations, OperationSerializer, PerformedSerializer
from psiweb.api.timetables import DOWNLOADS, ExportSerializer, download
from services.errors import NotFoundError, WrongStateError
from services.offers.discussing import REQUEST, comment_on, threads_on
from services.offers.drafting import RequestDraft, create_request, delete_request, rewrite_request
from services.offers.models import PathRequest, Trial
from services.offers.parts import KINDS, own_parts
from services.offers.review import offered_shifts, reasons_for
from services.offers.selectors import actions_for, get_request, is_endangered, steps_of, takes_part, visible_requests
from services.offers.states import CLOSED, State
from services.offers.trials import latest_trial, start_trial
from services.offers.views import OfferView, offer_view, view_of
from services.scenarios.parsing import parsed
from services.scenarios.selectors import get_scenario
from services.teams.rules import REQUEST_PATHS, require
from solver.formats.timetable import train_documents
from solver.model.clock import short_clock, to_minutes
from solver.model.rollout import roll_out
from solver.text.message import phrase

TAGS = ["requests"]


def _elements(**options: Any) -> serializers.JSONField:
    return serializers.JSONField(help_text="As in a scenario file.", **options)


class WishSerializer(Input):
    title = serializers.CharField()
    runs = _elements()
    connections = _elements(required=False, allow_null=True)
    dependencies = _elements(required=False, allow_null=True)
    turnarounds = _elements(required=False, allow_null=True)
    couplings = _elements(required=False, allow_null=True)
    symmetries = _elements(required=False, allow_null=True)

    def validate_runs(self, runs: Any) -> Any:
        if not runs:
            raise serializers.ValidationError(phrase("a request needs a run"))
        return runs


class NewRequestSerializer(WishSerializer):
    replaces = serializers.IntegerField(
        required=False, allow_null=True, help_text="The agreed request that it changes."
    )


class RequestSummarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    scenario = serializers.IntegerField(source="scenario_id")
    title = serializers.CharField()
    operator = serializers.CharField()
    state = serializers.ChoiceField(State.choices)
    is_replaced = serializers.BooleanField(help_text="It is `withdrawn` because a change to it was accepted.")
    due_at = serializers.DateTimeField(allow_null=True)
    replaces = serializers.IntegerField(source="replaces_id", allow_null=True)
    revision = serializers.IntegerField()


class StepSerializer(serializers.Serializer[Any]):
    action = serializers.CharField()
    state = serializers.ChoiceField(State.choices)
    author = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField(source="created_at")
    reason = serializers.CharField()
    offer = serializers.IntegerField(source="offer_id", allow_null=True)


class OfferSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    comment_until = serializers.DateTimeField(allow_null=True)
    losses = serializers.JSONField(help_text="Requested trains that it lacks: `{run, repetition, departure, days}`.")
    trains = serializers.JSONField(help_text="The request's, as in a timetable file.")
    others = serializers.JSONField(help_text="Unnamed trains within an hour of them, on the sections that they share.")
    shifts = serializers.JSONField(help_text="For each run: `{run, minutes, is_large, reasons}`.")


class RequestSerializer(RequestSummarySerializer):
    """Describes what `describe_request` returns."""

    actions = serializers.ListField(child=serializers.CharField(), help_text="What the caller can do now.")
    is_endangered = serializers.BooleanField(help_text="The network no longer allows the promised times.")
    offer = OfferSerializer(allow_null=True)
    log = StepSerializer(many=True)
    runs = _elements(required=False)


class TrialSerializer(serializers.Serializer[Any]):
    state = serializers.CharField()
    error = Sentence()
    status = serializers.CharField(allow_null=True, help_text="As for a solve.")
    trains = serializers.JSONField(allow_null=True, help_text="The times with which it would fit.")
    clashes = serializers.ListField(child=Sentence())
    gaps = serializers.JSONField(help_text="For each run, `free`: ranges of minutes by which it could be shifted.")


class RequestThreadSerializer(TextSerializer):
    kind = serializers.CharField(default=REQUEST, help_text="`request`, `run` or `train`.")
    ref = serializers.CharField(default="", allow_blank=True, trim_whitespace=False, help_text="A run's id.")
    repetition = serializers.IntegerField(allow_null=True, default=None, help_text="For a train, counted from 1.")


def describe_request(user: User, request: PathRequest) -> dict[str, Any]:
    """The request's JSON, for the API and the socket. The caller has checked that the user may see it."""
    is_party = takes_part(user=user, request=request)
    return {
        **RequestSummarySerializer(request).data,
        "actions": actions_for(user=user, request=request),
        "is_endangered": is_endangered(request),
        "offer": request.offer and _describe_offer(request, view_of(request.offer, with_others=is_party), is_party),
        "log": StepSerializer(steps_of(user=user, request=request), many=True).data,
        **(own_parts(request.document, request.borrowed) if is_party else {}),
    }


def _describe_offer(request: PathRequest, view: OfferView, is_party: bool) -> dict[str, Any]:
    offer, shifts = view.offer, offered_shifts(request, view.offer) if is_party else []
    reasons = reasons_for(view, shifts) if shifts else {}
    return {
        "id": offer.pk,
        "number": offer.number,
        "comment_until": offer.comment_until and serializers.DateTimeField().to_representation(offer.comment_until),
        "losses": [
            {
                "run": shift.run.id,
                "repetition": loss.repetition,
                "departure": short_clock(shift.departure_s(loss)),
                "days": loss.days.written(),
            }
            for shift in shifts
            for loss in shift.losses
        ],
        "trains": train_documents(view.trains),
        "others": train_documents(view.others_near),
        "shifts": [
            {
                "run": shift.run.id,
                "minutes": to_minutes(shift.largest_s),
                "is_large": shift.is_large,
                "reasons": reasons[shift.run.id],
            }
            for shift in shifts
        ],
    }


def _describe_trial(trial: Trial) -> dict[str, Any]:
    outcome: dict[str, Any] = {"status": None, "times": None, "clashes": [], "gaps": {}} | (trial.outcome or {})
    times = outcome.pop("times")
    trains = times and train_documents(roll_out(parsed(trial.document), times))
    return {"state": trial.state, "error": trial.error, "trains": trains, **outcome}


def _parts(given: dict[str, Any]) -> dict[str, Any]:
    return {kind: given[kind] for kind in KINDS if given.get(kind) is not None}


class ScenarioRequests(View):
    @operation("list_requests", RequestSummarySerializer(many=True), tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        rows = visible_requests(user=self.user).filter(scenario=get_scenario(user=self.user, pk=pk))
        return self.page_of(rows, RequestSummarySerializer)

    @operation("create_request", RequestSerializer, status=201, takes=NewRequestSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """It stays private until it is submitted. Links may also lead to the company's agreed runs."""
        scenario = get_scenario(user=self.user, pk=pk)
        require(self.user, REQUEST_PATHS, scenario.team)
        given = NewRequestSerializer.read(self.body)
        replaces = None if given.get("replaces") is None else get_request(user=self.user, pk=given["replaces"])
        row = create_request(
            user=self.user, scenario=scenario, title=given["title"], parts=_parts(given), replaces=replaces
        )
        return Response(describe_request(self.user, row), status=201)


class OneRequest(View):
    @operation("get_request", RequestSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The socket `/ws/requests/{id}/` sends the same on each change."""
        return Response(describe_request(self.user, get_request(user=self.user, pk=pk)))

    @operation("rewrite_request", RequestSerializer, takes=WishSerializer)
    def put(self, request: Request, pk: int) -> Response:
        """While it is private."""
        row = get_request(user=self.user, pk=pk)
        require(self.user, REQUEST_PATHS, row.team)
        given = WishSerializer.read(self.body)
        row = rewrite_request(user=self.user, request=row, title=given["title"], parts=_parts(given))
        return Response(describe_request(self.user, row))

    @operation("delete_request", None, status=204)
    def delete(self, request: Request, pk: int) -> Response:
        """While it is private."""
        delete_request(user=self.user, request=get_request(user=self.user, pk=pk))
        return Response(status=204)


class RequestOperations(Operations):
    def draft(self, pk: int, *, locked: bool) -> RequestDraft:
        return RequestDraft(self.user, pk, locked=locked)

    @operation("perform_request_operation", PerformedSerializer, takes=OperationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Edit a private request's runs and links, by the operations that edit a scenario."""
        return super().post(request, pk)


class OneOffer(View):
    @operation("get_offer", OfferSerializer)
    def get(self, request: Request, pk: int, number: int) -> Response:
        """Any of the request's offers, counted from 1, exactly as it was made."""
        row = get_request(user=self.user, pk=pk)
        view = offer_view(user=self.user, request=row, number=number)
        return Response(_describe_offer(row, view, takes_part(user=self.user, request=row)))


class OfferDownload(View):
    @operation(
        "download_offer",
        OpenApiTypes.BINARY,
        parameters=[OpenApiParameter("form", str, "path", enum=DOWNLOADS), ExportSerializer],
    )
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        """The request's trains in its latest offer. 409 while there is none, and once the request has ended."""
        row = get_request(user=self.user, pk=pk)
        if row.offer is None:
            raise WrongStateError(phrase("This request has no offer."))
        if row.state in CLOSED:
            raise WrongStateError(phrase("This request has ended, so its offer is no longer a timetable."))
        view, solve = offer_view(user=self.user, request=row), row.offer.solve
        origin = phrase(
            "request {request} · offer {offer} · version {version} · result {result}",
            request=row.pk,
            offer=view.offer.number,
            version=solve.version.number,
            result=solve.pk,
        )
        if not row.holds(view.offer) or is_endangered(row):
            origin = phrase("no longer valid · {origin}", origin=origin)
        return download(request, view.timetable, form, origin)


class Fit(View):
    @operation("get_trial", TrialSerializer)
    def get(self, request: Request, pk: int) -> Response:
        if (trial := latest_trial(user=self.user, request=get_request(user=self.user, pk=pk))) is None:
            raise NotFoundError(phrase("This request has not been tried."))
        return Response(_describe_trial(trial))

    @operation("start_trial", TrialSerializer, status=202)
    def post(self, request: Request, pk: int) -> Response:
        """Would this private request fit among the promised and published paths? No planner learns of the question."""
        trial = start_trial(user=self.user, request=get_request(user=self.user, pk=pk))
        return Response(_describe_trial(trial), status=202)


class RequestThreads(View):
    @operation("list_request_threads", ThreadSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        return self.page_of(threads_on(user=self.user, request=get_request(user=self.user, pk=pk)), ThreadSerializer)

    @operation("comment_on_request", ThreadSerializer, status=201, takes=RequestThreadSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """The company and the planners read it; on a private request, the company alone."""
        row = get_request(user=self.user, pk=pk)
        thread = comment_on(user=self.user, request=row, **RequestThreadSerializer.read(self.body))
        return Response(ThreadSerializer(thread).data, status=201)


urlpatterns = [
    path("scenarios/<int:pk>/requests/", ScenarioRequests.as_view(), name="requests"),
    path("requests/<int:pk>/", OneRequest.as_view(), name="request"),
    path("requests/<int:pk>/operations/", RequestOperations.as_view(), name="request_operations"),
    path("requests/<int:pk>/offers/<int:number>/", OneOffer.as_view(), name="offer"),
    path("requests/<int:pk>/timetable/<str:form>/", OfferDownload.as_view(), name="offer_timetable"),
    path("requests/<int:pk>/threads/", RequestThreads.as_view(), name="request_threads"),
    path("requests/<int:pk>/fit/", Fit.as_view(), name="fit"),
]
