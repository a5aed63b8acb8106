"""Reads the trains of a feed, for one date or for many."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from zoneinfo import available_timezones

from solver.formats.documents import Document
from solver.formats.gtfs.blocks import turns_in_blocks, without_shunting
from solver.formats.gtfs.calendar import ServiceDates, ordinary_date
from solver.formats.gtfs.catalogue import MODE_NAMES, Catalogue, Route
from solver.formats.gtfs.chosen_dates import ChosenDates, choose_dates
from solver.formats.gtfs.feed import Feed
from solver.formats.gtfs.shapes import follow_shapes
from solver.formats.gtfs.stations import StopPlace, read_stations
from solver.formats.gtfs.transfers import read_transfers
from solver.formats.inference import infer
from solver.formats.inference.published import PLAIN_STOP, Entry, StopMarks, Trip
from solver.formats.reading import DEFAULT_MODES, FileKind, ImportJob, ImportReport, Reading, Survey, without_blanks
from solver.formats.scenario import FORMAT
from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.times import parse_time
from solver.model import limits
from solver.model.days import Days
from solver.model.errors import BadInputError
from solver.model.runs import Access
from solver.text.message import phrase, value_phrase

_DATES_OFFERED = 400
"""Either side of the default date; some calendars run to the year 2099."""
_NARROW = phrase("choose fewer dates, modes, agencies or lines")


def survey(feed: Feed, job: ImportJob) -> Survey:
    catalogue = Catalogue(feed, job.options.modes, job.report)
    dates = _calendar(feed, catalogue, catalogue.chosen_routes(job.options)).trips_by_date()
    default, routes = ordinary_date(dates), catalogue.routes_of_modes()
    return Survey(
        kind=FileKind.GTFS,
        dates={day: count for day, count in dates.items() if default and abs((day - default).days) <= _DATES_OFFERED},
        default_date=default,
        modes=catalogue.choices(catalogue.counts, lambda route: (route.service.mode, route.service.mode.title())),
        agencies=catalogue.choices(routes, lambda route: (route.service.operator or route.agency, None)),
        lines=catalogue.choices(routes, lambda route: (route.service.line or route.id, None)),
    )


def read(feed: Feed, job: ImportJob) -> Reading:
    job.progress(0.05, phrase("Reading routes and calendars"))
    catalogue = Catalogue(feed, job.options.modes, job.report)
    dates, chosen = _chosen_trips(feed, catalogue, job)
    job.progress(0.25, phrase("Reading stop times"))
    entries, starts = _stop_times(feed, chosen, job.report), _frequencies(feed, chosen, job.report)
    if sum(len(entries[id_]) * len(own) for id_, own in starts.items()) > limits.CALLS:
        raise BadInputError.at(
            job.source,
            phrase(
                "its trains make more than the limit of {calls:number} calls; {narrow}",
                calls=limits.CALLS,
                narrow=_NARROW,
            ),
        )
    transfer_times, sequels = read_transfers(feed, chosen, job.report)
    places = read_stations(feed, {entry.node for own in entries.values() for entry in own}, transfer_times, job)
    trips = list(_trips(catalogue, chosen, entries, starts, places, job.report))
    nodes = {station.id: station for station, _ in sorted(places.values(), key=lambda place: place.station.id)}
    linked = {sequel[1:3] for sequel in sequels}
    turns = turns_in_blocks(trips, {id_: catalogue.trips[id_].block for id_ in chosen})
    sequels = list(without_shunting(sequels + [one for one in turns if one[1:3] not in linked], trips, job.report))
    job.progress(0.4, phrase("Reading shapes"))
    shaped = follow_shapes(feed, trips, {id_: catalogue.trips[id_].shape for id_ in chosen}, nodes, job.report)
    feed.report_bad_rows(job.report)
    reading = infer(nodes, shaped.trips, job, shaped.km, shaped.beside, sequels, dates.written())
    head = _head(catalogue, chosen, dates, job)
    document = {"format": FORMAT} | head | reading.document | {"name": head["name"]}
    return Reading(document, reading.times, None if dates.calendar else dates.first)


def _head(catalogue: Catalogue, chosen: Iterable[str], dates: ChosenDates, job: ImportJob) -> Document:
    when = f"from {dates}" if dates.calendar else f"on {dates.first:%A}, {dates}"
    if not dates.calendar:
        job.report.inferred(
            phrase(
                "The trains of {weekday}, {date} are set to run every day",
                weekday=value_phrase(f"{dates.first:%A}"),
                date=dates.first,
            )
        )
    operators = {catalogue.trips[id_].route.service.operator for id_ in chosen}
    known_zone = catalogue.timezone in available_timezones()
    if catalogue.timezone and not known_zone:
        job.report.left_out(phrase("A time zone that has no IANA name"), catalogue.timezone)
    head = {
        "name": f"{(len(operators) == 1 and operators.pop()) or job.stem}, {dates}",
        "description": f"The trains of a GTFS feed {when}. Tracks, bounds and connections are inferred.",
        "timezone": catalogue.timezone if known_zone else None,
        "calendar": dates.written(),
    }
    return without_blanks(head)


def _calendar(feed: Feed, catalogue: Catalogue, routes: Collection[Route]) -> ServiceDates:
    return ServiceDates(feed, Counter(trip.service_id for trip in catalogue.trips.values() if trip.route in routes))


def _not_running(count: int, dates: ChosenDates) -> str:
    if dates.calendar:
        return phrase(
            "{count:number} trips that do not run from {first} to {last}",
            count=count,
            first=dates.first,
            last=dates.calendar.last,
        )
    return phrase("{count:number} trips that do not run on {date}", count=count, date=dates.first)


def _chosen_trips(feed: Feed, catalogue: Catalogue, job: ImportJob) -> tuple[ChosenDates, dict[str, Days]]:
    """The days of each, by its trip_id."""
    routes = catalogue.chosen_routes(job.options)
    if not routes:
        modes = ", ".join(sorted({route.service.mode for route in catalogue.counts})) or value_phrase("none")
        asked = ", ".join((*(job.options.modes or DEFAULT_MODES), *job.options.agencies, *job.options.lines))
        raise BadInputError.at(
            job.source,
            phrase(
                "it has no trips for the choice of {asked}. The modes that it has: {modes}", asked=asked, modes=modes
            ),
        )
    calendar = _calendar(feed, catalogue, routes)
    dates = choose_dates(calendar, job)
    chosen, other_modes, on_other_dates = {}, Counter[str](), 0
    for id_, trip in catalogue.trips.items():
        if trip.route not in routes and trip.route.replaces_trains:
            job.report.left_out(
                phrase("Replacement buses, on any date"),
                phrase("{trip} of {line}", trip=id_, line=trip.route.service.line),
            )
        elif trip.route not in routes:
            other_modes[trip.route.service.mode] += 1
        elif trip.service_id in dates.by_service:
            chosen[id_] = dates.by_service[trip.service_id]
        elif calendar.knows(trip.service_id):
            on_other_dates += 1
        else:
            job.report.left_out(phrase("Trips whose service_id is in no calendar"), id_)
    for mode, count in sorted(other_modes.items()):
        job.report.left_out(
            phrase(
                "{count:number} {mode} trips of modes, agencies or lines that were not chosen",
                count=count,
                mode=MODE_NAMES[mode],
            )
        )
    if on_other_dates:
        job.report.left_out(_not_running(on_other_dates, dates))
    if len(chosen) > limits.TRAINS:
        raise BadInputError.at(
            job.source,
            phrase(
                "it has more than the limit of {trains:number} trains; {narrow}", trains=limits.TRAINS, narrow=_NARROW
            ),
        )
    return dates, chosen


def _stop_times(feed: Feed, chosen: Collection[str], report: ImportReport) -> dict[str, list[Entry]]:
    """Each trip's entries in order, with stop ids for nodes."""
    calls: dict[str, list[tuple[float, Entry]]] = {id_: [] for id_ in chosen}
    required = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
    count, unreadable = 0, set()
    for id_, stop, sequence, *texts, pickup, drop_off, timepoint in feed.rows(
        "stop_times", required, ("pickup_type", "drop_off_type", "timepoint"), needed=lambda row: row[0] in calls
    ):
        if id_ in calls:
            if (count := count + 1) > limits.CALLS:
                raise feed.fault(
                    "stop_times",
                    phrase(
                        "the trains make more than the limit of {calls:number} calls; {narrow}",
                        calls=limits.CALLS,
                        narrow=_NARROW,
                    ),
                )
            position, (arrival_s, departure_s) = parse_number(sequence), map(_seconds, texts)
            if position is None or (texts[0] and arrival_s is None) or (texts[1] and departure_s is None):
                unreadable.add(id_)
                subject = phrase(
                    "{trip} (line {line}: {values})",
                    trip=id_,
                    line=feed.line,
                    values=f"{', '.join((*texts, sequence)):.60}",
                )
                report.left_out(phrase("Trips with a time or a stop_sequence that cannot be read"), subject)
            else:
                calls[id_].append((position, Entry(stop, arrival_s, departure_s, *_use(pickup, drop_off, timepoint))))
    if any(len(set(own)) < len(own) for own in calls.values()):
        report.left_out(phrase("Rows of stop_times.txt that repeat another"))
    ordered = {id_: sorted(dict.fromkeys(own), key=lambda call: call[0]) for id_, own in calls.items()}
    return defaultdict(
        list, {id_: [entry for _, entry in own] for id_, own in ordered.items() if id_ not in unreadable}
    )


