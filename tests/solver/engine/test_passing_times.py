"""An express passes B at an estimated time, on a single track from A to C."""

from types import SimpleNamespace

from solver.check import Rule
from solver.engine.passing_times import estimate_passing_times, passing_stops, safety_clashes
from solver.formats.scenario import FORMAT, parse_scenario

EXPRESS = {"id": "Express", "stops": [{"node": "A", "departure": ["08:00", "08:00"]}, {"node": "B", "trip": 10}]}
EXPRESS["stops"].append({"node": "C", "trip": 10})


def line(*, crossing=0, closures=(), **at_b):
    local = [{"node": "C", "departure": ["07:00", "09:00"]}, {"node": "B", "trip": 11, "stop": True}]
    track = {"headway": 2, "tracks": 1, "crossing": crossing, "km": 10}
    return parse_scenario(
        {
            "format": FORMAT,
            "name": "Line",
            "nodes": [{"id": "A"}, {"id": "B", **at_b}, {"id": "C"}],
            "sections": [{"id": a + b, "a": a, "b": b, **track} for a, b in ("AB", "BC")],
            "closures": list(closures),
            "runs": [EXPRESS, {"id": "Local", "stops": [*local, {"node": "A", "trip": 11}]}],
        }
    )


def after_eight(*minutes):
    return [8 * 3600 + 60 * minute for minute in minutes]


def estimate(scenario, local_at_b, local_dwell=0):
    leaves = local_at_b + local_dwell
    local = after_eight(local_at_b - 11, local_at_b, leaves, leaves + 11)
    found = estimate_passing_times(scenario, {"Express": after_eight(0, 10, 10, 20), "Local": local})
    assert list(found.times["Local"]) == local
    return SimpleNamespace(times=found.times, moved=found.moved, clashes=safety_clashes(scenario, found.times))


def test_only_stops_without_passengers_or_slots_are_passing_stops():
    assert passing_stops(line()) == {"Express": {1}, "Local": set()}


def test_the_express_passes_the_loop_while_the_local_stands_there():
    found = estimate(line(), local_at_b=12, local_dwell=2)
    assert (found.times["Express"], found.moved, found.clashes) == (after_eight(0, 12, 12, 20), {"Express"}, ())


def test_it_waits_in_the_loop_where_the_crossing_margin_needs_that():
    found = estimate(line(crossing=1), local_at_b=11)
    assert (found.times["Express"], found.clashes) == (after_eight(0, 10, 12, 20), ())


def test_times_that_keep_the_rules_stay():
    assert not estimate(line(), local_at_b=9, local_dwell=2).moved


def test_a_crossing_that_would_need_a_far_higher_speed_remains_a_clash():
    found = estimate(line(), local_at_b=15)
    assert not found.moved
    assert [(clash.rule, clash.section) for clash in found.clashes] == [(Rule.SINGLE_TRACK, "BC")]


def test_trains_do_not_cross_where_there_is_no_loop_or_no_second_track():
    assert estimate(line(passing=False), local_at_b=12, local_dwell=2).clashes
    assert estimate(line(tracks=1), local_at_b=12, local_dwell=2).clashes


def test_it_leaves_a_section_before_that_closes():
    scenario = line(closures=[{"section": "AB", "from": "08:08", "to": "08:30"}])
    found = estimate_passing_times(scenario, {"Express": after_eight(0, 10, 10, 20)})
    assert (found.times["Express"], safety_clashes(scenario, found.times)) == (after_eight(0, 8, 8, 20), ())
