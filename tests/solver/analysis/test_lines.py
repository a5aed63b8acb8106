from solver.analysis.lines import Supply, directions, supply
from tests.solver.analysis.paper import at, plan, run

OUT = run(
    "out",
    "A 06:05, B 06:15 06:16, C 06:25",
    line="S1",
    every=30,
    repeat=6,
    omit=[{"repetitions": [4], "days": ["sun"]}],
)
BACK = run("back", "C 06:35, B 06:44 06:45, A 06:55", line="S1", every=30, repeat=2)


def test_kilometres_and_hours_count_the_days_trains():
    railway = plan(OUT, BACK)
    assert supply(railway, "mon", railway.line) == {"S1": Supply(trains=8, km=160, duration_s=8 * 20 * 60)}
    assert supply(railway, "sun", railway.line)["S1"].km == 140


def test_a_section_without_length_leaves_the_kilometres_unknown():
    railway = plan(OUT, sections={"BC": {"km": None}})
    assert supply(railway, "mon", railway.line)["S1"].km is None


def test_a_missing_train_is_the_longest_gap():
    # Sunday: 06:05, 06:35, 07:05, 08:05, 08:35. Three of four gaps are 30 min.
    out, back = directions(plan(OUT, BACK), "sun")
    assert (out.origin, out.destination, out.first_s, out.last_s) == ("A", "C", at("06:05"), at("08:35"))
    assert (out.interval_s, out.longest_gap_s, out.longest_gap_from_s, out.regularity) == (
        1800,
        3600,
        at("07:05"),
        0.75,
    )
    assert (back.origin, back.trains, back.regularity) == ("C", 2, 1)


def test_short_workings_join_their_direction_and_gaps_are_taken_where_all_run():
    short = run("short", "B 06:31, C 06:40", line="S1", every=30, repeat=5)
    (out,) = directions(plan(OUT, short), "mon")
    assert (out.trains, out.measured_at, out.interval_s, out.asymmetry_s) == (11, "B", 900, None)


def test_mirrored_minutes_are_symmetric():
    # :05 + :55 at A and :16 + :44 at B make 60. With the way back 3 min later, they make 63.
    assert [way.asymmetry_s for way in directions(plan(OUT, BACK), "mon")] == [0, 0]
    later = run("back", "C 06:38, B 06:47 06:48, A 06:58", line="S1", every=30, repeat=2)
    assert [way.asymmetry_s for way in directions(plan(OUT, later), "mon")] == [180, 180]


def test_a_lone_train_has_no_gaps():
    (way,) = directions(plan(run("night", "A 24:30, B 24:40")), "mon")
    assert (way.last_s, way.longest_gap_s, way.regularity) == (at("24:30"), None, None)
