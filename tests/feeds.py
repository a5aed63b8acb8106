"""Small GTFS feeds for the tests, and a way to look at imported times."""

import csv
import io
import json
import subprocess
import sys
import zipfile
from collections import defaultdict

import partridge

from solver.model.clock import short_clock

STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\n" + "".join(
    f"{name},{name},47.{index}0,8.0,\n" for index, name in enumerate("ABCDE")
)
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"


def tables(trips, **others):
    """`trips` maps an id, whose first letter is the route, to calls such as `A 6:00, B 6:05 6:06, C`."""
    times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
    for trip, calls in trips.items():
        for sequence, call in enumerate(filter(None, calls.split(", "))):
            stop, *clocks = call.split()
            clocks = [f"{clock}:00" for clock in clocks] or [""]
            times.append(f"{trip},{clocks[0]},{clocks[-1]},{stop},{sequence}")
    return {
        "agency": "agency_id,agency_name,agency_url,agency_timezone\n1,Bähnli,https://example.org,Europe/Zurich\n",
        "stops": STOPS,
        "routes": "route_id,route_short_name,route_type\ns,S1,109\nr,RE,2\nb,Bus 7,3\n",
        "calendar": f"{CALENDAR}week,1,1,1,1,1,0,0,20260601,20260630\n",
        "trips": "route_id,service_id,trip_id\n" + "".join(f"{trip[0]},week,{trip}\n" for trip in trips),
        "stop_times": "\n".join(times) + "\n",
    } | others


def zipped(files, name="{}.txt", encoding="utf-8"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for stem, text in files.items():
            archive.writestr(name.format(stem), text.encode(encoding))
    return file.getvalue()


def feed(trips, trips_txt=None, **others):
    return zipped(tables(trips, **others) | ({"trips": trips_txt} if trips_txt else {}))


def public_times(imported):
    """Each train's passenger stops, written as `tables` takes them, in order."""
    scenario = imported.scenario
    return sorted(
        ", ".join(
            " ".join(
                [scenario.nodes[call.node].name, *dict.fromkeys(short_clock(t) for t in call[1:] if t is not None)]
            )
            for stop, call in zip(scenario.runs[train.run].stops, train.calls, strict=True)
            if stop.boarding
        )
        for train in imported.trains
    )


def trains_by_date(content, folder):
    """As an outside library reads a feed: for each date, the sorted calls of its trips."""
    (path := folder / "read.zip").write_bytes(content)
    tables, calls, of_service = partridge.load_feed(str(path)), defaultdict(list), defaultdict(list)
    names = dict(zip(tables.stops.stop_id, tables.stops.stop_name, strict=True))
    for row in tables.stop_times.sort_values("stop_sequence").itertuples():
        calls[row.trip_id] += names[row.stop_id], row.arrival_time, row.departure_time
    for trip, service in zip(tables.trips.trip_id, tables.trips.service_id, strict=True):
        first, _, *between, _ = calls[trip]
        of_service[service].append((first, *between))
    by_date = partridge.read_service_ids_by_date(str(path))
    return {day: sorted(trip for one in services for trip in of_service[one]) for day, services in by_date.items()}


def rows_of(content, table):
    """Of a zipped feed."""
    return list(csv.DictReader(io.StringIO(zipfile.ZipFile(io.BytesIO(content)).read(f"{table}.txt").decode())))


def validator_notices(content, folder, today="2026-06-01"):
    """The codes of the errors and warnings by MobilityData's rules, but for those on what a scenario does not hold."""
    (path := folder / "validated.zip").write_bytes(content)
    command = [sys.executable, "-m", "gtfs_validator.cli", "-i", path, "-d", today, "--stdout"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    codes = {notice["code"] for notice in report["notices"] if notice["severity"] != "INFO"}
    return codes - {"missing_feed_contact_email_and_url", "feed_expiration_date30_days"}


def subjects(imported, words):
    """Whatever the report lists under a message with these words."""
    return [subject for note in imported.report if words in note.message for subject in note.subjects]
