"""Clashes small enough to work out on paper."""

import pytest

from solver.check import check
from solver.diagnose.waits import explain_waits
from solver.formats.scenario import parse_scenario
from solver.model.days import EVERY_DAY, days_of
from solver.model.result import Engine, Options
from solver.model.rollout import roll_out
from solver.model.timetable import Status
from solver.solve import solve
from tests.material import EXPECTED, case_document
from tests.solver.diagnose.lines import at, freight_on_top, line, run

INFEASIBLE = [name for name, expected in EXPECTED.items() if "conflict_runs" in expected]


def only_conflict(document):
    [conflict] = solve(parse_scenario(document)).conflicts
    return conflict


@pytest.mark.parametrize("engine", Engine)
@pytest.mark.parametrize("name", INFEASIBLE)
def test_each_case_names_its_runs(name, engine):
    [conflict] = solve(parse_scenario(case_document(name)), Options(engine=engine)).conflicts
    assert sorted(conflict.runs) == EXPECTED[name]["conflict_runs"]


def test_the_arithmetic_of_a_headway():
    # The 07:47–07:49 can be at most 1 min from the 07:48, either side, and needs 3.
    conflict = only_conflict(freight_on_top())
    assert conflict.reasons[:3] == (
        "RE 7 leaves Ostburg 07:47–07:49, hourly.",
        "Freight is pinned: it leaves Ostburg at 07:48.",
        "Ostburg–Mitte has a headway of 3 min.",
    )
    assert conflict.reasons[3].endswith("2 min are missing.")
    assert (conflict.sections, conflict.missing_s, conflict.occurrences) == (("OM",), 120, 1)
    assert (set(conflict.trains), conflict.days) == ({("RE 7", 2), ("Freight", 1)}, days_of("tue"))
    assert at("07:47") <= conflict.time_s <= at("07:49")


def test_a_clash_that_repeats_is_counted():
    # Hourly from 06:00 five times, and two-hourly from 07:01 four times: they meet at 07:01 and 09:01.
    conflict = only_conflict(line(run("A", "06:00", every=60, repeat=5), run("B", "07:01", every=120, repeat=4)))
    assert (conflict.time_s, conflict.occurrences, conflict.days) == (at("07:01"), 2, EVERY_DAY)


def test_a_clash_across_midnight_names_a_day_on_which_it_happens():
    conflict = only_conflict(line(run("Late", "24:30", days=["fri"]), run("Early", "00:31", days=["sat", "mon"])))
    assert (conflict.time_s, conflict.days) in [(at("24:31"), days_of("fri")), (at("00:31"), days_of("sat"))]


@pytest.mark.parametrize(
    ("name", "missing_min", "places"),
    [
        ("no-loop", 21, {"nodes": ("L",), "sections": ("AL", "LB")}),  # Up clears LB at 07:20; Down is due at 07:00.
        ("closed-overnight", 5, {"closures": ("closure-1",), "sections": ("AB",), "days": days_of("sat")}),
        ("empty-slot", 5, {"nodes": ("A", "B")}),
        ("links-in-a-circle", 20, {"links": ("dependency-2", "dependency-1")}),
        ("too-frequent", 1, {"occurrences": 4}),
    ],
)
def test_what_takes_part_and_what_is_missing(name, missing_min, places):
    conflict = only_conflict(case_document(name))
    assert conflict.missing_s == missing_min * 60
    assert {key: getattr(conflict, key) for key in places} == places


def test_a_run_that_only_narrows_a_slot_by_its_link_is_part_of_the_clash():
    # The feeder is in Mitte at 07:10, so Onward leaves 07:12–07:13, within the headway of the 07:12.
    onward = run("Onward", "06:00", "09:00", way="MW")
    document = line(run("Feeder", "07:00", way="OM"), onward, run("Fixed", "07:12", way="MW"), run("Other", "10:00"))
    link = {"node": "M", "from": {"run": "Feeder"}, "to": {"run": "Onward"}, "max": 3}
    conflict = only_conflict(document | {"connections": [link, link | {"max": 60}]})
    assert (conflict.runs, conflict.links) == (("Feeder", "Onward", "Fixed"), ("connection-1",))


def test_a_full_station_and_the_track_that_would_do():
    # Up stands 07:10–07:15 and frees the track at 07:16; Down is there at 07:12.
    document = line(run("Up", "07:00", dwell=5), run("Down", "07:02", way="WMO", dwell=5))
    document["nodes"][1]["tracks"] = 1
    conflict = only_conflict(document)
    assert (conflict.nodes, conflict.sections, conflict.missing_s) == (("M",), (), 4 * 60)
    assert conflict.advice == ("One more track at Mitte would end this clash.",)


def test_independent_clashes_are_listed_together_and_the_rest_fits():
    crowd = [run(name, "09:00", "09:05") for name in "XYZ"]
    scenario = parse_scenario(line(run("A", "07:00"), run("B", "07:01"), *crowd, run("Harmless", "12:00")))
    result = solve(scenario)
    assert sorted(conflict.runs for conflict in result.conflicts) == [("A", "B"), ("X", "Y", "Z")]
    assert (len(result.partial), "Harmless" in result.partial) == (4, True)
    assert not check(scenario.only(result.partial), roll_out(scenario, result.partial)).violations


def test_a_small_clash_is_found_among_many_runs_that_are_only_refuted_together():
    crowd = [run(name, "09:00", "09:05") for name in "XYZ"]
    others = [run(f"S{n}", f"{10 + n // 6}:{n % 6}0", f"{10 + n // 6}:{n % 6}9") for n in range(30)]
    result = solve(parse_scenario(line(*others, *crowd)), Options(engine=Engine.CP_SAT))
    assert [(conflict.runs, conflict.is_smallest) for conflict in result.conflicts] == [(("X", "Y", "Z"), True)]
    assert len(result.partial) == 32


def test_a_solve_that_is_stopped_claims_no_more_than_it_proved():
    result = solve(parse_scenario(case_document("empty-slot")), should_stop=lambda: True)
    assert (result.status, result.conflicts[0].runs) == (Status.INFEASIBLE, ("X",))
    assert "may be more clashes" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cross-at-the-loop", "The 07:00 Up waits 5 min at L, for the 07:00 Down to clear L–B."),
        ("closure", "X waits 12 min at L, for L–B to open again."),
        ("half-hourly-pair", "Y waits 3 min at C, to keep the dependency from X to Y."),
    ],
)
def test_a_wait_names_what_holds_it(name, text):
    scenario = parse_scenario(case_document(name))
    assert [wait.text for wait in explain_waits(scenario, solve(scenario).times)] == [text]


def test_a_needless_wait_blames_nobody():
    scenario = parse_scenario(line(run("A", "07:00", dwell=[0, 9])))
    [wait] = explain_waits(scenario, {"A": [at("07:00"), at("07:10"), at("07:14"), at("07:24")]})
    assert (wait.node, wait.excess, wait.holder) == ("M", 4, None)
