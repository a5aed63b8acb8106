"""Import a feed's whole year, export it as GTFS, and compare both on every date as partridge reads them.

python -m benchmarks.feed_round_trip [NAME …] [--folder ../shared/data/gtfs] [--platforms]

A trip is its number and its stations with their times. It exits with 1 if any date differs.
"""

import argparse
import sys
import tempfile
from collections import Counter, defaultdict
from datetime import date
from pathlib import Path

import partridge

from benchmarks.imports import ROOT, measure

Trip = tuple[object, ...]

_RAIL = {2, *range(100, 200)}


def rail_trips_by_date(path: Path) -> dict[date, Counter[Trip]]:
    feed = partridge.load_feed(str(path))
    names = dict(zip(feed.stops.stop_id, feed.stops.stop_name, strict=True))
    trips = feed.trips[feed.trips.route_id.isin(feed.routes[feed.routes.route_type.isin(_RAIL)].route_id)].fillna("")
    calls: dict[str, list[object]] = defaultdict(list)
    for row in feed.stop_times[feed.stop_times.trip_id.isin(trips.trip_id)].sort_values("stop_sequence").itertuples():
        calls[row.trip_id] += names[row.stop_id], row.arrival_time, row.departure_time
    of_service: dict[str, list[Trip]] = defaultdict(list)
    for trip in trips.itertuples():
        origin, _, *onward, _ = calls[trip.trip_id]  # Nobody arrives at the first stop, or leaves the last.
        of_service[trip.service_id].append((getattr(trip, "trip_short_name", ""), origin, *onward))
    services = partridge.read_service_ids_by_date(str(path))
    return {day: Counter(trip for one in own for trip in of_service[one]) for day, own in services.items()}


def compare(feed: Path, flags: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        scenario, times, export = (Path(folder, name) for name in ("scenario.json", "times.json", "export.zip"))
        choice = ("--all-dates", "--modes", "rail", *flags)
        measure("import_scenario", feed, *choice, "-o", scenario, "--timetable", times)
        measure("export_timetable", scenario, times, "--format", "gtfs", "-o", export)
        theirs, ours = rail_trips_by_date(feed), rail_trips_by_date(export)
    dates = sorted(theirs.keys() | ours.keys())
    pairs = {day: (theirs.get(day, Counter()), ours.get(day, Counter())) for day in dates}
    differing = [day for day, (given, written) in pairs.items() if given != written]
    total = sum(given.total() for given, _ in pairs.values())
    print(f"{feed.stem}: {total:,} trips on {len(dates)} dates; the export differs on {len(differing)}")
    for day in differing[:5]:
        given, written = pairs[day]
        print(f"  {day}: lacks {list(given - written)[:2]}; adds {list(written - given)[:2]}")
    return not differing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["ch-zug-2021"])
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared/data/gtfs")
    parser.add_argument("--platforms", action="store_true")
    options = parser.parse_args()
    flags = ["--platforms"] * options.platforms
    equal = [compare(options.folder.resolve() / f"{name}.zip", flags) for name in options.names]
    sys.exit(not all(equal))


if __name__ == "__main__":
    main()
