"""A feed's stops as stations: platforms are merged into their parent."""

from collections import Counter, defaultdict
from collections.abc import Collection
from statistics import median_low
from typing import NamedTuple

from solver.formats.gtfs.feed import Feed
from solver.formats.inference.published import Station
from solver.formats.reading import Report, UniqueNames
from solver.formats.spreadsheets.csv_text import parse_number, restore

_LEVELS = 3
"""Boarding area, platform, station."""


class _Stop(NamedTuple):
    name: str
    lat: str
    lon: str
    parent: str


def read_stations(feed: Feed, used: Collection[str], report: Report) -> dict[str, Station]:
    """The station of each stop in use that the feed lists. Its id is its name, with the stop_id where names repeat."""
    columns = ("stop_name", "stop_lat", "stop_lon", "parent_station")
    stops: dict[str, _Stop] = {}
    for id_, name, north, east, parent in feed.rows("stops", ("stop_id",), columns):
        if stops.setdefault(id_, stop := _Stop(restore(name)[:150] or id_[:150], north, east, parent)) != stop:
            report.left_out("Later rows of stops.txt with a stop_id that is taken", id_)
    for stop in list(stops.values()):  # Extracts often name a parent station but leave its row out.
        if stop.parent:
            stops.setdefault(stop.parent, stop._replace(parent=""))
    root_of = {id_: _root(id_, stops) for id_ in stops}
    platforms = {root_of[id_]: id_ for id_ in sorted(used) if id_ in stops}
    if any(root != platform for root, platform in platforms.items()):
        report.changed("Platforms are merged into their parent station")
    names, unique = Counter(stops[root].name for root in platforms), UniqueNames()
    transfers = _transfer_times(feed, root_of)
    stations = {}
    for root, platform in platforms.items():
        name = stops[root].name
        lat, lon = _place(stops[root]) or _place(stops[platform]) or (None, None)
        if lat is None:
            report.left_out("Coordinates that are missing or are no place on earth", name)
        if names[name] > 1:
            report.changed("Stations that share a name but no parent stay apart, with the stop_id in their id", name)
        stations[root] = Station(
            id=unique(name if names[name] == 1 else f"{name} ({root})"),
            name=name,
            lat=lat,
            lon=lon,
            min_transfer_s=median_low(transfers[root]) if transfers[root] else None,
            meta={"stop_id": root},
        )
    return {id_: stations[root_of[id_]] for id_ in used if id_ in stops}


def _root(id_: str, stops: dict[str, _Stop]) -> str:
    for _ in range(_LEVELS):
        id_ = stops[id_].parent or id_
    return id_


def _place(stop: _Stop) -> tuple[float, float] | None:
    lat, lon = parse_number(stop.lat), parse_number(stop.lon)
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180 or lat == lon == 0:
        return None
    return round(lat, 6), round(lon, 6)


def _transfer_times(feed: Feed, root_of: dict[str, str]) -> dict[str, list[int]]:
    times = defaultdict(list)
    for start, end, text in feed.rows("transfers", (), ("from_stop_id", "to_stop_id", "min_transfer_time")):
        seconds = parse_number(text)
        if start in root_of and root_of[start] == root_of.get(end) and seconds is not None and 0 <= seconds <= 7200:
            times[root_of[start]].append(round(seconds))
    return times
