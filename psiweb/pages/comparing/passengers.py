"""The first tab of Compare and Analysis: what the timetables mean for their passengers."""

from dataclasses import replace

from django import forms

from psiweb.pages.comparing.fields import one_of
from psiweb.pages.comparing.topic import Content, ViewedSides
from services.comparisons.passengers import AFTER, BEFORE, CURRENT, Pricing
from services.comparisons.studies import StudyRequest, passenger_days
from solver.analysis.journeys import served_stations
from solver.reports.passengers import Priced, blocks_of, journeys
from solver.reports.table import ReportTable
from solver.text.message import phrase


def passengers(viewed: ViewedSides) -> Content:
    frame = viewed.frame
    pricing = Pricing(frame.user, viewed.sides, frame.day)
    choices = viewed.choices(
        **_demand_field(pricing),
        station=one_of(phrase("Station"), [("", phrase("All")), *viewed.stations(served_stations(viewed.plans[-1]))]),
        **viewed.filters(),
    )
    if "demand" in choices.fields and choices.value("demand") != pricing.chosen:
        pricing = replace(pricing, asked=choices.value("demand"))
    station, common = choices.value("station"), pricing.common
    scope = viewed.scope(
        choices, station and viewed.place(station), phrase("estimated demand") if common.is_estimate else ""
    )
    content = Content(choices=choices, scope=scope, further_views="comparing/demand_link.html")
    if (days := passenger_days(pricing)) is None:
        content.awaited = StudyRequest.passengers(pricing)
    elif not days[-1].passengers:
        content.remark = phrase("The demand has no passengers on {day}. Choose another day.", day=frame.day_name)
    else:
        sides = zip(viewed.plans, viewed.chosen_runs(choices), strict=True)
        lines = {plan.line(plan.scenario.runs[run]) for plan, runs in sides for run in runs}
        content.blocks += blocks_of(Priced(viewed.plans, days, common, station, lines))
    return content


def passenger_hours(viewed: ViewedSides) -> list[ReportTable]:
    """To open another topic with. That never waits for a worker."""
    pricing = Pricing(viewed.frame.user, viewed.sides, viewed.frame.day)
    if not (days := passenger_days(pricing)) or not days[-1].passengers:
        return []
    priced = Priced(viewed.plans, days, pricing.common)
    title = priced.title(phrase("Passenger hours on {day}", day=viewed.frame.day_name))
    return [replace(journeys.headline(priced), title=title)]


def _demand_field(pricing: Pricing) -> dict[str, forms.Field]:
    """Only where there is something to choose."""
    sources = pricing.sources
    if all(source.content == sources[AFTER].content for source in sources.values()):
        return {}
    labels: dict[str, str] = (
        {AFTER: phrase("Of after"), BEFORE: phrase("Of before")}
        if BEFORE in sources
        else {AFTER: phrase("Of this version")}
    )
    labels[CURRENT] = phrase("As it is now")
    for key, source in sources.items():
        if replace(pricing.common, source=source.scenario).is_estimate:
            labels[key] = phrase("{title} (estimate)", title=labels[key])
    choices = [(key, labels[key]) for key in sources]
    return {"demand": one_of(phrase("Demand"), choices, pricing.chosen)}
