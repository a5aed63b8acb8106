from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, LanguageSerializer, Sentence, View
from psiweb.api.describing import operation
from psiweb.api.timetables import attachment
from psiweb.downloads import asked_language, by_worker, is_long
from services.errors import NotFoundError, WrongStateError
from services.jobs.models import State
from services.scenarios.selectors import get_scenario
from services.solves.selectors import visible_solves
from services.teams.rules import SEE_PLANS, may
from services.works.actions import answer_offer, request_plan, send_offers, stop_plan
from services.works.models import Answer, WorksPlan
from services.works.selectors import (
    Standing,
    changes_for,
    get_offer,
    get_plan,
    offers_for,
    plan_for_member,
    possessions_for,
    works_of,
)
from solver.formats.exports import Export
from solver.model.clock import format_clock, to_minutes
from solver.model.works import Treatment
from solver.reports.pdf import report_pdf
from solver.reports.workbook import report_book
from solver.reports.works import works_notice
from solver.text.languages import reading_in
from solver.text.message import joined, phrase
from solver.works.changes import Change

NOTICES = {"pdf": "application/pdf", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


class PlanWorksSerializer(Input):
    time_limit = serializers.FloatField(required=False, help_text="Seconds; 15 by default.")


class WorksAnswerSerializer(Input):
    reason = serializers.CharField(required=False, allow_blank=True, help_text="Needed for an objection.")


class TrainChangeSerializer(serializers.Serializer[Any]):
    run = serializers.CharField()
    repetition = serializers.IntegerField()
    number = serializers.CharField(help_text="Empty for a train without one.")
    departure = serializers.SerializerMethodField(help_text="From its origin, in the base timetable.")
    days = serializers.SerializerMethodField()
    treatment = serializers.CharField(help_text=f"One of {', '.join(Treatment)}.")
    decision = serializers.CharField(allow_null=True, help_text="The treatment that a planner has asked for.")
    delay = serializers.SerializerMethodField(help_text="The most minutes at any of its stops.")
    details = serializers.ListField(child=Sentence())

    def get_departure(self, change: Change) -> str:
        return format_clock(change.departure_s)

    def get_days(self, change: Change) -> list[str]:
        return change.days.written()

    def get_delay(self, change: Change) -> float:
        return to_minutes(change.delay_s)


class WorksOfferSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    operator = serializers.CharField()
    answer = serializers.CharField(help_text=f"One of {', '.join(Answer)}.")
    reason = serializers.CharField()


class WorksPlanSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(State.choices)
    error = Sentence()
    solve = serializers.IntegerField(allow_null=True, help_text="The works timetable, to publish, compare or download.")
    version = serializers.IntegerField(allow_null=True, help_text="Its scenario.")
    ran_out_of_time = serializers.BooleanField()
    changes = TrainChangeSerializer(many=True, help_text="An operator gets those of its own trains.")
    offers = WorksOfferSerializer(many=True)


class WorksSerializer(serializers.Serializer[Any]):
    standing = serializers.CharField(allow_null=True, help_text=f"For planners, one of {', '.join(Standing)}.")
    plan = WorksPlanSerializer(allow_null=True)


class WorksView(View):
    def described(self, plan: WorksPlan) -> dict[str, Any]:
        plans, outcome = may(self.user, SEE_PLANS, plan.scenario.team), plan.outcome
        return {
            "id": plan.pk,
            "state": plan.state,
            "error": plan.error,
            "solve": outcome.pk if outcome and (plans or outcome.published_at) else None,
            "version": outcome.version_id if outcome and plans else None,
            "ran_out_of_time": plan.ran_out_of_time,
            "changes": changes_for(user=self.user, plan=plan),
            "offers": offers_for(user=self.user, plan=plan),
        }

    def current(self, pk: int, status: HTTPStatus = HTTPStatus.OK) -> Response:
        return Response(WorksPlanSerializer(self.described(get_plan(user=self.user, pk=pk))).data, status=status)


class ScenarioWorks(WorksView):
    @operation("get_works", WorksSerializer, tags=["works"])
    def get(self, request: Request, pk: int) -> Response:
        """Planners get the plan for the working copy's possessions, and others the one on offer or published."""
        scenario = get_scenario(user=self.user, pk=pk)
        works = works_of(user=self.user, scenario=scenario) if may(self.user, SEE_PLANS, scenario.team) else None
        plan = works.plan if works else plan_for_member(user=self.user, scenario=scenario)
        return Response(
            WorksSerializer({"standing": works and works.standing, "plan": plan and self.described(plan)}).data
        )

    @operation("plan_works", WorksPlanSerializer, status=202, takes=PlanWorksSerializer, tags=["works"])
    def post(self, request: Request, pk: int) -> Response:
        """409 without a possession, or without a timetable that is up to date."""
        scenario = get_scenario(user=self.user, pk=pk)
        plan = request_plan(user=self.user, scenario=scenario, **PlanWorksSerializer.read(self.body))
        return self.current(plan.pk, HTTPStatus.ACCEPTED)


class OnePlan(WorksView):
    @operation("get_works_plan", WorksPlanSerializer, tags=["works"])
    def get(self, request: Request, pk: int) -> Response:
        return self.current(pk)


class StopPlan(WorksView):
    @operation("stop_works_plan", WorksPlanSerializer, tags=["works"])
    def post(self, request: Request, pk: int) -> Response:
        """Nothing of it is kept."""
        stop_plan(user=self.user, plan=get_plan(user=self.user, pk=pk))
        return self.current(pk)


class SendOffers(WorksView):
    @operation("offer_works_plan", WorksPlanSerializer, tags=["works"])
    def post(self, request: Request, pk: int) -> Response:
        """To each company whose trains change. Publishing the plan's solve does this too."""
        send_offers(user=self.user, plan=get_plan(user=self.user, pk=pk))
        return self.current(pk)


class AnswerOffer(View):
    accepts = True

    def answer(self, pk: int) -> Response:
        offer = get_offer(user=self.user, pk=pk)
        answered = answer_offer(
            user=self.user, offer=offer, accepts=self.accepts, **WorksAnswerSerializer.read(self.body)
        )
        return Response(WorksOfferSerializer(answered).data)


class AcceptOffer(AnswerOffer):
    @operation("accept_works_offer", WorksOfferSerializer, takes=WorksAnswerSerializer, tags=["works"])
    def post(self, request: Request, pk: int) -> Response:
        """409 once a later plan has been offered."""
        return self.answer(pk)


class ObjectToOffer(AnswerOffer):
    accepts = False

    @operation("object_to_works_offer", WorksOfferSerializer, takes=WorksAnswerSerializer, tags=["works"])
    def post(self, request: Request, pk: int) -> Response:
        return self.answer(pk)


class Notice(View):
    @operation(
        "download_works_notice",
        OpenApiTypes.BINARY,
        parameters=[OpenApiParameter("form", str, "path", enum=list(NOTICES)), LanguageSerializer],
        tags=["works"],
    )
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        """The changes by date and train number. 409 while the plan has no timetable."""
        plan = get_plan(user=self.user, pk=pk)
        if form not in NOTICES:
            raise NotFoundError(f"There is no such format. Choose from {', '.join(NOTICES)}.")
        if plan.outcome_id is None:
            raise WrongStateError("This plan has no timetable.")
        if is_long("", plan.asked):
            # An operator with an offer gets the notice before the timetable is published.
            seen = visible_solves(user=self.user).filter(pk=plan.outcome_id).first()
            if answer := by_worker(request, plan.scenario, seen):
                return answer
        version = joined(
            " · ", (plan.asked.name, phrase("version {number} with works", number=plan.base.version.number))
        )
        caption = phrase("{version} · result {number}", version=version, number=plan.outcome_id)
        possessions, changes = possessions_for(user=self.user, plan=plan), changes_for(user=self.user, plan=plan)
        notice = works_notice(plan.asked, possessions, changes, caption, row_a_day=form == "xlsx")
        with reading_in(asked_language(request)):
            content = report_pdf(notice) if form == "pdf" else report_book(notice)
        return attachment(
            Export(content, NOTICES[form], f".{form}"), f"{plan.asked.name[:60]} notice {plan.outcome_id}"
        )


urlpatterns = [
    path("scenarios/<int:pk>/works/", ScenarioWorks.as_view(), name="works"),
    path("works/<int:pk>/", OnePlan.as_view(), name="works_plan"),
    path("works/<int:pk>/stop/", StopPlan.as_view(), name="stop_works_plan"),
    path("works/<int:pk>/offer/", SendOffers.as_view(), name="offer_works_plan"),
    path("works/<int:pk>/notice/<str:form>/", Notice.as_view(), name="works_notice"),
    path("works-offers/<int:pk>/accept/", AcceptOffer.as_view(), name="accept_works_offer"),
    path("works-offers/<int:pk>/object/", ObjectToOffer.as_view(), name="object_to_works_offer"),
]
