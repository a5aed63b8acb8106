from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from solver.analysis.handouts.public_times import public_trains, short_connections
from solver.formats.exports import ExportOptions, export
from solver.model.clock import parse_clock, short_clock
from solver.model.rollout import roll_out
from tests.solver.plots.railways import railway


def timed(scenario, **clocks):
    return roll_out(scenario, {run: [parse_clock(time) for time in times.split()] for run, times in clocks.items()})


def test_departures_go_down_and_arrivals_up_but_never_past_the_departure():
    working = "6:00:59 6:05:30 6:05:30 6:10:20 6:10:50 6:20:01 6:22:59 6:30:01"
    [train] = public_trains(timed(railway("AXBCD"), AXBCD=working))
    assert " ".join(map(short_clock, train.event_times())) == "06:00 06:05 06:05 06:10 06:10 06:21 06:22 06:31"


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 400), min_size=6, max_size=6).map(sorted))
def test_public_times_keep_their_order_and_no_train_leaves_before_them(times):
    [train] = public_trains(roll_out(railway("AXBC"), {"AXBC": times}))
    public = train.event_times()
    assert all(earlier <= later for earlier, later in pairwise(public))
    assert all(shown % 60 == 0 and abs(shown - real) < 60 for shown, real in zip(public, times, strict=True))
    assert all(shown <= real for shown, real in zip(public[::2], times[::2], strict=True))


def with_connection():
    link = {"node": "B", "from": {"run": "AB"}, "to": {"run": "BC"}, "min": 3, "max": 9}
    hourly = {"every": 60, "repeat": 2}
    return railway("AB", "BC", runs={"AB": hourly, "BC": hourly | {"days": ["mon"]}}, connections=[link])


def test_a_connection_that_only_the_rounding_breaks_is_named():
    scenario = with_connection()
    trains = timed(scenario, AB="6:00 6:10:20", BC="6:13:40 6:24")
    assert short_connections(scenario, trains) == [
        "The connection from AB to BC at B shows 2 min of the 3 min that it needs, 2 times from 06:11."
    ]
    assert short_connections(scenario, trains, "tue") == []
    assert short_connections(scenario, timed(scenario, AB="6:00 6:10:20", BC="6:14:10 6:24")) == []


def test_an_export_is_rounded_and_warns_only_when_asked_for_public_times():
    scenario = with_connection()
    trains = timed(scenario, AB="6:00 6:10:20", BC="6:13:40 6:24")
    working = export(scenario, trains, "csv")
    public = export(scenario, trains, "csv", ExportOptions(times="public", line="AB"))
    assert (b"06:10:20" in working.content, working.notes) == (True, ())
    assert b"06:11:00" in public.content
    assert public.notes[0].startswith("1 connection is too short")
