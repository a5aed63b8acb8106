"""A timetable as a GTFS feed: what passengers can use, and nothing made up."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple
from zoneinfo import available_timezones

from solver.formats.colors import is_light
from solver.formats.extract import Extract, Written, line_of
from solver.formats.gtfs.calendar import WEEKDAY_COLUMNS
from solver.formats.reading import UniqueNames
from solver.formats.spreadsheets.csv_text import write_csv
from solver.model.clock import format_clock
from solver.model.days import WEEK, Days
from solver.model.errors import BadInputError, Fault
from solver.model.passengers import passenger_stops
from solver.model.scenario import Run
from solver.model.timetable import Call, Train
from solver.plots.pens import pen_of

Table = list[Sequence[object]]

_ROUTE_TYPES = {"tram": 0, "metro": 1, "bus": 3, "ferry": 4, "cableway": 6}
_RAIL = 2
_LONGEST_SHORT_NAME = 12
_URL = re.compile(r"https?://[^\s/?#]+\.[^\s/?#]+\S*", re.IGNORECASE)


class _Route(NamedTuple):
    line: str
    agency: str
    type: int


def write(extract: Extract) -> Written:
    trips = {train: calls for train in extract.trains if len(calls := _public_calls(extract.run(train), train)) > 1}
    served = {call.node for calls in trips.values() for call in calls}
    nodes = [node for node in extract.scenario.nodes.values() if node.id in served]
    first, last, url, timezone = _settings(extract, [node.id for node in nodes if None in (node.lat, node.lon)])
    if not trips:
        raise BadInputError.at("timetable", "it has no train for passengers among those chosen, and a feed needs one")
    if not any(extract.days(train) & WEEK.between(first, last) for train in trips):
        raise BadInputError.at("end_date", f"none of the chosen trains runs from {first} to {last}")
    dates = [f"{day:%Y%m%d}" for day in (first, last)]
    tables: dict[str, Table] = {
        **_trip_tables(extract, trips, url, timezone),
        "stops": [
            ("stop_id", "stop_name", "stop_lat", "stop_lon"),
            *((_id(node.id), _plain(node.name), node.lat, node.lon) for node in nodes),
        ],
        "calendar": [
            ("service_id", *WEEKDAY_COLUMNS, "start_date", "end_date"),
            *(
                (_service(days), *(int(day in days) for day in WEEK.days), *dates)
                for days in sorted(set(map(extract.days, trips)))
            ),
        ],
        "transfers": [
            ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time"),
            *((_id(node.id), _id(node.id), 2, node.min_transfer_s) for node in nodes),
        ],
        "feed_info": [
            (
                "feed_publisher_name",
                "feed_publisher_url",
                "feed_lang",
                "feed_start_date",
                "feed_end_date",
                "feed_version",
            ),
            (_plain(extract.scenario.name), url, "und", *dates, _plain(extract.caption)),
        ],
    }
    left_out = sorted({train.run for train in extract.trains if train not in trips})
    notes = ["GTFS holds passenger stops only: passing times, tracks, slots and links are not in it."]
    if any(section.headways for section in extract.scenario.sections.values()):
        notes.append("Headways by category are not in it either.")
    if left_out:
        notes.append(f"Left out, without passengers or with fewer than two passenger stops: {', '.join(left_out)}.")
    return Written(_zipped(tables), tuple(notes))


def _public_calls(run: Run, train: Train) -> list[Call]:
    return [train.calls[index] for index in passenger_stops(run)]


def _settings(extract: Extract, unplaced: list[str]) -> tuple[date, date, str, str]:
    """Asks for everything that is lacking at once."""
    options, faults = extract.options, []
    first, last, url = options.start_date, options.end_date, (options.agency_url or "").strip()
    timezone = options.timezone or extract.scenario.timezone or ""
    if first is None:
        faults.append(Fault("start_date", "a GTFS calendar needs its first day (--start-date)"))
    if last is None:
        faults.append(Fault("end_date", "a GTFS calendar needs its last day (--end-date)"))
    elif first and last < first:
        faults.append(Fault("end_date", f"{last} is before the start date, {first}"))
    if not _URL.fullmatch(url):
        faults.append(
            Fault("agency_url", "GTFS needs the agency's web address, with http:// or https:// (--agency-url)")
        )
    if timezone not in available_timezones():
        given = f"'{timezone:.60}' is unknown" if timezone else "the scenario has none"
        faults.append(
            Fault("timezone", f"GTFS needs an IANA time zone such as Europe/Zurich, and {given} (--timezone)")
        )
    if unplaced:
        faults.append(Fault("nodes", f"GTFS needs coordinates (lat and lon), which these lack: {', '.join(unplaced)}"))
    if faults or first is None or last is None:
        raise BadInputError(faults)
    return first, last, url, timezone


def _trip_tables(extract: Extract, trips: dict[Train, list[Call]], url: str, timezone: str) -> dict[str, Table]:
    agencies: dict[str, int] = {}
    routes: dict[_Route, Sequence[object]] = {}
    trip_rows: Table = [("route_id", "service_id", "trip_id", "trip_headsign", "trip_short_name")]
    times: Table = [("trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence")]
    unique_route, unique_trip = UniqueNames(), UniqueNames()
    for train, calls in trips.items():
        run = extract.run(train)
        agency = _plain(run.operator or extract.scenario.name) or "Railway"
        route = _Route(_plain(line_of(run)), agency, _ROUTE_TYPES.get((run.category or "").lower(), _RAIL))
        if route not in routes:
            names = (route.line, "") if len(route.line) <= _LONGEST_SHORT_NAME else ("", route.line)
            color = pen_of(run).color
            colors = (color[1:].upper(), "000000" if is_light(color) else "FFFFFF")
            agency_id = agencies.setdefault(agency, len(agencies) + 1)
            routes[route] = (unique_route(route.line or "line"), agency_id, *names, route.type, *colors)
        trip_id = unique_trip(f"{_plain(run.id)}:{train.repetition}")
        headsign = _plain(extract.scenario.nodes[calls[-1].node].name)
        trip_rows.append(
            (routes[route][0], _service(extract.days(train)), trip_id, headsign, run.number(train.repetition))
        )
        times += _stop_times(trip_id, calls)
    route_columns = ("route_short_name", "route_long_name", "route_type", "route_color", "route_text_color")
    return {
        "agency": [
            ("agency_id", "agency_name", "agency_url", "agency_timezone"),
            *((id_, name, url, timezone) for name, id_ in agencies.items()),
        ],
        "routes": [("route_id", "agency_id", *route_columns), *routes.values()],
        "trips": trip_rows,
        "stop_times": times,
    }


def _stop_times(trip_id: str, calls: list[Call]) -> Iterator[Sequence[object]]:
    for sequence, (node, arrival_s, departure_s) in enumerate(calls, 1):
        arrival_s = departure_s if sequence == 1 else arrival_s
        departure_s = arrival_s if sequence == len(calls) else departure_s
        yield trip_id, format_clock(arrival_s or 0), format_clock(departure_s or 0), _id(node), sequence


def _service(days: Days) -> str:
    return "-".join(days.written())


def _plain(text: str) -> str:
    """GTFS allows no line breaks, tabs or outer spaces in a value."""
    return " ".join(text.split())


def _id(node: str) -> str:
    """Nodes that differ only in what `_plain` takes away must stay apart."""
    return node if node == _plain(node) else re.sub(r"\s", lambda space: f"%{ord(space[0]):02X}", node)


def _zipped(tables: dict[str, Table]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, rows in tables.items():
            # Without a date of writing, the same timetable gives the same bytes.
            member = zipfile.ZipInfo(f"{name}.txt")
            member.external_attr = 0o644 << 16
            archive.writestr(member, write_csv(rows, "utf-8"), zipfile.ZIP_DEFLATED)
    return file.getvalue()
