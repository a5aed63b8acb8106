"""What the editor makes of our files. `editor_starts` follows its rules, in its own floating-point minutes."""

import json
from math import floor

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.exports import ExportOptions, export
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model import limits
from solver.model.rollout import roll_out
from tests.feeds import feed, public_times
from tests.material import psiweb, shared
from tests.two_operators import two_operators


def drawn(imported, **options):
    written = export(imported.scenario, imported.trains, "netzgrafik", ExportOptions(**options))
    return json.loads(written.content), written.notes


def by_id(document, key):
    return {entry["id"]: entry for entry in document["metadata"][key]}


def editor_starts(document):
    """Each trainrun's title, first departure and interval."""
    nodes, starts = {node["id"]: node for node in document["nodes"]}, []
    passing = {one["port1Id"] for node in nodes.values() for one in node["transitions"] if one["isNonStopTransit"]}
    for trainrun in document["trainruns"]:
        frequency = by_id(document, "trainrunFrequencies")[trainrun["frequencyId"]]
        every, hour = frequency["frequency"], frequency["offset"]
        sections = [one for one in document["trainrunSections"] if one["trainrunId"] == trainrun["id"]]
        first, last = nodes[sections[0]["sourceNodeId"]], nodes[sections[-1]["targetNodeId"]]
        across, down = (last[key] - first[key] for key in ("positionX", "positionY"))
        if (down if abs(down) > abs(across) else across) < 0:
            now = hour + (minute := sections[-1]["targetDeparture"]["time"])
            for section in reversed(sections):
                departure, arrival = section["targetDeparture"]["time"], section["sourceArrival"]["time"]
                now += 0 if section["targetPortId"] in passing else departure - minute + 60 * (departure < minute)
                now += arrival - departure + 60 * (arrival < departure) + section["travelTime"]["time"] // 60 * 60
                minute = arrival
            hour = floor((every - now % every + floor(now / every) * every) / 60) * 60
        title = by_id(document, "trainrunCategories")[trainrun["categoryId"]]["shortName"] + trainrun["name"]
        starts.append((title, (hour + sections[0]["sourceDeparture"]["time"]) % every, every))
    return sorted(starts)


def hourly(prefix, pattern, hours):
    return {f"{prefix}{hour}": pattern.replace("h", f"{hour:02}") for hour in hours}


def test_every_section_has_the_path_without_which_the_editor_crashes():
    document, _ = drawn(import_file(feed({"s1": "A 06:00, B 06:10, C 06:20"})))
    for section in document["trainrunSections"]:
        points, texts = section["path"]["path"], section["path"]["textPositions"]
        assert (len(points), sorted(texts)) == (4, list("01234567"))
        assert all(point.keys() == {"x", "y"} for point in (*points, *texts.values()))


@pytest.mark.parametrize("hour", [6, 7])
@pytest.mark.parametrize("wait_s", [0, 100])
def test_a_two_hourly_run_at_the_full_hour_keeps_its_hour(hour, wait_s):
    nodes = [{"id": name, "x": 400 * index, "y": 0} for index, name in enumerate("ABCD")]
    sections = [{"id": a + b, "a": a, "b": b, "headway": 2} for a, b in ("AB", "BC", "CD")]
    stops = [{"node": "D", "departure": ["05:00", "08:00"]}, *({"node": node, "trip": [1, 90]} for node in "CBA")]
    stops[1]["dwell"] = [0, 5]
    runs = [{"id": str(seconds), "every": 120, "repeat": 5, "stops": stops} for seconds in range(60)]
    document = {"format": "psi-scenario/1", "name": "x", "nodes": nodes, "sections": sections, "runs": runs}
    scenario = parse_scenario(document)
    times = {
        str(n): [
            3600 * hour + time_s for time_s in (0, 400 + n, 400 + n + wait_s, 1500 + 7 * n, 1500 + 7 * n, 3100 + n)
        ]
        for n in range(60)
    }
    trains = roll_out(scenario, times)
    content = export(scenario, trains, "netzgrafik").content
    assert {start[1:] for start in editor_starts(json.loads(content))} == {(60 * (hour % 2), 120)}
    assert sorted(train.calls for train in import_file(content).trains) == sorted(train.calls for train in trains)