def _frequencies(feed: Feed, chosen: Collection[str], report: ImportReport) -> dict[str, set[int]]:
    starts: dict[str, set[int]] = defaultdict(set)
    wanted, count = set(chosen), 0
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for id_, start, end, headway in feed.rows("frequencies", columns, needed=lambda row: row[0] in wanted):
        if id_ in wanted:
            start_s, end_s, every_s = _seconds(start), _seconds(end), parse_number(headway)
            if start_s is None or end_s is None or every_s is None or every_s < 1 or end_s < start_s:
                raise feed.fault(
                    "frequencies",
                    phrase(
                        "'{start}' to '{end}' every '{headway}' s is no frequency",
                        start=f"{start:.12}",
                        end=f"{end:.12}",
                        headway=f"{headway:.12}",
                    ),
                )
            departures = range(start_s, max(end_s, start_s + 1), round(every_s))
            if (count := count + len(departures)) > limits.TRAINS:
                raise feed.fault(
                    "frequencies",
                    phrase(
                        "there are more than the limit of {trains:number} trains; {narrow}",
                        trains=limits.TRAINS,
                        narrow=_NARROW,
                    ),
                )
            starts[id_].update(departures)
            report.inferred(
                phrase("Trips given by frequency leave at exactly that interval, from each period's start"), id_
            )
    return starts


