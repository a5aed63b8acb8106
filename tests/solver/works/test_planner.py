"""A–B–C–D takes 10 min a section, with a minute at each stop. Up leaves A, and Down leaves D, on the hour."""

import json
import random
import runpy

import pytest

from solver.formats.scenario import parse_scenario
from solver.formats.timetable import timetable_document, write_timetable
from solver.model.clock import parse_clock, short_clock
from solver.model.result import Options
from solver.model.rollout import roll_out, timetable_of
from solver.model.solution import Solution
from solver.model.timetable import Timetable
from solver.solve import solve
from solver.works.planner import BrokenBaseError, plan_works
from tests.material import judge, psiweb, shared
from tests.solver.tiny import tiny_document, with_works

YEAR = {"from": "2027-01-01", "to": "2027-12-31"}
PATIENT = Options(time_limit_s=600, workers=1)


def hourly(name, way, first="08:00", **more):
    stops = [{"node": way[0], "departure": [first, first]}, *({"node": n, "trip": 10, "dwell": 1} for n in way[1:])]
    return {"id": name, "line": "S", "every": 60, "repeat": 3, "stops": stops} | more


def railway(*runs, **more):
    sections = [{"id": pair, "a": pair[0], "b": pair[1], "headway": 2, "km": 10} for pair in ("AB", "BC", "CD")]
    runs = runs or (hourly("Up", "ABCD", number={"first": 101}), hourly("Down", "DCBA", number={"first": 102}))
    network = {"nodes": [{"id": node} for node in "ABCD"], "sections": sections}
    return {"format": "psi-scenario/1", "name": "Line", **network, "runs": list(runs)} | more


def possession(start, end, **more):
    return {"id": "Works", "stations": ["B", "C"], "from": start, "to": end, "days": ["sat"]} | more


def base_of(document):
    def times(run):
        steps = [step for stop in run.stops[1:] for step in (stop.trip.low, stop.dwell.low)][:-1]
        return [run.stops[0].departure.low + sum(steps[:count]) for count in range(len(steps) + 1)]

    return Solution({run.id: times(run) for run in parse_scenario(document).runs.values()})


def planned(document, *possessions, base=None):
    document = document | {"possessions": list(possessions)}
    return plan_works(document, base or base_of(document), parse_scenario(document).possessions, PATIENT)


def trains_on(scenario, solution, day):
    """Each as its stations and its first and last time."""
    trains = (one for one in roll_out(scenario, solution) if day in scenario.runs[one.run].days(one.repetition))
    return sorted(
        ("".join(call.node for call in one.calls), short_clock(one.time_of(0)), short_clock(one.event_times()[-1]))
        for one in trains
    )


def new_on(works, document, day):
    """The trains that the day gains, and those that it loses."""
    before = trains_on(parse_scenario(document), base_of(document), day)
    after = trains_on(works.scenario, works.result.solution, day)
    return [one for one in after if one not in before], [one for one in before if one not in after]


def test_a_train_waits_for_the_end_of_a_short_closure():
    # Both are due to enter B–C at 09:11, and wait until 09:20.
    works = planned(railway(), possession("09:00", "09:20"))
    assert new_on(works, railway(), "sat")[0] == [("ABCD", "09:00", "09:41"), ("DCBA", "09:00", "09:41")]
    assert new_on(works, railway(), "wed") == new_on(works, railway(), "sun") == ([], [])
    up = next(change for change in works.changes if change.run == "Up")
    assert (up.number, up.treatment, up.delay_s) == ("103", "retime", 9 * 60)
    assert up.details == ("Leaves B at 09:20, 9 min later.", "Reaches D at 09:41, 9 min later.")