def test_lines_of_one_category_keep_their_colours_and_names_under_unique_short_names():
    routes = "route_id,route_short_name,route_type,route_color\ns,S1,109,ff0000\nr,S2,109,00ff00\nb,S2,109,0000ff\n"
    imported = import_file(
        feed({"s1": "A 6:00, B 6:10", "r1": "A 7:00, B 7:10", "b1": "A 8:00, B 8:10"}, routes=routes)
    )
    document, _ = drawn(imported)
    names = [category["shortName"] for category in document["metadata"]["trainrunCategories"]]
    assert (len(set(names)), all(names)) == (len(names), True)
    assert [title for title, *_ in editor_starts(document)] == ["S1", "S2", "S2 (2)"]
    again = import_file(json.dumps(document).encode()).document
    assert {run["color"] for run in again["runs"]} == {"#ff0000", "#00ff00", "#0000ff"}


def test_an_interval_ends_with_the_last_train():
    document, _ = drawn(import_file(feed(hourly("s", "A h:15, B h:25", (6, 7, 8, 10, 11)))))
    hours = by_id(document, "trainrunTimeCategories")[document["trainruns"][0]["trainrunTimeCategoryId"]]
    assert hours["dayTimeInterval"] == [{"from": 375, "to": 495}, {"from": 615, "to": 675}]


DAY = (
    hourly("s", "A h:00, B h:10, C h:20", range(6, 14))
    | hourly("s", "A h:01, B h:10, C h:20", range(14, 21))
    | hourly("s", "A h:00, B h:10", [21])
    | hourly("sp", "A h:30, B h:40, C h:50", (6, 7, 17))
    | hourly("r", "C h:40, A h:55", range(7, 22, 2))
    | {"rx": "C 12:11, A 12:26"}
)


def test_the_regular_pattern_has_each_service_once_and_says_what_it_leaves_out():
    imported = import_file(feed(DAY))
    document, notes = drawn(imported, regular=True)
    assert editor_starts(document) == [("RE", 100, 120), ("S1", 0, 60)]
    assert notes[0] == "Trains outside the regular pattern are left out (4 of 28): S1 (3), RE (1)."
    assert "(8)" in notes[1]
    assert len(public_times(import_file(json.dumps(document).encode()))) == 24
    assert len(drawn(imported)[0]["trainruns"]) == len(imported.scenario.runs) > 2


def test_a_timetable_without_a_pattern_is_drawn_whole():
    document, notes = drawn(import_file(feed({"s1": "A 06:00, B 06:10", "s2": "A 19:23, B 19:33"})), regular=True)
    assert (len(document["trainruns"]), notes[0]) == (2, "No train repeats for most of the day, so all are drawn.")


def test_the_command_draws_as_many_trains_an_hour_as_zug_has(tmp_path):
    files, out = (tmp_path / "scenario.json", tmp_path / "times.json"), tmp_path / "out.json"
    psiweb(
        "import_scenario",
        shared("data/gtfs/ch-zug-2021.zip"),
        "--date",
        "2021-09-15",
        "-o",
        files[0],
        "--timetable",
        files[1],
    )
    done = psiweb("export_timetable", *files, "--format", "netzgrafik", "--regular", "-o", out)
    assert "left out" in done.stderr
    # The feed's 589 trains run over some 18 hours.
    assert 27 <= sum(60 / every for *_, every in editor_starts(json.loads(out.read_text()))) <= 35


def test_a_netzgrafik_may_be_larger_than_a_scenario_file():
    scenario = parse_scenario(two_operators())
    file = export(scenario, roll_out(scenario, provisional_timetable(scenario).times), "netzgrafik").content
    imported = import_file(file + b" " * limits.FILE_BYTES, name="large.json")
    assert imported.scenario.train_count == scenario.train_count
