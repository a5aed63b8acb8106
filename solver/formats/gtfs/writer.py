"""A timetable as a GTFS feed: what passengers can use, and nothing made up."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from zoneinfo import available_timezones

from solver.formats.extract import Extract, Written
from solver.formats.gtfs.calendar import WEEKDAY_COLUMNS
from solver.formats.gtfs.catalogue import WEB_ADDRESS
from solver.formats.gtfs.ids import ascii_ids, one_line
from solver.formats.gtfs.routes import Routes
from solver.formats.spreadsheets.csv_text import write_csv
from solver.model.clock import format_clock
from solver.model.days import WEEK, Days
from solver.model.errors import BadInputError, Fault
from solver.model.passengers import passenger_stops
from solver.model.scenario import Access, Node, Run, Scenario
from solver.model.timetable import Train
from solver.text.stations import full_name

Table = list[Sequence[object]]

_ACCESS_TYPES = {access: number for number, access in enumerate(Access)}
_FEED_INFO = ("publisher_name", "publisher_url", "lang", "start_date", "end_date", "version")
_STOP_TIMES = ("arrival_time", "departure_time", "stop_id", "stop_sequence", "pickup_type", "drop_off_type")


def write(extract: Extract) -> Written:
    scenario = extract.scenario
    runs = {train.run: extract.run(train) for train in extract.trains}
    stops = {run.id: found for run in runs.values() if len(found := passenger_stops(run)) > 1}
    trains = [train for train in extract.trains if train.run in stops]
    public = [runs[run] for run in stops]
    nodes, routes = _served(scenario, public), Routes(public, scenario.name)
    first, last, url, timezone = _settings(extract, routes, unplaced_stations(scenario, public))
    if not trains:
        raise BadInputError.at("timetable", "it has no train for passengers among those chosen, and a feed needs one")
    if not any(extract.days(train) & WEEK.between(first, last) for train in trains):
        raise BadInputError.at("end_date", f"none of the chosen trains runs from {first} to {last}")
    dates = [f"{day:%Y%m%d}" for day in (first, last)]
    stop_ids = ascii_ids({one.id: one.stop_id or one.id for one in sorted(nodes, key=lambda node: not node.stop_id)})
    trip_ids = ascii_ids({train.key: f"{train.run}:{train.repetition}" for train in trains})
    tables: dict[str, Table] = {
        "agency": routes.agency_table(url, timezone),
        "routes": routes.route_table(),
        "trips": [
            ("route_id", "service_id", "trip_id", "trip_headsign", "trip_short_name"),
            *(
                (
                    routes.id_of(train.run),
                    _service(extract.days(train)),
                    trip_ids[train.key],
                    one_line(scenario.nodes[train.calls[stops[train.run][-1]].node].name),
                    runs[train.run].number(train.repetition),
                )
                for train in trains
            ),
        ],
        "stop_times": [
            ("trip_id", *_STOP_TIMES, "timepoint"),
            *(
                (trip_ids[train.key], *row)
                for train in trains
                for row in _stop_times(runs[train.run], train, stops[train.run], stop_ids)
            ),
        ],
        "stops": [
            ("stop_id", "stop_name", "stop_lat", "stop_lon"),
            *((stop_ids[node.id], one_line(node.name), node.lat, node.lon) for node in nodes),
        ],
        "calendar": [
            ("service_id", *WEEKDAY_COLUMNS, "start_date", "end_date"),
            *(
                (_service(days), *(int(day in days) for day in WEEK.days), *dates)
                for days in sorted(set(map(extract.days, trains)))
            ),
        ],
        "transfers": [
            ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time"),
            *((stop_ids[node.id], stop_ids[node.id], 2, node.min_transfer_s) for node in nodes),
        ],
        "feed_info": [
            [f"feed_{column}" for column in _FEED_INFO],
            (one_line(scenario.name), url or routes.web_addresses[0], "und", *dates, one_line(extract.caption)),
        ],
    }
    return Written(_zipped(tables), tuple(_notes(scenario, sorted(runs.keys() - stops.keys()))))


def unplaced_stations(scenario: Scenario, runs: Iterable[Run]) -> list[Node]:
    """The passenger stops of these runs that lack a coordinate."""
    return [node for node in _served(scenario, runs) if None in (node.lat, node.lon)]


def _served(scenario: Scenario, runs: Iterable[Run]) -> list[Node]:
    served = {run.stops[index].node for run in runs for index in passenger_stops(run)}
    return [node for node in scenario.nodes.values() if node.id in served]


def _notes(scenario: Scenario, left_out: Sequence[str]) -> Iterator[str]:
    yield "GTFS holds passenger stops only: passing times, tracks, slots and links are not in it."
    if any(section.headways for section in scenario.sections.values()):
        yield "Headways by category are not in it either."
    if left_out:
        yield f"Left out, without passengers or with fewer than two passenger stops: {', '.join(left_out)}."


def _settings(extract: Extract, routes: Routes, unplaced: list[Node]) -> tuple[date, date, str, str]:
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
    if not all(map(WEB_ADDRESS.fullmatch, [url] if url else routes.web_addresses)):
        faults.append(
            Fault("agency_url", "GTFS needs the agency's web address, with http:// or https:// (--agency-url)")
        )
    if timezone not in available_timezones():
        given = f"'{timezone:.60}' is unknown" if timezone else "the scenario has none"
        faults.append(
            Fault("timezone", f"GTFS needs an IANA time zone such as Europe/Zurich, and {given} (--timezone)")
        )
    if unplaced:
        names = ", ".join(node.name if node.name == node.id else full_name(node.name, node.id) for node in unplaced)
        faults.append(Fault("nodes", f"GTFS needs coordinates (lat and lon), which these stations lack: {names}"))
    if faults or first is None or last is None:
        raise BadInputError(faults)
    return first, last, url, timezone


def _stop_times(run: Run, train: Train, stops: list[int], stop_ids: dict[str, str]) -> Iterator[Sequence[object]]:
    for sequence, index in enumerate(stops, 1):
        (node, arrival_s, departure_s), stop = train.calls[index], run.stops[index]
        arrival_s = departure_s if sequence == 1 else arrival_s
        departure_s = arrival_s if sequence == len(stops) else departure_s
        times = format_clock(arrival_s or 0), format_clock(departure_s or 0)
        access = _ACCESS_TYPES[stop.pick_up], _ACCESS_TYPES[stop.set_down]
        yield *times, stop_ids[node], sequence, *access, int(not stop.approximate)


def _service(days: Days) -> str:
    return "-".join(days.written())


def _zipped(tables: dict[str, Table]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, rows in tables.items():
            # Without a date of writing, the same timetable gives the same bytes.
            member = zipfile.ZipInfo(f"{name}.txt")
            member.external_attr = 0o644 << 16
            archive.writestr(member, write_csv(rows, "utf-8"), zipfile.ZIP_DEFLATED)
    return file.getvalue()