def test_trains_turn_short_either_side_of_a_long_closure_with_buses_between():
    works = planned(railway(), possession("09:00", "10:00"))
    # A bus takes 12 km at 40 km/h and 2 min more, and leaves 2 min after the train has come.
    assert new_on(works, railway(), "sat") == (
        [
            ("AB", "09:00", "09:10"),
            ("B (bus)C (bus)", "09:12", "09:32"),
            ("BA", "09:22", "09:32"),
            ("C (bus)B (bus)", "09:12", "09:32"),
            ("CD", "09:22", "09:32"),
            ("DC", "09:00", "09:10"),
        ],
        [("ABCD", "09:00", "09:32"), ("DCBA", "09:00", "09:32")],
    )
    runs = works.scenario.runs
    assert {run.way: run.number(1) for run in runs.values() if run.repeat == 1 and run.line == "S"} == {
        ("A", "B"): 103,
        ("C", "D"): 103,
        ("D", "C"): 104,
        ("B", "A"): 104,
    }
    turns = {(runs[link.source.run].way, runs[link.target.run].way) for link in works.scenario.links}
    assert turns == {(("A", "B"), ("B", "A")), (("D", "C"), ("C", "D"))}


def with_bypass(document):
    ways = [{"id": pair, "a": pair[0], "b": pair[1], "headway": 2, "km": 8} for pair in ("BX", "XC")]
    stops = [{"node": "B", "departure": ["05:00", "05:00"]}, {"node": "X", "trip": 7}, {"node": "C", "trip": 7}]
    more = {"nodes": [{"id": "X"}], "sections": ways, "runs": [{"id": "Early", "stops": stops}]}
    return document | {key: document[key] + added for key, added in more.items()}


def test_a_train_is_diverted_where_another_way_reaches_all_its_stops():
    document = with_bypass(railway())
    works = planned(document, possession("09:00", "10:00"))
    assert new_on(works, document, "sat")[0] == [("ABXCD", "09:00", "09:36"), ("DCXBA", "09:00", "09:36")]


def test_a_train_changes_to_the_parallel_line():
    up = hourly("Up", "ABCD")
    up["stops"][2]["via"] = "BC"
    document = railway(up)
    document["sections"].append({"id": "Fast", "a": "B", "b": "C", "headway": 2, "km": 10})
    works = planned(document, possession("09:00", "10:00", section="BC"))
    assert [(one.treatment, one.details[0]) for one in works.changes] == [("divert", "Takes the parallel line.")]
    assert works.scenario.runs["Up 09:00 (works)"].stops[2].section == "Fast"


def test_freight_that_can_neither_wait_nor_be_diverted_is_cancelled():
    document = railway(hourly("Goods", "ABCD", category="G"))
    works = planned(document, possession("08:30", "10:30"))
    assert [(one.repetition, one.treatment) for one in works.changes] == [(2, "cancel"), (3, "retime")]
    assert new_on(works, document, "sat")[0] == [("ABCD", "10:00", "10:51")]


def test_on_one_track_the_heavier_train_goes_first():
    document = railway(hourly("Up", "ABCD", weight=3), hourly("Down", "DCBA"))
    works = planned(document, possession("09:00", "10:00", tracks=1, crossing=1))
    # Up has left B–C at 09:21, so Down enters at 09:22 instead of 09:11.
    assert new_on(works, document, "sat") == ([("DCBA", "09:00", "09:43")], [("DCBA", "09:00", "09:32")])


def test_a_track_that_is_too_full_turns_the_lighter_train_short():
    document = railway(hourly("Up", "ABCD", weight=3), hourly("Down", "DCBA"))
    works = planned(document, possession("09:00", "10:00", tracks=1, crossing=10))
    assert {one.run: one.treatment for one in works.changes} == {"Up": "keep", "Down": "turn_short"}


def test_a_slow_order_is_shared_along_the_stretch():
    document = railway(hourly("Up", "ABCD"))
    works = planned(document, possession("08:50", "09:50", stations=["A", "C"], tracks=2, slower=5))
    assert [closure.slower_s for closure in works.scenario.closures] == [150, 150]
    assert new_on(works, document, "sat")[0] == [("ABCD", "09:00", "09:37")]


