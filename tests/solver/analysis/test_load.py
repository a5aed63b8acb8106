from solver.analysis.load import Track, buffers, section_load
from tests.solver.analysis.paper import plan, run

SINGLE = {"AB": {"tracks": 1, "crossing": 1}}


def minutes(railway, track, day="mon"):
    return {hour: seconds / 60 for hour, seconds in section_load(railway, day)[track].occupied_s.items()}


def test_a_fast_train_behind_a_slow_one_costs_their_difference():
    # The slow one holds 2 + (10 − 6) min, the fast one 2. It enters 9 min later, so 3 are buffer.
    railway = plan(run("slow", "A 07:00, B 07:10"), run("fast", "A 07:09, B 07:15"), run("back", "B 07:00, A 07:10"))
    assert minutes(railway, Track("AB", "A")) == {7: 8}
    assert minutes(railway, Track("AB", "B")) == {7: 2}
    assert [(b.first.run.id, b.buffer_s, b.opposing) for b in buffers(railway, "mon")] == [("slow", 180, False)]


def test_single_track_is_held_for_the_whole_trip_and_split_at_the_hour():
    railway = plan(run("out", "A 07:55, B 08:05"), run("back", "B 08:06, A 08:16"), sections=SINGLE)
    assert minutes(railway, Track("AB", None)) == {7: 5, 8: 6 + 2}
    assert [(buffer.buffer_s, buffer.opposing) for buffer in buffers(railway, "mon")] == [(0, True)]


def test_last_nights_train_loads_this_morning():
    night, early = run("night", "A 24:10, B 24:20", days=["fri"]), run("early", "A 00:13, B 00:23", days=["sat"])
    railway = plan(night, early)
    assert minutes(railway, Track("AB", "A"), "sat") == {0: 4}
    assert minutes(railway, Track("AB", "A"), "fri") == {24: 4}
    assert [buffer.buffer_s for buffer in buffers(railway, "sat")] == [60]
    assert list(buffers(railway, "sun")) == []


def test_a_broken_headway_is_a_negative_buffer_but_a_train_never_binds_itself():
    assert [b.buffer_s for b in buffers(plan(run("S", "A 07:00, B 07:10", every=1, repeat=2)), "mon")] == [-60]
    assert list(buffers(plan(run("shuttle", "A 07:00, B 07:10, A 07:20"), sections=SINGLE), "mon")) == []
