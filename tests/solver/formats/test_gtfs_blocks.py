import csv
import io
import zipfile
from collections import defaultdict
from datetime import date

from solver.formats.exports import ExportOptions, export
from tests.solver.analysis.paper import plan, run

PLACES = {"A": {"lat": 47, "lon": 8}, "B": {"lat": 47.1, "lon": 8}}
FEED = {"start_date": date(2027, 1, 4), "end_date": date(2027, 1, 10), "agency_url": "https://example.org"}
RAILWAY = plan(
    run("out", "A 06:00, B 06:20", line="S1", every=60, repeat=2),
    run("back", "B 06:30, A 06:50", line="S1", days=["mon"]),
    run("home", "B 07:30, A 07:50", line="S1"),
    run("rival", "A 09:00, B 09:20"),
    nodes=PLACES,
)


def trips(**options):
    options = ExportOptions(timezone="Europe/Zurich", **FEED, **options)
    content = export(RAILWAY.scenario, RAILWAY.trains.values(), "gtfs", options).content
    return list(csv.DictReader(io.StringIO(zipfile.ZipFile(io.BytesIO(content)).read("trips.txt").decode())))


def blocks_on(day, rows):
    blocks = defaultdict(set)
    for row in rows:
        if day in row["service_id"]:
            blocks[row["block_id"]].add(":".join(row["trip_id"].split(":")[:2]))
    return blocks


def test_a_feed_has_no_blocks_unless_asked():
    assert "block_id" not in trips()[0]


def test_on_each_day_a_block_is_one_vehicle_and_each_train_runs_once():
    rows = trips(blocks=True, anonymous=frozenset(["rival"]))
    monday, tuesday = blocks_on("mon", rows), blocks_on("tue", rows)
    assert monday.pop("") == tuesday.pop("") == {"rival:1"}
    assert list(monday.values()) == [{"out:1", "back:1", "out:2", "home:1"}]
    assert sorted(tuesday.values(), key=len) == [{"out:1"}, {"out:2", "home:1"}]
    assert len({row["trip_id"] for row in rows}) == len(rows) == 6
