import random
import runpy
from dataclasses import replace
from functools import reduce
from operator import or_

import pytest

from solver.check import Rule, check, verify
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import timetable_document
from solver.model.clock import parse_clock
from solver.model.rollout import roll_out
from solver.model.timetable import Status, Timetable
from tests.material import case_document, shared
from tests.solver.tiny import paths, station_document, tiny_document, ways_to_run


def trains_of(name, **clocks):
    scenario = parse_scenario(case_document(name))
    return scenario, roll_out(scenario, {run: list(map(parse_clock, text.split())) for run, text in clocks.items()})


def test_it_agrees_with_the_independent_judge_on_random_timetables():
    judge = runpy.run_path(str(shared("tools/check_timetable.py")))["Judge"]
    rng, broken = random.Random(0), set()
    for seed in range(300):
        document = tiny_document(seed)
        scenario = parse_scenario(document)
        for _ in range(8):
            trains = roll_out(scenario, {run.id: rng.choice(paths(run)) for run in scenario.runs.values()})
            ours, theirs = check(scenario, trains), judge(document, timetable_document(Timetable(trains=trains)))
            assert bool(ours.violations) == bool(theirs.judge()), f"seed {seed}"
            assert ours.objective == pytest.approx(theirs.objective)
            broken |= {violation.rule for violation in ours.violations}
    assert broken >= {Rule.HEADWAY, Rule.SINGLE_TRACK, Rule.NO_LOOP, Rule.STATION_TRACKS, Rule.CLOSURE, Rule.LINK}
    assert broken >= {Rule.ONE_TRACK_LEFT, Rule.SLOW_ORDER}


def test_it_agrees_with_the_judge_on_platforms_crossing_routes_and_couplings():
    judge = runpy.run_path(str(shared("tools/check_timetable.py")))["Judge"]
    rng, broken = random.Random(0), set()
    for seed in range(60):
        scenario = parse_scenario(document := station_document(seed))
        ways = [list(ways_to_run(scenario, run)) for run in scenario.runs.values()]
        for _ in range(8):
            trains = roll_out(scenario, reduce(or_, map(rng.choice, ways)))
            ours, theirs = check(scenario, trains), judge(document, timetable_document(Timetable(trains=trains)))
            assert bool(ours.violations) == bool(theirs.judge()), f"seed {seed}"
            assert ours.objective == pytest.approx(theirs.objective)
            broken |= {violation.rule for violation in ours.violations}
    assert broken >= {Rule.STATION_TRACKS, Rule.PLATFORM, Rule.EXCLUSION}


@pytest.mark.parametrize(
    ("name", "clocks", "message"),
    [
        (
            "overtake-mid-section",
            {"Slow": "07:00 07:40", "Fast": "07:10 07:30"},
            "A–B, 07:10: the 07:10 Fast overtakes the 07:00 Slow; the headway is 2 min.",
        ),
        (
            "past-midnight",
            {"Last": "23:55 24:25", "First": "00:00 00:10 00:20 00:30"},
            "A–L, 00:20 on Sat: the 00:00 First meets the 23:55 Last on the single track.",
        ),
        (
            "no-loop",
            {"Up": "07:00 07:10 07:15 07:25", "Down": "07:00 07:14 07:14 07:24"},
            "L, 07:14: the 07:00 Down crosses the 07:00 Up where there is no loop.",
        ),
        (
            "closed-overnight",
            {"Saturday": "03:55 04:05", "Sunday": "03:30 03:40"},
            "The 03:55 Saturday enters A–B at 03:55 on Sat; it is closed 22:00–28:00.",
        ),
        (
            "one-platform",
            {"In": "07:00 07:10", "Out": "07:20 07:30", "Other": "07:05 07:20"},
            "B, 07:20: more trains than its 1 track (the 07:00 In, the 07:05 Other, the 07:20 Out).",
        ),
        ("slots", {"X": "08:00 08:10 08:11 08:27"}, "The 08:00 X reaches B at 08:27, outside its slot 08:28–08:31."),
        ("slots", {"X": "08:00 08:10 08:14 08:30"}, "The 08:00 X stands 4 min at P, not 1 to 3."),
        (
            "slot-through-link",
            {"Feeder": "06:39 06:59", "Main": "07:00 07:15"},
            "The connection from the 06:39 Feeder at B to the 07:00 Main takes 1 min, not 2 to 8.",
        ),
    ],
)
def test_a_violation_names_trains_place_and_time(name, clocks, message):
    assert check(*trains_of(name, **clocks)).violations[0].message == message


def test_missing_doubled_and_shifted_trains_are_all_listed():
    scenario, trains = trains_of("assumption-1", X="07:00 07:20")
    _, late = trains_of("assumption-1", X="07:01 07:21")
    violations = check(
        scenario, [trains[0], trains[0], late[1], replace(trains[2], repetition=9), trains[3]]
    ).violations
    assert [v.message for v in violations if v.rule is Rule.COMPLETENESS] == [
        "Repetition 1 of X is listed twice.",
        "Repetition 9 of X was not asked for.",
        "Repetition 3 of X is missing.",
    ]
    assert {v.trains for v in violations if v.rule is Rule.PERIODICITY} == {(("X", 2),)}


@pytest.mark.parametrize(
    ("status", "objective", "bound", "false_claims"),
    [
        (None, None, None, 0),
        (Status.OPTIMAL, 80, 80, 0),
        (Status.FEASIBLE, 79, 70, 1),
        (Status.OPTIMAL, 80, 70, 1),
        (Status.FEASIBLE, 80, 81, 1),
        (Status.UNKNOWN, 80, 80, 1),
    ],
)
def test_a_files_claims_are_checked(status, objective, bound, false_claims):
    scenario, trains = trains_of("assumption-1", X="07:00 07:20")
    verdict = verify(scenario, Timetable(trains=trains, status=status, objective=objective, bound=bound))
    assert [violation.rule for violation in verdict.violations] == [Rule.CLAIM] * false_claims
