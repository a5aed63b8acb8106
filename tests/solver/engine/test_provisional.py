"""`up` leaves A at 06:03–06:09, takes 7–8 min to B, waits 1–3, and takes 9 to C."""

from solver.check import Rule
from solver.engine.provisional import provisional_timetable, trains_to_keep
from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock, short_clock
from solver.model.result import Options
from solver.model.runs import Range
from solver.solve import solve
from tests.solver.editing.trying import after, element, valley

SOLVED = {
    "up": [parse_clock(time) for time in ("06:04", "06:12", "06:14", "06:23")],
    "bus": [parse_clock("06:50"), parse_clock("07:02")],
}


def drafted(document):
    return provisional_timetable(parse_scenario(document), parse_scenario(valley()), SOLVED)


def clocks(draft, run):
    return " ".join(map(short_clock, draft.times[run]))


def test_before_any_solve_a_run_takes_the_middle_of_its_slot_and_its_least_times():
    assert clocks(provisional_timetable(parse_scenario(valley())), "up") == "06:06 06:13 06:14 06:23"


def test_a_run_without_a_slot_follows_its_link():
    document = valley()
    del document["runs"][0]["stops"][0]["departure"]
    draft = provisional_timetable(parse_scenario(document))
    # Its second train must reach B 2 to 10 minutes before 06:50.
    assert "06:10" <= short_clock(draft.times["up"][1]) <= "06:18"
    assert draft.clashes() == []


def test_an_unchanged_scenario_keeps_its_timetable_and_needs_no_check():
    draft = drafted(valley())
    assert (draft.times, draft.unchecked) == (SOLVED, set())


def test_a_wider_slot_moves_nothing_and_a_narrower_one_only_as_far_as_it_must():
    document = valley()
    document["runs"][0]["stops"][0]["departure"] = ["05:00", "06:30"]
    assert clocks(drafted(document), "up") == "06:04 06:12 06:14 06:23"
    document["runs"][0]["stops"][0]["departure"] = ["06:05", "06:09"]
    assert clocks(drafted(document), "up") == "06:05 06:13 06:15 06:24"


def test_a_moved_run_is_drawn_where_it_was_dropped_and_its_broken_connection_shows():
    draft = drafted(after(valley(), "move_trains", run="up", by=10, times=SOLVED["up"]))
    assert clocks(draft, "up") == "06:14 06:22 06:24 06:33"
    assert [clash.rule for clash in draft.clashes()] == [Rule.LINK] * 3


def test_a_train_moved_alone_keeps_its_waits_and_clashes_with_the_next():
    document = after(valley(), "move_trains", run="up", repetition=3, by=29, times=SOLVED["up"])
    draft = drafted(document)
    assert clocks(draft, "up 07:04") == "07:33 07:41 07:43 07:52"
    assert {(clash.rule, clash.trains) for clash in draft.clashes()} == {(Rule.HEADWAY, (("up 07:04", 1), ("up", 4)))}
    assert element(document, "runs", "up")["omit"] == [{"repetitions": [3]}]


def test_a_trial_finds_the_same_clashes_without_a_change():
    draft, morning = drafted(valley()), Range(7 * 3600, 8 * 3600)
    assert [clash.section for clash in draft.clashes_if_moved("up", 3, 29 * 60, morning)] == ["AB", "BC"]
    assert draft.clashes_if_moved("up", 3, 10 * 60, morning) == []


def test_a_new_closure_is_checked_against_runs_that_did_not_change():
    draft = drafted(after(valley(), "close_stretch", first="A", last="B", start="6:30", end="6:40"))
    assert [(clash.rule, clash.trains) for clash in draft.clashes()] == [(Rule.CLOSURE, (("up", 2),))]


def test_a_run_that_begins_an_hour_sooner_keeps_its_minutes():
    document = valley() | {"connections": []}
    document["runs"][0]["repeat"] = 8
    document["runs"][0]["stops"][0] |= {"departure": ["05:03", "05:09"], "wanted": {"departure": "05:06"}}
    assert clocks(drafted(document), "up") == "05:04 05:12 05:14 05:23"


def test_a_solve_that_keeps_trains_does_not_pull_a_moved_run_back():
    scenario = parse_scenario(after(valley(), "move_trains", run="up", by=1, times=SOLVED["up"]))
    kept = trains_to_keep(scenario, parse_scenario(valley()), SOLVED)
    times = solve(scenario, Options(time_limit_s=60, close_to=kept)).times
    assert " ".join(map(short_clock, times["up"])) == "06:05 06:13 06:15 06:24"
