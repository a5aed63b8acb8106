"""The network graphic of one hour."""

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import digest, drawn_for, hour_choice, shows_draft
from solver.analysis.line_tables import runs_by_line
from solver.plots.graphic import graphic_of

FEW_STATIONS = 12
"""Up to here, every station gets a box unless the planner says otherwise."""


@scenario_page
def graphic(frame: Frame) -> HttpResponse:
    drawn, query = drawn_for(frame), frame.request.GET
    if drawn is None or not drawn.scenario.runs:
        return frame.render("scenarios/graphic.html")
    lines = runs_by_line(drawn.scenario)
    scenario = drawn.scenario
    if (category := query.get("category")) in (categories := {run.category for run in scenario.runs.values()} - {None}):
        scenario = scenario.only([run.id for run in scenario.runs.values() if run.category == category])
    runs = scenario.runs.values()
    busy = {
        (drawn.times[r.id][0] + r.shift_s(n)) // 3600 for r in runs for n in r.repetitions if frame.day in r.days(n)
    }
    choice = hour_choice(query, busy)
    every_station = (query.get("boxes") or ("all" if len(scenario.nodes) <= FEW_STATIONS else "main")) == "all"
    picture = graphic_of(scenario, drawn.times, frame.day, choice["hour_s"], every_station=every_station)
    shown = {line.run.line or line.run.id for line in picture.lines}
    context = {
        "graphic": picture,
        "graphic_key": digest(picture),
        "every_station": every_station,
        "categories": sorted(map(str, categories)),
        "lines": [runs[0] for line, runs in lines.items() if line in shown],
        "is_draft": shows_draft(frame),
    }
    return frame.render("scenarios/graphic.html", context | choice)


urlpatterns = [path("scenarios/<int:pk>/graphic/", graphic, name="graphic")]
