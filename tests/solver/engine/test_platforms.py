"""Platforms among equal answers, for given times, and on every path that a timetable takes."""

from dataclasses import replace

import pytest

from solver.engine.platforms import with_platforms
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.result import Engine, Options
from solver.model.rollout import first_times, roll_out
from solver.model.rules import Rule
from solver.model.solution import Solution
from solver.solve import solve
from tests.solver.diagnose.lines import line, run
from tests.solver.tiny import verdict_on


def at_mitte(platforms, *runs, **more):
    """A platform may be given as just its id."""
    document = line(*runs) | more
    document["nodes"][1]["platforms"] = [{"id": one} if isinstance(one, str) else one for one in platforms]
    return document


def wanting(platform, document):
    document["stops"][1]["wanted"] = {"platform": platform}
    return document


def platforms_of(solution, run_id):
    return [platforms[1] for (name, _), platforms in sorted(solution.platforms.items()) if name == run_id]


def times_of(document):
    return {name: list(times) for name, times in provisional_timetable(parse_scenario(document)).times.items()}


@pytest.mark.parametrize("engine", Engine)
def test_a_run_stays_on_one_platform_all_day(engine):
    # Only the second train meets Extra, which must have platform 1.
    extra = run("Extra", "08:00", way="WMO", dwell=2, length=300)
    document = at_mitte(["1", {"id": "2", "length": 200}], run("S", "07:00", dwell=2, every=60, repeat=4), extra)
    solution = solve(parse_scenario(document), Options(engine=engine, workers=1)).solution
    assert (platforms_of(solution, "S"), platforms_of(solution, "Extra")) == (["2"] * 4, ["1"])


def test_the_heavier_connection_gets_the_next_platform():
    def to(onward, weight):
        return {"node": "M", "from": {"run": "IC"}, "to": {"run": onward}, "max": 20, "weight": weight}

    runs = run("Light", "07:00", dwell=8), run("Heavy", "07:04", dwell=8), run("IC", "07:02", way="WMO", dwell=8)
    document = at_mitte("1234", *runs[:2], wanting("4", runs[2]), connections=[to("Light", 1), to("Heavy", 5)])
    solution = solve(parse_scenario(document)).solution
    assert [platforms_of(solution, name) for name in ("Light", "Heavy", "IC")] == [["2"], ["3"], ["4"]]


def test_given_times_get_platforms_where_taking_the_first_free_one_would_fail():
    # A and C never meet, nor do B and D. But A meets B, B meets C, and C meets D, and D needs platform 1.
    runs = [run(name, f"07:{5 * n:02}", dwell=6) for n, name in enumerate("ABCD")]
    runs[3]["length"] = 300
    document = at_mitte(["1", {"id": "2", "length": 200}], *runs)
    solution = with_platforms(parse_scenario(document), times_of(document))
    assert [platforms_of(solution, name) for name in "ABCD"] == [["2"], ["1"], ["2"], ["1"]]


def test_given_platforms_stay_unless_their_run_may_move():
    scenario = parse_scenario(document := at_mitte("12", run("A", "07:00", dwell=6), run("B", "07:05", dwell=6)))
    given = Solution(times_of(document), {(name, 1): (None, "2", None) for name in "AB"})
    [clash] = verdict_on(scenario, with_platforms(scenario, given)).violations
    assert (clash.rule, clash.platform) == (Rule.STATION_TRACKS, "2")
    moved = with_platforms(scenario, given, movable=["A"])
    assert (platforms_of(moved, "A"), platforms_of(moved, "B")) == (["1"], ["2"])


@pytest.fixture
def on_platform_3():
    """S has platform 3, for which there is no reason."""
    document = at_mitte("123", run("S", "07:00", "07:05", dwell=4, every=60, repeat=2))
    return document, Solution(times_of(document), {("S", n): (None, "3", None) for n in (1, 2)})


def test_staying_close_keeps_platforms_but_meets_a_new_wish(on_platform_3):
    document, earlier = on_platform_3
    options = Options(close_to=roll_out(parse_scenario(document), earlier))
    assert first_times(parse_scenario(document), options.close_to) == earlier
    document["runs"].append(run("New", "07:00", way="WMO", dwell=4))
    assert platforms_of(solve(parse_scenario(document), options).solution, "S") == ["3", "3"]
    wanting("3", document["runs"][1])
    first, second = platforms_of(solve(parse_scenario(document), options).solution, "S")
    assert (first != "3", second) == (True, "3")


def test_provisional_times_keep_platforms_and_give_new_trains_free_ones(on_platform_3):
    document, earlier = on_platform_3
    before = parse_scenario(document)
    document["runs"].append(wanting("3", run("New", "07:02", way="WMO", dwell=4)))
    draft = provisional_timetable(parse_scenario(document), before, earlier)
    assert (platforms_of(draft.times, "S"), platforms_of(draft.times, "New")) == (["3", "3"], ["1"])
    assert draft.clashes() == []


def test_a_timetable_from_before_the_platforms_were_entered_gets_them():
    runs = run("A", "07:00", dwell=6), run("B", "07:05", dwell=6)
    before, after = parse_scenario(line(*runs)), parse_scenario(at_mitte("12", *runs))
    draft = provisional_timetable(after, before, times_of(line(*runs)))
    assert (len(draft.times.platforms), draft.clashes()) == (2, [])
    assert replace(draft, times=dict(draft.times)).clashes()[0].rule is Rule.PLATFORM
