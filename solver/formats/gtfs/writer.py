"""A timetable as a GTFS feed: what passengers can use, and nothing made up."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from zoneinfo import available_timezones

from solver.analysis.plan import Plan
from solver.formats.extract import Extract, Written
from solver.formats.gtfs.catalogue import WEB_ADDRESS
from solver.formats.gtfs.writing.blocks import with_blocks
from solver.formats.gtfs.writing.ids import one_line
from solver.formats.gtfs.writing.listing import listed_trips
from solver.formats.gtfs.writing.routes import Routes
from solver.formats.gtfs.writing.services import Services, gtfs_date
from solver.formats.gtfs.writing.stops import Stops
from solver.formats.gtfs.writing.trips import Trips
from solver.formats.spreadsheets.csv_text import write_csv
from solver.model.dated import DatedCalendar
from solver.model.errors import BadInputError, Fault
from solver.model.network import Node
from solver.model.passengers import passenger_stops
from solver.model.rollout import first_times
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.message import phrase
from solver.text.stations import full_name
from solver.text.vehicles import BLOCKS

Table = list[Sequence[object]]

_FEED_INFO = ("publisher_name", "publisher_url", "lang", "start_date", "end_date", "version")
_TRANSFERS = ("from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time")
_TAKES_TIME = 2


def write(extract: Extract) -> Written:
    scenario = extract.scenario
    first, last = _dates(extract)
    trains = extract.trains
    if scenario.calendar.is_dated and first and last:
        trains = tuple(train for train in trains if extract.days(train) & scenario.calendar.between(first, last))
    runs = {train.run: extract.run(train) for train in trains}
    public = {run.id: run for run in runs.values() if len(passenger_stops(run)) > 1}
    nodes, routes = _served(scenario, public.values()), Routes(public.values(), scenario.name)
    first, last, url, timezone = _settings(extract, routes, unplaced_stations(scenario, public.values()))
    if not public:
        raise BadInputError.at(
            "timetable", phrase("it has no train for passengers among those chosen, and a feed needs one")
        )
    valid = scenario.calendar.between(first, last)
    days = {train.key: extract.days(train) for train in trains if train.run in public}
    if not any(own & valid for own in days.values()):
        raise BadInputError.at(
            "end_date", phrase("none of the chosen trains runs from {first} to {last}", first=first, last=last)
        )
    if scenario.calendar.is_dated:
        days = {key: own & valid for key, own in days.items()}
    trains = tuple(train for train in trains if train.run in public)
    listed = listed_trips(scenario, trains, days)
    notes = list(_notes(scenario, sorted(runs.keys() - public.keys())))
    if extract.options.blocks:
        plan = Plan(scenario, first_times(scenario, extract.whole_timetable), extract.options.anonymous)
        unsplit, listed = len(listed), list(with_blocks(listed, plan, trains, days))
        notes += [BLOCKS(count=len(listed) - unsplit)] if len(listed) > unsplit else []
    routes = Routes((public | {trip.run.id: trip.run for trip in listed}).values(), scenario.name)
    trips = Trips(scenario, trains, listed)
    stops, services = Stops(nodes, trips.places), Services((trip.days for trip in listed), first, last)
    publisher = one_line(scenario.name), url or routes.web_addresses[0]
    tables: dict[str, Table] = {
        "agency": routes.agency_table(url, timezone),
        "routes": routes.route_table(),
        "trips": list(trips.trip_rows(routes, services)),
        "stop_times": list(trips.stop_time_rows(stops)),
        "stops": stops.table(),
        "calendar": services.calendar,
        "calendar_dates": services.calendar_dates,
        "transfers": _transfers(nodes, stops, trips),
        "feed_info": [
            [f"feed_{column}" for column in _FEED_INFO],
            (*publisher, "und", gtfs_date(first), gtfs_date(last), one_line(extract.caption)),
        ],
    }
    filled = {name: rows for name, rows in tables.items() if len(rows) > 1}
    return Written(_zipped(filled), tuple(notes))


def _transfers(nodes: Iterable[Node], stops: Stops, trips: Trips) -> Table:
    at_stations = [(*[stops.of_station(node.id)] * 2, _TAKES_TIME, node.min_transfer_s) for node in nodes]
    if seated := list(dict.fromkeys(trips.in_seat_rows(stops))):
        return [(*_TRANSFERS, "from_trip_id", "to_trip_id"), *((*row, "", "") for row in at_stations), *seated]
    return [_TRANSFERS, *at_stations]


def unplaced_stations(scenario: Scenario, runs: Iterable[Run]) -> list[Node]:
    """The passenger stops of these runs that lack a coordinate."""
    return [node for node in _served(scenario, runs) if None in (node.lat, node.lon)]


def _served(scenario: Scenario, runs: Iterable[Run]) -> list[Node]:
    served = {run.stops[index].node for run in runs for index in passenger_stops(run)}
    return [node for node in scenario.nodes.values() if node.id in served]


def _notes(scenario: Scenario, left_out: Sequence[str]) -> Iterator[str]:
    yield phrase("GTFS holds passenger stops only: passing times, tracks, slots and links but couplings are not in it.")
    if scenario.symmetries:
        yield phrase("Symmetries are not in it either.")
    if any(section.headways for section in scenario.sections.values()):
        yield phrase("Headways by category are not in it either.")
    if left_out:
        yield phrase(
            "Left out, without passengers or with fewer than two passenger stops: {runs}.", runs=", ".join(left_out)
        )


def _dates(extract: Extract) -> tuple[date | None, date | None]:
    """With a calendar: the chosen day or else all its dates, as far as they lie between those asked for."""
    first, last = extract.options.start_date, extract.options.end_date
    if not isinstance(calendar := extract.scenario.calendar, DatedCalendar) or (first and last and last < first):
        return first, last
    start, end = [calendar.date_of(extract.day)] * 2 if extract.day else [calendar.first, calendar.last]
    if (first or start) > end or (last or end) < start:
        raise BadInputError.at(
            "start_date", phrase("the chosen trains run only from {start} to {end}", start=start, end=end)
        )
    return max(first or start, start), min(last or end, end)


def _settings(extract: Extract, routes: Routes, unplaced: list[Node]) -> tuple[date, date, str, str]:
    """Asks for everything that is lacking at once."""
    options, faults = extract.options, []
    (first, last), url = _dates(extract), (options.agency_url or "").strip()
    timezone = options.timezone or extract.scenario.timezone or ""
    if first is None:
        faults.append(Fault("start_date", phrase("a GTFS calendar needs its first day (--start-date)")))
    if last is None:
        faults.append(Fault("end_date", phrase("a GTFS calendar needs its last day (--end-date)")))
    elif first and last < first:
        faults.append(Fault("end_date", phrase("{last} is before the start date, {first}", last=last, first=first)))
    if not all(map(WEB_ADDRESS.fullmatch, [url] if url else routes.web_addresses)):
        faults.append(
            Fault("agency_url", phrase("GTFS needs the agency's web address, with http:// or https:// (--agency-url)"))
        )
    if timezone not in available_timezones():
        if timezone:
            cause = phrase(
                "GTFS needs an IANA time zone such as Europe/Zurich, and '{zone}' is unknown (--timezone)",
                zone=timezone[:60],
            )
        else:
            cause = phrase("GTFS needs an IANA time zone such as Europe/Zurich, and the scenario has none (--timezone)")
        faults.append(Fault("timezone", cause))
    if unplaced:
        names = ", ".join(node.name if node.name == node.id else full_name(node.name, node.id) for node in unplaced)
        faults.append(
            Fault(
                "nodes",
                phrase("GTFS needs coordinates (lat and lon), which these stations lack: {stations}", stations=names),
            )
        )
    if faults or first is None or last is None:
        raise BadInputError(faults)
    return first, last, url, timezone


def _zipped(tables: dict[str, Table]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, rows in tables.items():
            # Without a date of writing, the same timetable gives the same bytes.
            member = zipfile.ZipInfo(f"{name}.txt")
            member.external_attr = 0o644 << 16
            archive.writestr(member, write_csv(rows, "utf-8"), zipfile.ZIP_DEFLATED)
    return file.getvalue()
