"""The Day strip: a row for each run, a tick for each train. The browser draws it from these rows."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.editing.run_list import usual_days_of, way_of
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import working_times
from solver.analysis.line_tables import runs_by_line
from solver.editing.chosen_days import typed_keys
from solver.editing.edits import by_id
from solver.editing.trains import pattern_of
from solver.formats.documents import Document
from solver.model.days import Day, Days
from solver.model.holding import holdings, replaced_trains
from solver.model.links import is_tie
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.plots.pens import pen_of
from solver.text.lapses import lapse_notes
from solver.text.message import phrase, value_phrase
from solver.text.names import link_name


@scenario_page
def day_strip(frame: Frame) -> HttpResponse:
    if (offer := frame.offer) is None:
        return frame.render("scenarios/unpublished.html")
    times = working_times(frame, every_run=True).times
    elements = by_id(frame.draft.document, "runs") if frame.plans else {}
    context: dict[str, Any] = {
        "rows": _rows(offer, elements, times, frame.day),
        "lapses": list(lapse_notes(offer, times)),
    }
    context["day_name"] = (
        value_phrase(offer.calendar.short_name(frame.day)) if offer.calendar.is_dated else frame.day_name
    )
    return frame.render("scenarios/day_strip.html", context)


def _rows(offer: Scenario, elements: dict[str, Document], times: Times, day: Day) -> list[dict[str, Any]]:
    links = _links(offer, times)
    return [
        {
            "id": run.id,
            "way": way_of(offer, run),
            "line": line,
            "color": pen_of(run).color,
            "first": pattern_of(offer, run).first_s,
            "every": run.every_s,
            **_days(run, usual_days_of(run, elements.get(run.id)), day),
            "replaced": sorted(n - 1 for n in replaced_trains(offer, run, times)),
            "number": None if run.first_number is None else [run.first_number, run.number_step],
            "numbers": run.numbers,
            "links": links[run.id],
        }
        for line, runs in runs_by_line(offer).items()
        for run in runs
    ]


def _days(run: Run, usual: Days, day: Day) -> dict[str, Any]:
    """Each set of days once, the usual first, and for each train which of them it has."""
    places = {days: place for place, days in enumerate(dict.fromkeys((usual, *run.train_days)))}
    return {
        "daySets": [_day_set(days, day) for days in places],
        "trains": [places[days] for days in run.train_days],
    }


def _day_set(days: Days, day: Day) -> dict[str, Any]:
    name = value_phrase(days.describe()) if days else phrase("cancelled")
    return {"name": name, "ever": bool(days), "today": day in days, "typed": typed_keys(days)}


def _links(offer: Scenario, times: Times) -> dict[str, list[dict[str, Any]]]:
    """For each run, its links with the trains at which they hold or have lapsed, counted from 0."""
    links = defaultdict(list)
    for link in (link for link in offer.links if not is_tie(link)):
        occurrences = [one for one in holdings(offer, link, times) if not one.thinned]
        for side, end in enumerate((link.source, link.target)):
            trains = [((one.source, one.target)[side] - 1, one.lapsed) for one in occurrences]
            holds, lapsed = ([train for train, has_lapsed in trains if has_lapsed is state] for state in (False, True))
            links[end.run].append({"name": link_name(offer, link), "holds": holds, "lapsed": lapsed})
    return links


urlpatterns = [path("scenarios/<int:pk>/day/", day_strip, name="day-strip")]
