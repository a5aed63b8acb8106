"""The line editor, for any draft: runs by line, and one run's trains, stops and links."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any
from urllib.parse import quote, urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from psiweb.pages.editing.line_details import line_details
from psiweb.pages.editing.link_form import link_form, link_rows
from psiweb.pages.editing.run_list import line_heading, line_of_runs, usual_days_of, way_of
from psiweb.templatetags.controls import Control
from services.drafts.draft import Draft
from services.imports.checking import inferred_ids
from services.solves.selectors import TimetableView
from solver.analysis.line_tables import runs_by_line
from solver.diagnose.contradictions import conflict_of_contradiction
from solver.editing.clock_face import ties
from solver.editing.edits import by_id, renames
from solver.editing.line import line_name_of
from solver.editing.routing import station_labels
from solver.editing.slots import linked_runs, propagated_slots
from solver.editing.trains import pattern_of, train_label, train_times
from solver.editing.vehicles import vehicle_types
from solver.engine.events import number_events
from solver.engine.propagate import Contradiction, propagate
from solver.engine.provisional import provisional_timetable
from solver.model.days import Days
from solver.model.holding import replaced_trains
from solver.model.platforms import usable_platforms
from solver.model.rollout import train_of
from solver.model.runs import Run, Stop, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Call, Times
from solver.schema.runs import STOP
from solver.text.message import phrase
from solver.text.words import clock_range

USUAL_CATEGORIES = ("S", "Regional", "RE", "IR", "IC", "Freight")
_RENAMES_FOLLOWED = 20


def render_line_editor(
    request: HttpRequest,
    template: str,
    context: dict[str, Any],
    draft: Draft | Scenario,
    solved: TimetableView | None = None,
    *,
    whole_lines: bool = False,
) -> HttpResponse:
    """`template` includes editing/lines.html. A parsed scenario in place of a draft is shown to read.

    With `whole_lines` it shows a line, unless the address asks for a run.
    """
    offer = draft if isinstance(draft, Scenario) else draft.scenario
    if "link" in request.GET:
        return render(request, "editing/lines/link_fields.html", link_form(offer, request.GET, _on_show(offer, solved)))
    by_line = runs_by_line(offer)
    run = None if whole_lines else next((runs[0] for runs in by_line.values()), None)
    if asked := request.GET.get("run"):
        run = offer.runs.get(asked if asked in offer.runs or isinstance(draft, Scenario) else _renamed(draft, asked))
    line = _line_asked_for(request, by_line) if whole_lines and not asked else None
    address, lines = _address_without_run(request), []
    for name, runs in by_line.items():
        to_line = address.removesuffix("run=") + urlencode({"line": name}, errors="replace")
        is_open = name == (line_name_of(run) if run else line)
        heading = line_heading(offer, runs, to_line, is_shown=name == line, is_open=is_open) if whole_lines else None
        lines.append(line_of_runs(offer, runs, run, address, heading))
    editor = {
        "editable": isinstance(draft, Draft) and draft.editable,
        "whole_lines": whole_lines,
        "vehicle_types": list(vehicle_types(offer).values()),
        "calendar": offer.calendar,
        "has_track": bool(offer.sections),
        "stations": sorted(station_labels(offer).values(), key=str.casefold),
        "categories": dict.fromkeys([*_in_use(offer, "category"), *USUAL_CATEGORIES]),
        "operators": _in_use(offer, "operator"),
        "address": address,
        "inferred_connections": inferred_ids(draft.document, "connections") if isinstance(draft, Draft) else (),
    }
    elements = by_id(draft.document, "runs") if isinstance(draft, Draft) else {}
    details: dict[str, Any] = {}
    if run:
        details = {"run": run, "run_details": _details(offer, run, usual_days_of(run, elements.get(run.id)), solved)}
    if line is not None:
        own = offer.only(linked_runs(offer, (one.id for one in by_line[line])))
        query = request.GET
        day = offer.choose_day(query.get("day")) if offer.calendar.is_dated and query.get("bands") != "all" else None
        details = line_details(offer, line, _on_show(own, solved), trips_apart=query.get("trips") == "apart", day=day)
    return render(request, template, context | {"editor": editor, "listed_lines": lines} | details)


def _on_show(offer: Scenario, solved: TimetableView | None) -> Times:
    return (
        provisional_timetable(offer, solved.scenario, solved.solution) if solved else provisional_timetable(offer)
    ).times


def _line_asked_for(request: HttpRequest, lines: Collection[str]) -> str | None:
    """The first, if that one has gone, as when its making is undone."""
    return asked if (asked := request.GET.get("line")) in lines else next(iter(lines), None)


def _renamed(draft: Draft, run: str) -> str:
    """A page that shows a run stays on it when a colleague renames it."""
    for change in draft.changes(draft.revision - _RENAMES_FOLLOWED, draft.revision):
        run = renames(change.edits, "runs").get(run, run)
    return run


def _address_without_run(request: HttpRequest) -> str:
    query = request.GET.copy()
    for name in ("run", "line", "trips", "corridor", "via"):
        query.pop(name, None)
    return f"?{query.urlencode()}&run=" if query else "?run="


def _in_use(offer: Scenario, key: str) -> list[str]:
    return sorted({value for run in offer.runs.values() if (value := getattr(run, key))})


def _details(offer: Scenario, run: Run, days: Days, solved: TimetableView | None) -> dict[str, Any]:
    # A timetable's times are shown only beside the very run that they were solved for.
    times = (
        solved.solution.get(run.id) if solved and solved.solution and solved.scenario.runs.get(run.id) == run else None
    )
    slots = [clock_range(slot) for slot in propagated_slots(offer, run.id) or ()]
    exceptions: dict[Days, list[str]] = defaultdict(list)
    lacks_trains = len(run.repetitions) < run.repeat
    replaced = replaced_trains(offer, run, provisional_timetable(offer).times) if lacks_trains else set()
    elsewhere = []
    for repetition, time_s in enumerate(train_times(offer, run), 1):
        if repetition in replaced:
            elsewhere.append(train_label(run, repetition, time_s))
        elif run.days(repetition) != days:
            exceptions[run.days(repetition)].append(train_label(run, repetition, time_s))
    return {
        "run": run,
        "way": way_of(offer, run),
        "days": days,
        "pattern": pattern_of(offer, run),
        "stops": _stops(offer, run, slots, train_of(run, 1, times).calls if times else None),
        "has_stop_marks": any(map(_is_marked, run.stops[1:-1])),
        "has_platforms": any(offer.nodes[node].platforms for node in run.way),
        "names_platforms": any(stop.platforms or (stop.wanted and stop.wanted.platform) for stop in run.stops),
        "solved": times is not None,
        "contradiction": () if slots else _why_no_times(offer, run),
        "exceptions": dict(exceptions),
        "elsewhere": elsewhere,
        "links": link_rows(offer, run),
        "tied_to": [other for pair in ties(offer) if run.id in pair for other in pair if other != run.id],
    }


def _stops(offer: Scenario, run: Run, slots: list[str], calls: Sequence[Call] | None) -> list[dict[str, Any]]:
    rows, visits, joining = [], Counter[str](), defaultdict(list)
    for section in offer.sections.values():
        joining[frozenset((section.a, section.b))].append(section.id)
    for position, stop in enumerate(run.stops):
        visits[stop.node] += 1
        sections = joining[frozenset((stop.node, run.stops[position - 1].node))] if position else []
        events = {"arrival": arrival_event(position), "departure": departure_event(position)}
        name = offer.nodes[stop.node].name
        rows.append(
            {
                "stop": stop,
                "position": position,
                "key": f"stop-{visits[stop.node]}-{quote(stop.node, safe='', errors='replace')}",
                "name": name
                if visits[stop.node] == 1
                else phrase("{station} (visit {visit})", station=name, visit=visits[stop.node]),
                "sections": sections if len(sections) > 1 else (),
                "access": [Control(key, STOP[key], getattr(stop, key)) for key in ("pick_up", "set_down")],
                "platforms": offer.nodes[stop.node].platforms,
                "usable": usable_platforms(offer, run, position),
                "call": calls and calls[position],
                "events": [
                    {
                        "name": kind,
                        "number": event,
                        "given": getattr(stop, kind),
                        "wanted": getattr(stop.wanted, f"{kind}_s", None),
                        "possible": slots[event] if slots else "",
                    }
                    if 0 <= event < run.event_count
                    else None
                    for kind, event in events.items()
                ],
            }
        )
    return rows


def _is_marked(stop: Stop) -> bool:
    return stop.boarding and (stop.approximate or stop.on_request or not (stop.picks_up and stop.sets_down))


def _why_no_times(offer: Scenario, run: Run) -> tuple[str, ...]:
    events = number_events(offer.only(linked_runs(offer, [run.id])))
    found = propagate(events)
    return conflict_of_contradiction(events, found).reasons if isinstance(found, Contradiction) else ()