def _trips(
    catalogue: Catalogue,
    days: Mapping[str, Days],
    entries: Mapping[str, list[Entry]],
    starts: Mapping[str, set[int]],
    places: Mapping[str, StopPlace],
    report: ImportReport,
) -> Iterator[Trip]:
    for id_, own in entries.items():
        if unknown := [entry.node for entry in own if entry.node not in places]:
            report.left_out(
                phrase("Stops that stops.txt does not list"),
                *(phrase("'{stop}' of trip {id}", stop=stop, id=id_) for stop in unknown),
            )
        listed = catalogue.trips[id_]
        placed = ((entry, places[entry.node]) for entry in own if entry.node in places)
        known = [Entry(station.id, *entry[1:-1], platform) for entry, (station, platform) in placed]
        service = listed.route.service._replace(days=days[id_], by_frequency=id_ in starts)
        yield Trip(id_, service, known, listed.number, tuple(sorted(starts.get(id_, ()))))


@lru_cache(maxsize=256)
def _use(pickup_type: str, drop_off_type: str, timepoint: str) -> tuple[bool, StopMarks]:
    """Whether it is a passenger stop, and its marks."""
    by_number: dict[float | None, Access] = dict(enumerate(Access))
    pick_up, set_down = (by_number.get(parse_number(text), Access.YES) for text in (pickup_type, drop_off_type))
    if pick_up is set_down is Access.NO:
        return False, PLAIN_STOP
    return True, StopMarks(pick_up, set_down, approximate=parse_number(timepoint) == 0)


@lru_cache(maxsize=2**17)
def _seconds(text: str) -> int | None:
    return parse_time(text)
