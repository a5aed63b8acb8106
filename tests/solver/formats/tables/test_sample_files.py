"""One small file for each common kind of table. The trains were read off the files."""

import json

import pytest

from solver.formats.exports import export
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from tests.solver.formats.tables.reading import FILES, left_out, read, trains


def usual(number, hour, days=""):
    return f"{number}{days}: A {hour:02}:00, B {hour:02}:08, C {hour:02}:20"


def back(number, hour):
    return f"{number}: C {hour:02}:30, B {hour:02}:42, A {hour:02}:50"


BOTH_WAYS = [usual(101, 6), back(102, 6), usual(103, 7), back(104, 7)]
RIGHT = {
    "12-hour-clock": [
        "101: A 09:50, B 09:58, C 10:10",
        "103: A 11:50, B 11:58, C 12:10",
        "105: A 12:50, B 12:58, C 13:10",
        "107: A 14:50, B 14:58, C 15:10",
    ],
    "a-p-suffix": ["101: A 05:43, B 05:51, C 06:02", "103: A 12:05, B 12:13, C 12:24"],
    "after-midnight": [
        "101 Mon–Fri: A 22:50, B 22:58, C 23:10",
        "103 Mon–Fri: A 23:50, B 23:58, C 24:10",
        "105 Mon–Fri: A 24:50, B 24:58, C 25:10",
    ],
    "am-pm-row": [usual(101, 6), usual(103, 17)],
    "arr-dep-columns": [
        "101: A 06:00, B 06:08 06:10, C 06:20 06:21, D 06:30",
        "103: A 07:00, B 07:08 07:10, C 07:20 07:21, D 07:30",
    ],
    "days-as-digits": ["101 Mon–Fri: A 06:00, B 06:08", "103: A 07:00, B 07:08"],
    "days-in-titles": ["101 Mon–Fri: A 06:00, B 06:08", "101 Sat: A 06:00, B 06:08"],
    "japanese-digits": ["101M: 青 06:00, 白 06:08 06:09, 杉 06:20", "103M: 青 07:00, 杉 07:15"],
    "list-of-calls": BOTH_WAYS[:2],
    "miles-column": [usual(101, 6), usual(103, 7)],
    "request-stop-mark": [usual(101, 6), usual(103, 7)],
    "side-by-side": BOTH_WAYS,
    "stations-in-the-middle": BOTH_WAYS,
    "then-hourly": [usual(101 + 2 * n, 6 + n) for n in range(16)],
    "trains-down": [usual(f"S{101 + 2 * n}", 6 + n) for n in range(4)],
}


@pytest.mark.parametrize("name", RIGHT)
def test_each_kind_of_table(name):
    imported = read(FILES / f"table-{name}.csv")
    assert trains(imported) == RIGHT[name]
    assert len(imported.scenario.sections) == len(imported.scenario.nodes) - 1
    assert left_out(imported) == []


def test_miles_become_kilometres():
    sections = read(FILES / "table-miles-column.csv").scenario.sections.values()
    assert [section.km for section in sections] == [8.449, 11.507]


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_an_exported_timetable_keeps_its_short_dwells(format):
    scenario = parse_scenario(json.loads((FILES / "xlsx-loses-short-dwell.json").read_text()))
    written = export(scenario, roll_out(scenario, {"R": [21600, 22200, 22260, 22860]}), format).content
    assert [train.partition(": ")[2] for train in trains(read(written))] == [
        "A 06:00, B 06:10 06:11, C 06:21",
        "A 07:00, B 07:10 07:11, C 07:21",
    ]


@pytest.mark.parametrize("format", ["xlsx", "csv"])
@pytest.mark.parametrize("line", ["Sunday Special", "PM", "SX", "Hourly", "RE 11", "42"])
def test_an_exported_timetable_with_names_that_look_like_other_things(format, line):
    stops = [{"node": "Friday Street", "departure": ["01:00", "01:00"]}, {"node": "Zug", "trip": 570}]
    scenario = parse_scenario(
        {
            "format": "psi-scenario/1",
            "name": "Odd names",
            "nodes": [{"id": "Friday Street"}, {"id": "Zug"}],
            "sections": [{"id": "1", "a": "Friday Street", "b": "Zug", "headway": 2}],
            "runs": [{"id": "R", "line": line, "every": 60, "repeat": 2, "numbers": ["1A23", "7"], "stops": stops}],
        }
    )
    written = export(scenario, roll_out(scenario, {"R": [3600, 37800]}), format).content
    assert trains(read(written)) == [f"{line} 1A23: F 01:00, Z 10:30", f"{line} 7: F 02:00, Z 11:30"]
