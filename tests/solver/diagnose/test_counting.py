"""Overloads, with the numbers worked out by hand."""

import random

import pytest

from solver.diagnose.counting import overload_among
from solver.diagnose.fitting import try_exactly
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import propagate
from solver.formats.scenario import parse_scenario
from solver.model.result import Method, Options
from solver.model.timetable import Status
from solver.solve import solve
from tests.solver.diagnose.lines import at, line, run


def overload_in(document):
    scenario = parse_scenario(document)
    return overload_among(scenario, list(scenario.runs))


def only_conflict(document, **options):
    result = solve(parse_scenario(document), Options(time_limit_s=600, **options))
    assert result.status is Status.INFEASIBLE
    return result.conflicts[0]


def crowd(count, low, high, name="R", **keys):
    return [run(f"{name}{number}", low, high, **keys) for number in range(count)]


@pytest.mark.parametrize("method", Method)
def test_a_section_holds_one_train_for_each_headway(method):
    # 07:00, 07:03, … 07:21 are eight. The ninth would enter at 07:24.
    conflict = only_conflict(line(*crowd(9, "07:00", "07:22"), run("Later", "09:00")), method=method)
    assert conflict.reasons == (
        "9 trains must enter Ostburg–Mitte at Ostburg between 07:00 and 07:22.",
        "At a headway of 3 min, the section holds 8 in that time.",
        "They need at least 2 min more, or 1 train must go.",
    )
    assert (conflict.runs, conflict.sections) == (tuple(f"R{n}" for n in range(9)), ("OM",))
    assert (conflict.time_s, conflict.missing_s) == (at("07:00"), 120)
    assert not overload_in(line(*crowd(9, "07:00", "07:24")))


def test_a_single_track_loses_time_when_the_direction_changes():
    # Six gaps of 3 min and one of 10 min make 28.
    def both_ways(until):
        document = line(*crowd(7, "07:00", until, way="OM"), run("Back", "07:00", until, way="MO"))
        document["sections"][0]["tracks"] = 1
        return overload_in(document)

    assert (both_ways("07:20").holds, both_ways("07:20").surplus, both_ways("07:20").missing_s) == (5, 1, 8 * 60)
    assert not both_ways("07:28")


@pytest.mark.parametrize("tracks", [{"tracks": 2}, {"platforms": [{"id": "1"}, {"id": "2"}]}])
def test_a_station_holds_whole_stays(tracks):
    # From 07:10 until 08:09 each track has room for two stays of 20 + 1 min.
    document = line(*crowd(6, "07:00", "07:38", dwell=20))
    document["nodes"][1] |= tracks
    assert only_conflict(document).reasons == (
        "6 trains need a track at Mitte between 07:10 and 08:09, for 126 min in all with the clearance.",
        "The 2 tracks that they can use hold at most 4 of them in that time.",
        "They need at least 4 min more, or 2 trains must go.",
    )


def test_only_trains_of_one_day_count_together_and_those_of_the_night_before():
    friday = crowd(4, "24:30", "24:45", "F", days=["fri"])
    assert not overload_in(line(*friday, *crowd(4, "00:30", "00:45", days=["fri"])))
    overload = overload_in(line(*friday, *crowd(4, "00:30", "00:45", days=["sat"])))
    assert (overload.holds, overload.days.describe()) == (6, "Sat")


def test_the_run_that_narrows_the_slots_is_part_of_the_clash():
    document = line(*crowd(6, "05:00", "09:00"), run("Feeder", "06:40", way="WMO"))
    document["connections"] = [
        {"node": "O", "from": {"run": "Feeder"}, "to": {"run": f"R{n}"}, "max": 15} for n in range(6)
    ]
    conflict = only_conflict(document)
    assert "Feeder" in conflict.runs
    assert conflict.reasons[0] == "6 trains must enter Ostburg–Mitte at Ostburg between 07:02 and 07:15."


def test_what_counting_refutes_has_no_timetable():
    rng, refuted = random.Random(0), 0
    for _ in range(60):
        runs = []
        for number in range(6):
            low, way = rng.randrange(12), rng.choice(("OMW", "OMW", "OM", "WMO"))
            slot = f"07:{low:02}", f"07:{low + rng.randrange(12):02}"
            runs.append(run(f"R{number}", *slot, way=way, dwell=rng.randrange(9), category=rng.choice("AB")))
        document = line(*runs)
        document["sections"][0] |= {"tracks": rng.choice((1, 2)), "headways": [{"first": "A", "headway": 4}]}
        document["nodes"][1]["tracks"] = rng.choice((1, 2, 9))
        if overload_in(document):
            events = number_events(parse_scenario(document))
            assert try_exactly(project_exactly(events, propagate(events)), Monitor(Options(time_limit_s=600)))[1]
            refuted += 1
    assert 3 < refuted < 57
