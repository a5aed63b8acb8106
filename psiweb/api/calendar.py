"""What a form needs to know about dates. Nothing here is stored or read from a scenario."""

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from services.errors import NotFoundError
from solver.editing.chosen_days import typed_keys
from solver.editing.keys import days, read_all
from solver.editing.typed import dates
from solver.formats.public_holidays import countries, regions
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import stated_days
from solver.model.date_lists import dates_as_typed, written_dates
from solver.model.day_rules import rule_for, spans_of
from solver.text.message import phrase, value_phrase


class DatesInput(Input):
    calendar = serializers.DictField(help_text="As in a scenario file.")
    rule = serializers.DictField(help_text="`days`, `dates` and `except`, as an operation takes them.")


class CalendarDates(View):
    @operation("describe_dates", OpenApiTypes.OBJECT, takes=DatesInput)
    def post(self, request: Request) -> Response:
        """The dates on which a rule applies, in words, and by the shortest rule: as a file has it, and as typed."""
        given = DatesInput.read(self.body)
        keys = read_all(given["rule"], {"days": days, "dates": dates, "except": dates})
        chosen = stated_days(keys, calendar_of(given))
        return Response(
            {
                "dates": chosen.written(),
                "words": value_phrase(chosen.describe()),
                "rule": rule_for(chosen).written(),
                "typed": typed_keys(chosen),
                "spans": dates_as_typed(written_dates(spans_of(chosen))),
            }
        )


class HolidayRegions(View):
    @operation("list_holiday_regions", OpenApiTypes.OBJECT)
    def get(self, request: Request, country: str) -> Response:
        """The regions of a country that the operation `add_holidays` takes."""
        if country not in countries():
            raise NotFoundError(phrase("We know no holidays of such a country."))
        return Response({"regions": [{"code": code, "name": name} for code, name in regions(country).items()]})


urlpatterns = [
    path("calendar/dates/", CalendarDates.as_view(), name="calendar_dates"),
    path("calendar/regions/<str:country>/", HolidayRegions.as_view(), name="holiday_regions"),
]
