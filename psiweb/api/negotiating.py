"""One route for each step of a negotiation."""

from collections.abc import Callable
from datetime import UTC, datetime, time
from typing import Any

from django.urls import path
from django.utils.dateparse import parse_date
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.requests import RequestSerializer, describe_request
from services.offers import actions
from services.offers.models import PathRequest
from services.offers.selectors import get_request
from services.offers.states import MOVES
from services.solves.selectors import get_solve


class DeadlineField(serializers.DateTimeField):
    """A day alone means its end."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            day = parse_date(value) if isinstance(value, str) else None
        except ValueError:
            day = None
        return datetime.combine(day, time(23, 59, 59), UTC) if day else super().to_internal_value(value)


class RemarkSerializer(Input):
    reason = serializers.CharField(required=False, allow_blank=True, allow_null=True, help_text="For the log.")


class ReasonSerializer(Input):
    reason = serializers.CharField(help_text="For the log. The other side reads it.")


class OfferingSerializer(RemarkSerializer):
    solve = serializers.IntegerField()
    final = serializers.BooleanField(required=False, allow_null=True, help_text="Only after an objection.")
    comment_until = DeadlineField(required=False, allow_null=True, help_text="By default in 31 days.")


class AcceptanceSerializer(RemarkSerializer):
    offer = serializers.IntegerField(help_text="The id of the offer that you have read.")


class ProposedSerializer(Input):
    run = serializers.CharField(trim_whitespace=False)
    node = serializers.CharField(required=False, trim_whitespace=False, help_text="By default the start, or the end.")
    visit = serializers.IntegerField(required=False, min_value=1)
    departure = serializers.CharField(required=False)
    arrival = serializers.CharField(required=False)


class ObjectionSerializer(ReasonSerializer):
    times = ProposedSerializer(many=True, required=False, help_text="A counter-proposal: one time for each run.")


def step_view(action: str, deed: Callable[..., PathRequest], takes: type[Input]) -> type[View]:
    sources = ", ".join(f"`{state}`" for state in MOVES[action].sources)
    about = f"For the {MOVES[action].rule.roles[0]}, in the state {sources}. Otherwise 409."

    class Step(View):
        @operation(f"{action}_request", RequestSerializer, takes=takes, description=about)
        def post(self, request: Request, pk: int) -> Response:
            row = get_request(user=self.user, pk=pk)
            actions.permit(self.user, row, action)
            given = {name: value for name, value in takes.read(self.body).items() if value is not None}
            if "solve" in given:
                given["solve"] = get_solve(user=self.user, pk=given["solve"])
            return Response(describe_request(self.user, deed(user=self.user, request=row, **given)))

    return Step


STEPS: dict[str, tuple[Callable[..., PathRequest], type[Input]]] = {
    "submit": (actions.submit, RemarkSerializer),
    "take": (actions.take, RemarkSerializer),
    "return": (actions.give_back, ReasonSerializer),
    "offer": (actions.make_offer, OfferingSerializer),
    "refuse": (actions.refuse, ReasonSerializer),
    "object": (actions.object_to, ObjectionSerializer),
    "answer": (actions.answer, ReasonSerializer),
    "confirm": (actions.confirm, RemarkSerializer),
    "accept": (actions.accept, AcceptanceSerializer),
    "decline": (actions.decline, RemarkSerializer),
    "reopen": (actions.reopen, ReasonSerializer),
    "withdraw": (actions.withdraw, RemarkSerializer),
}

urlpatterns = [
    path(f"requests/<int:pk>/{action}/", step_view(action, *step).as_view(), name=f"{action}_request")
    for action, step in STEPS.items()
]
