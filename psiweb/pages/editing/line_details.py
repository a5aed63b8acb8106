"""What the line editor shows of one line: its bands, its stations with both directions, and its exceptions."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import quote

from psiweb.pages.editing.halts import removable_halts, section_choices
from psiweb.pages.editing.link_form import link_rows
from solver.editing.bands import Band, bands_of, bands_on, busiest_stretch, exceptions_of, service_days
from solver.editing.line import Line, read_line
from solver.editing.routing import station_labels
from solver.model.clock import format_clock
from solver.model.days import Day
from solver.model.runs import Range, Run, Stop, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.message import phrase


class Minute(NamedTuple):
    """One direction's arrival or departure at a station."""

    arrival: bool
    back: bool
    towards: str
    shown: str
    is_held: bool


class Shared(NamedTuple):
    """A trip or dwell of the busiest run, and whether others of the line have another."""

    span: Range
    varies: bool


def line_details(offer: Scenario, name: str, times: Times, *, trips_apart: bool, day: Day | None) -> dict[str, Any]:
    """`times` are those on show. An imported year has many bands, so with a `day` only that day's are listed."""
    line, labels = read_line(offer, name, times), station_labels(offer)
    bands, main = bands_of(line), line.courses[0].run
    rows = [_station(offer, line, position, times, labels) for position in range(len(line.route))]
    differ = any(row["trip"] and row["trip_back"] and row["trip"].span != row["trip_back"].span for row in rows)
    start, end = busiest_stretch(line)
    listed = (day and bands_on(bands, day)) or bands
    return {
        "offer": offer,
        "line": line,
        "main": main,
        "ends": [offer.nodes[line.route[k]].name for k in (0, -1)],
        "train_count": sum(len(run.repetitions) for run in line.runs),
        "has_return": line.main(back=True) is not None,
        "bands": [_band(offer, line, band) for band in listed],
        "other_bands": len(bands) - len(listed),
        "busiest": {"start": line.route[start], "end": line.route[end], "days": service_days(line)},
        "stations": rows,
        "trips_apart": trips_apart or differ,
        "odd_trains": _exceptions(offer, line, bands, times),
        "links": link_rows(offer, *line.runs),
        "sections": section_choices(offer, line.runs),
        "halts": removable_halts(offer, line.route),
    }


def _band(offer: Scenario, line: Line, band: Band) -> dict[str, Any]:
    start, end = (offer.nodes[line.route[k]] for k in (band.start, band.end))
    uneven = (span.gaps_s for span in band.spans.values() if len(span.gaps_s) > 1)
    spans = [(start if back else end, span) for back, span in band.spans.items()]
    return {"band": band, "start": start, "end": end, "spans": spans, "gaps": next(uneven, ())}


def _station(offer: Scenario, line: Line, position: int, times: Times, labels: dict[str, str]) -> dict[str, Any]:
    node, last = line.route[position], len(line.route) - 1
    calls = [
        course.run.stops[at]
        for course in line.courses
        if 0 < (at := (last - position if course.back else position) - course.start) < len(course.run.stops) - 1
    ]
    stops = calls[0].boarding if calls else True
    visit = line.route[: position + 1].count(node)
    return {
        "node": node,
        "name": labels[node] if visit == 1 else phrase("{station} (visit {visit})", station=labels[node], visit=visit),
        "key": f"station-{visit}-{quote(node, safe='', errors='replace')}",
        "before": line.route[position - 1] if position else None,
        "stops": stops,
        "stopping_varies": any(call.boarding != stops for call in calls),
        "dwell": _shared([call.dwell for call in calls if call.boarding == stops]),
        "trip": _shared([stop.trip for stop in _stops_reached(line, position, back=False)]),
        "trip_back": _shared([stop.trip for stop in _stops_reached(line, last - position + 1, back=True)]),
        "minutes": [
            _minute(offer, line, last - position if back else position, times, back=back, arrival=arrival)
            if visit == 1
            else None
            for back in (False, True)
            for arrival in (True, False)
        ],
    }


def _stops_reached(line: Line, position: int, *, back: bool) -> list[Stop]:
    return [one.run.stops[position - one.start] for one in line.direction(back) if one.covers(position - 1, position)]


def _shared(spans: Sequence[Range]) -> Shared | None:
    return Shared(spans[0], len(set(spans)) > 1) if spans else None


def _minute(offer: Scenario, line: Line, position: int, times: Times, *, back: bool, arrival: bool) -> Minute | None:
    if (course := line.covering(position - arrival, position + 1 - arrival, back)) is None:
        return None
    stop, event = course.run.stops[position - course.start], arrival_event if arrival else departure_event
    slot = stop.arrival if arrival else stop.departure
    shown = format_clock(times[course.run.id][event(position - course.start)])[2:].removesuffix(":00")
    towards = offer.nodes[line.route[0 if back else -1]].name
    return Minute(arrival, back, towards, shown, is_held=slot is not None and slot.low == slot.high)


def _exceptions(offer: Scenario, line: Line, bands: Sequence[Band], times: Times) -> list[dict[str, Any]]:
    """The trains outside the bands, with neighbours of one run together; then the runs on other routes."""
    trains = [(course.run, n) for course, n in exceptions_of(line, bands)]
    trains += [(run, n) for run in line.other_routes for n in run.repetitions]
    by_run = sorted(trains, key=lambda train: (times[train[0].id][0], train[0].id, train[0].days(train[1])))
    return [
        _exception(offer, offer.runs[id_], [n for _, n in own], times)
        for (id_, _), own in groupby(by_run, key=lambda train: (train[0].id, train[0].days(train[1])))
    ]


def _exception(offer: Scenario, run: Run, repetitions: Sequence[int], times: Times) -> dict[str, Any]:
    return {
        "run": run,
        "times": [times[run.id][0] + run.shift_s(n) for n in repetitions],
        "origin": offer.nodes[run.stops[0].node].name,
        "destination": offer.nodes[run.stops[-1].node].name,
        "days": run.days(repetitions[0]),
    }
