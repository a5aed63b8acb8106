"""The counts are those that come with the public files, but for two corrections.

Trenord lists two of its 2,443 trains twice, and the 188 stops of São Paulo are 168 stations.
"""

import pytest

from solver.formats.imports import import_file
from solver.formats.scenario import read_scenario
from solver.formats.timetable import read_timetable
from tests.material import judge, psiweb, shared

GTFS = (
    "--format",
    "gtfs",
    "--start-date",
    "2027-01-01",
    "--end-date",
    "2027-12-11",
    "--agency-url",
    "https://example.org",
)


def passenger_times(scenario, trains):
    return sorted(
        [
            (scenario.nodes[call.node].name, call.arrival_s or 0, call.departure_s or 0)
            for stop, call in zip(scenario.runs[train.run].stops, train.calls, strict=True)
            if stop.boarding
        ]
        for train in trains
    )


@pytest.mark.parametrize(
    ("name", "date", "trains", "stations"),
    [
        ("us-caltrain-2026", "2026-02-04", 112, 29),
        ("ch-zug-2021", "2021-09-15", 589, 137),
        ("it-trenord-2026", "2026-10-07", 2441, 454),
        ("br-sao-paulo", "2019-10-02", 7192, 168),
    ],
)
def test_a_feed_comes_in_passes_the_judge_and_goes_out_with_the_same_times(name, date, trains, stations, tmp_path):
    files, out = (tmp_path / "scenario.json", tmp_path / "times.json"), tmp_path / "out.zip"
    done = psiweb(
        "import_scenario", shared(f"data/gtfs/{name}.zip"), "--date", date, "-o", files[0], "--timetable", files[1]
    )
    assert done.returncode == 0, done.stderr
    verdict = judge(*files)
    assert verdict.stdout.startswith(f"{trains} trains, 0 violations")
    assert psiweb("export_timetable", *files, *GTFS, "-o", out).returncode == 0
    scenario, again = read_scenario(files[0]), import_file(out)
    assert len(scenario.nodes) == stations
    assert passenger_times(again.scenario, again.trains) == passenger_times(scenario, read_timetable(files[1]).trains)


def test_the_command_names_the_cause_and_writes_nothing(tmp_path):
    done = psiweb("import_scenario", shared("data/gtfs/google-sample-feed.zip"), "-o", tmp_path / "out.json")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "The modes that it has: bus" in done.stderr