@pytest.mark.parametrize(
    ("decision", "up", "down"),
    [("keep", "retime", "keep"), ("cancel", "keep", "cancel"), ("turn_short", "keep", "turn_short")],
)
def test_a_planner_overrules_a_train(decision, up, down):
    document = railway(hourly("Up", "ABCD", weight=3), hourly("Down", "DCBA"))
    overrules = [{"run": "Down", "departure": "09:02", "treatment": decision}]
    works = planned(document, possession("09:00", "10:00", tracks=1, overrules=overrules))
    assert {one.run: (one.treatment, one.is_refused) for one in works.changes} == {
        "Up": (up, False),
        "Down": (down, False),
    }


def test_a_decision_that_the_closure_forbids_is_marked():
    overrules = [{"run": "Up", "departure": "09:00", "treatment": "keep"}]
    [change] = planned(railway(hourly("Up", "ABCD")), possession("09:00", "10:00", overrules=overrules)).changes
    assert (change.treatment, change.is_refused) == ("turn_short", True)


def test_a_night_changes_the_next_dates_first_trains_and_no_other_date():
    document = railway(hourly("Up", "ABCD", "00:00"), hourly("Late", "ABCD", "21:30"), calendar=YEAR)
    works = planned(document, possession("23:00", "25:00", dates=["2027-05-08"]))
    assert [(one.run, one.repetition, one.days.written()) for one in works.changes] == [
        ("Up", 1, ["2027-05-09"]),
        ("Late", 3, ["2027-05-08"]),
    ]
    assert [day for day in works.scenario.calendar.days if any(new_on(works, document, day))] == [
        "2027-05-08",
        "2027-05-09",
    ]


def test_two_possessions_on_one_day_work_together():
    document = railway(hourly("Up", "ABCD"))
    slow = possession("09:00", "10:00", id="Slow", stations=["A", "B"], tracks=2, slower=3)
    works = planned(document, slow, possession("09:00", "10:00", stations=["C", "D"]))
    assert new_on(works, document, "sat")[0] == [("ABC", "09:00", "09:24"), ("C (bus)D (bus)", "09:26", "09:46")]
    assert set(works.changes[0].caught_by) == {"Slow", "Works"}


@pytest.mark.parametrize(("kind", "least"), [("turnarounds", 6), ("couplings", 6), ("connections", 6)])
def test_a_linked_train_waits_for_the_late_one(kind, least):
    # Up reaches D at 09:36 instead of 09:32. Back, due at 09:40, then leaves at 09:42.
    link = {"node": "D", "from": {"run": "Up"}, "to": {"run": "Back"}, "min": least, "max": 8}
    document = railway(hourly("Up", "ABCD"), hourly("Back", "DC", "08:40"), **{kind: [link]})
    works = planned(document, possession("09:00", "09:15"))
    assert new_on(works, document, "sat")[0] == [("ABCD", "09:00", "09:36"), ("DC", "09:42", "09:52")]
    assert [(one.source.run, one.target.run) for one in works.scenario.links] == [
        ("Up", "Back"),
        ("Up 09:00 (works)", "Back 09:42 (works)"),
    ]


def test_a_run_with_no_train_left_goes_and_its_partner_keeps_its_times():
    feeder = {"id": "Feeder", "days": ["sat"], "category": "G", "stops": hourly("", "BC", "09:00")["stops"]}
    onward = {"id": "Onward", "stops": [{"node": "C"}, {"node": "D", "trip": 10}]}
    link = {"node": "C", "from": {"run": "Feeder"}, "to": {"run": "Onward"}, "max": 5}
    base = Solution({"Feeder": [32400, 33000], "Onward": [33120, 33720]})
    works = planned(railway(feeder, onward, connections=[link]), possession("08:00", "12:00"), base=base)
    assert (list(works.scenario.runs), works.result.solution) == (["Onward"], {"Onward": [33120, 33720]})


