"""Before a solve, trains with wide slots all stand at one time. What is drawn of them grows only with their number."""

from solver.analysis.station import interchange
from solver.analysis.turnarounds import proposed_turns
from solver.check import check
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from solver.plots.graphic import graphic_of

PAIRS = 150


def heap():
    """So many trains from A to B at 12:00, and as many back at 12:20."""

    def run(name, start, end, slot):
        return {"id": name, "line": "S1", "stops": [{"node": start, "departure": slot}, {"node": end, "trip": 5}]}

    runs = [run(f"up {n}", "A", "B", ["06:00", "18:00"]) for n in range(PAIRS)]
    runs += [run(f"down {n}", "B", "A", ["06:20", "18:20"]) for n in range(PAIRS)]
    network = {"nodes": [{"id": "A"}, {"id": "B"}], "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2}]}
    return provisional_timetable(parse_scenario({"format": "psi-scenario/1", "name": "Heap", **network, "runs": runs}))


def test_every_train_is_shown_to_clash_but_not_every_pair():
    drawn = heap()
    violations = check(drawn.scenario, roll_out(drawn.scenario, drawn.times), nearest=2).violations
    assert len(violations) == 2 * (2 * (PAIRS - 2) + 1)
    assert {run for one in violations for run, _ in one.trains} == set(drawn.scenario.runs)


def test_the_station_and_the_graphic_say_that_they_leave_trains_out():
    drawn = heap()
    scenario, day = drawn.scenario, drawn.scenario.choose_day(None)
    table = interchange(scenario, drawn.times, "B", day, 12 * 3600)
    assert (table.is_cut_short, len(table.rows), len(table.departures)) == (True, 50, 50)
    assert graphic_of(scenario, drawn.times, day, 12 * 3600, every_station=True).left_out == 2 * (PAIRS - 60)
    assert {turn.link.gap.low for turn in proposed_turns(scenario, drawn.times, "B")} == {15 * 60}
