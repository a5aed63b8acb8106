from dataclasses import asdict

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from services.teams.rates import rates_of, set_rates
from services.teams.selectors import get_team
from solver.analysis.rates import RATES, Rates


class RatesSerializer(Input):
    currency = serializers.CharField(required=False, allow_null=True)

    def get_fields(self) -> dict[str, serializers.Field]:  # type: ignore[type-arg]
        usual = Rates()
        return super().get_fields() | {
            name: serializers.FloatField(
                required=False,
                allow_null=True,
                help_text=f"{rate.label}; by default {getattr(usual, name):,} {usual.unit_of(name)}.",
            )
            for name, rate in RATES.items()
        }


class TeamRates(View):
    @operation("get_rates", RatesSerializer, tags=["dossiers"])
    def get(self, request: Request, slug: str) -> Response:
        return Response(asdict(rates_of(user=self.user, team=get_team(user=self.user, slug=slug))))

    @operation("set_rates", RatesSerializer, takes=RatesSerializer, tags=["dossiers"])
    def patch(self, request: Request, slug: str) -> Response:
        """A key that is left out stays as it is, and null brings its default back."""
        team = get_team(user=self.user, slug=slug)
        return Response(asdict(set_rates(user=self.user, team=team, changes=RatesSerializer.read(self.body))))


urlpatterns = [path("teams/<slug:slug>/rates/", TeamRates.as_view(), name="rates")]