def test_a_late_train_changes_its_platform_where_the_usual_one_is_taken():
    document = railway(hourly("Up", "ABCD"), hourly("Other", "DC", "08:19", pinned=True))
    document["nodes"][2]["platforms"] = [{"id": "1"}, {"id": "2"}]
    platforms = {("Up", n): (None, None, "1", None) for n in (1, 2, 3)} | {("Other", n): (None, "1") for n in (1, 2, 3)}
    # Up now reaches C at 09:29, just as Other does.
    works = planned(document, possession("09:00", "09:19"), base=Solution(base_of(document).times, platforms))
    [change] = works.changes
    assert (change.delay_s, change.details[-1]) == (8 * 60, "Uses platform 2 at C.")


def test_without_time_there_is_still_a_timetable():
    document = railway() | {"possessions": [possession("09:00", "10:00", tracks=1)]}
    works = plan_works(document, base_of(document), parse_scenario(document).possessions, Options(time_limit_s=0))
    assert (sorted(one.treatment for one in works.changes), works.ran_out_of_time) == (["keep", "turn_short"], True)


def test_a_base_that_breaks_other_rules_is_refused():
    with pytest.raises(BrokenBaseError, match="headway"):
        planned(railway(hourly("One", "AB"), hourly("Two", "AB", "08:01")), possession("09:00", "10:00"))


def test_random_works_pass_the_judge_and_leave_other_days_alone():
    judged, changed = runpy.run_path(str(shared("tools/check_timetable.py")))["Judge"], 0
    for seed in range(40):
        document = tiny_document(seed) | {"closures": []}
        if (base := solve(scenario := parse_scenario(document), Options(first=True, workers=1)).solution) is None:
            continue
        rng = random.Random(seed)
        closures = [
            one | {"days": ["sat"]} | rng.choice([{}, {"tracks": 0}]) for one in with_works(document, seed)["closures"]
        ]
        works = plan_works(document | {"closures": closures}, base, (), PATIENT)
        timetable = timetable_document(timetable_of(works.scenario, works.result))
        assert judged(works.document, timetable).judge() == [], f"seed {seed}"
        for day in ("mon", "thu"):
            assert trains_on(works.scenario, works.result.solution, day) == trains_on(scenario, base, day)
        changed += any(one.is_change for one in works.changes)
    assert changed >= 8


def test_the_command_writes_a_scenario_and_its_timetable(tmp_path):
    document = railway(closures=[{"section": "BC", "from": "09:00", "to": "10:00", "days": ["sat"]}])
    given, base, scenario, timetable = (
        tmp_path / f"{name}.json" for name in ("given", "base", "scenario", "timetable")
    )
    given.write_text(json.dumps(document))
    write_timetable(base, Timetable(trains=roll_out(parse_scenario(document), base_of(document))))
    done = psiweb("works", given, base, "-o", scenario, "--timetable", timetable)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "Turned short: 2"), done.stderr
    assert judge(scenario, timetable).returncode == 0
    assert json.loads(scenario.read_text())["nodes"] == document["nodes"]

    times = {
        "Up": base_of(document)["Up"],
        "Down": [time_s + parse_clock("00:05") for time_s in base_of(document)["Down"]],
    }
    write_timetable(base, Timetable(trains=roll_out(parse_scenario(document), times)))
    refused = psiweb("works", given, base, "-o", scenario, "--timetable", timetable)
    assert (refused.returncode, "outside its slot" in refused.stdout) == (1, True)


@pytest.mark.parametrize(("others", "buses"), [([hourly("Local", "CD", "12:00")], ["B (bus)D (bus)"]), ([], [])])
def test_a_train_that_passes_the_border_station_gets_a_bus_to_it_but_not_to_a_depot(others, buses):
    express = hourly("Express", "ABCD")
    express["stops"][2] |= {"dwell": 0}
    express["stops"][3] |= {"stop": False}
    document = railway(express, *others)
    gained, _ = new_on(planned(document, possession("09:00", "10:00")), document, "sat")
    assert [way for way, *_ in gained if "bus" in way] == buses
