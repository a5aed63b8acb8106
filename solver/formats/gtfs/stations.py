"""A feed's stops as stations: platforms are merged into their parent, or with their namesakes nearby."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple
from unicodedata import normalize

from solver.formats.gtfs.feed import Feed
from solver.formats.gtfs.platforms import ListedStop, in_order, platform_ids
from solver.formats.gtfs.transfers import TransferTime
from solver.formats.inference.platforms import TOO_MANY_PLATFORMS
from solver.formats.inference.published import Station
from solver.formats.reading import ImportJob, ImportReport, UniqueNames
from solver.formats.spreadsheets.csv_text import parse_number, restore
from solver.model import limits
from solver.text.message import phrase

_LEVELS = 3
"""Boarding area, platform, station."""
_SAME_STATION_KM = 0.25
"""Stops of one name that lie no further apart than a train is long."""


class StopPlace(NamedTuple):
    station: Station
    platform: str


def read_stations(
    feed: Feed, used: Collection[str], transfers: Iterable[TransferTime], job: ImportJob
) -> dict[str, StopPlace]:
    """For each stop in use that the feed lists. A station's id is its name, with the stop_id where names repeat."""
    columns, report = ("stop_name", "stop_lat", "stop_lon", "parent_station", "platform_code"), job.report
    stops: dict[str, ListedStop] = {}
    for id_, name, *rest in feed.rows("stops", ("stop_id",), columns, needed=lambda row: row[0] in used):
        stop = ListedStop(normalize("NFC", restore(name))[:150] or id_[:150], *rest)
        if stops.setdefault(id_, stop) != stop:
            report.left_out(phrase("Later rows of stops.txt with a stop_id that is taken"), id_)
    for stop in list(stops.values()):  # Extracts often name a parent station but leave its row out.
        if stop.parent:
            stops.setdefault(stop.parent, stop._replace(parent="", platform_code=""))
    root_of = {id_: _root(id_, stops) for id_ in stops}
    platforms = {root_of[id_]: id_ for id_ in sorted(used) if id_ in stops}
    if not job.options.platforms and any(root != platform for root, platform in platforms.items()):
        report.changed(phrase("Platforms are merged into their parent station"))
    places = {root: _located(root, stops[root], stops[platform]) for root, platform in platforms.items()}
    merged = _merge_namesakes(places.values(), report)
    station_of = {id_: merged[root] for id_, root in root_of.items() if root in merged}
    kept = [place for root, place in places.items() if merged[root] == root]
    names, unique = Counter(place.name for place in kept), UniqueNames()
    times_s = _transfer_times(transfers, station_of)
    platform_of = _platforms(stops, station_of, used, report) if job.options.platforms else {}
    stations = {}
    for place in kept:
        root, name = place.id, place.name
        if place.lat is None:
            report.left_out(phrase("Coordinates that are missing or are no place on earth"), name)
        if names[name] > 1:
            report.changed(phrase("Stations that share a name but lie apart have the stop_id in their id"), name)
        stations[root] = replace(
            place,
            id=unique(name if names[name] == 1 else f"{name} ({root})"),
            min_transfer_s=median_low(times_s[root]) if times_s[root] else None,
            stop_id=root[:200],
            platforms=_stop_ids(platform_of.get(root, {}), stops),
            meta={"stop_id": root},  # Programs written for 0.1.0 look for it here.
        )
    return {
        id_: StopPlace(stations[station_of[id_]], platform_of.get(station_of[id_], {}).get(id_, ""))
        for id_ in used
        if id_ in stops
    }


def _platforms(
    stops: Mapping[str, ListedStop], station_of: Mapping[str, str], used: Collection[str], report: ImportReport
) -> dict[str, dict[str, str]]:
    """For each station, the platform of each of its stops that is one."""
    stops_at: dict[str, dict[str, ListedStop]] = defaultdict(dict)
    for id_, station in station_of.items():
        stops_at[station][id_] = stops[id_]
    platforms = {}
    for station, own in stops_at.items():
        if len(set((found := platform_ids(station, own, used)).values())) > limits.PLATFORMS:
            report.left_out(TOO_MANY_PLATFORMS, stops[station].name)
        else:
            platforms[station] = found
    return platforms


def _stop_ids(platform_of: Mapping[str, str], stops: Mapping[str, ListedStop]) -> dict[str, str]:
    """Of a track and its sectors, the track has the shortest code or id."""
    longest_first = sorted(platform_of, key=lambda id_: (len(stops[id_].platform_code), len(id_), id_), reverse=True)
    stop_ids = {platform_of[id_]: id_[:200] for id_ in longest_first}
    return {platform: stop_ids[platform] for platform in sorted(stop_ids, key=in_order)}


def _located(id_: str, stop: ListedStop, platform: ListedStop) -> Station:
    lat, lon = _place(stop) or _place(platform) or (None, None)
    return Station(id=id_, name=stop.name, lat=lat, lon=lon)


def _merge_namesakes(places: Iterable[Station], report: ImportReport) -> dict[str, str]:
    """For each id, the id of the first station of its name that lies close by, which may be itself."""
    namesakes: dict[str, list[Station]] = defaultdict(list)
    merged = {}
    for place in places:
        known = namesakes[" ".join(place.name.casefold().split())]
        near = (other for other in known if (km := place.km_to(other)) is not None and km <= _SAME_STATION_KM)
        if same := next(near, None):
            report.changed(
                phrase("Stops that share a name and lie within 250 metres are merged into one station"), same.name
            )
        else:
            known.append(place)
        merged[place.id] = (same or place).id
    return merged


def _root(id_: str, stops: dict[str, ListedStop]) -> str:
    for _ in range(_LEVELS):
        id_ = stops[id_].parent or id_
    return id_


def _place(stop: ListedStop) -> tuple[float, float] | None:
    lat, lon = parse_number(stop.lat), parse_number(stop.lon)
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180 or lat == lon == 0:
        return None
    return round(lat, 6), round(lon, 6)


def _transfer_times(transfers: Iterable[TransferTime], station_of: Mapping[str, str]) -> dict[str, list[int]]:
    times_s = defaultdict(list)
    for start, end, time_s in transfers:
        if start in station_of and station_of[start] == station_of.get(end):
            times_s[station_of[start]].append(time_s)
    return times_s
