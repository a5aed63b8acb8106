"""When a solve stops by itself, by a clock that the test sets."""

from types import SimpleNamespace

import pytest

from solver.engine import monitor as monitors
from solver.engine.monitor import Monitor
from solver.model.result import Options


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now_s=0)
    monkeypatch.setattr(monitors, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    return clock


def end_of(clock, reports, **options):
    """`reports` has an excess and a bound for some seconds."""
    monitor = Monitor(Options(time_limit_s=100, **options), floor=5_000)
    while not monitor.is_over():
        clock.now_s += 1
        if clock.now_s in reports:
            monitor.found(reports[clock.now_s][0], {})
            monitor.proved(reports[clock.now_s][1])
    return clock.now_s, monitor.has_stalled


@pytest.mark.parametrize(
    ("reports", "end"),
    [
        pytest.param({1: (1000, 0)}, (12, True), id="ten seconds at least"),
        pytest.param({30: (1000, 0)}, (61, True), id="as long again"),
        pytest.param({1: (1000, 0), 9: (997, 0)}, (12, True), id="a crumb is no progress"),
        pytest.param({1: (1000, 0), 5: (997, 0), 9: (994, 0)}, (20, True), id="crumbs add up"),
        pytest.param({1: (1000, 0), 9: (1000, 100)}, (20, True), id="a bound is progress"),
        pytest.param({}, (100, False), id="never without a timetable"),
    ],
)
def test_a_solve_stops_once_it_has_stalled(clock, reports, end):
    assert end_of(clock, reports, stop_early=True) == end


def test_it_uses_all_its_time_unless_asked(clock):
    assert end_of(clock, {1: (1000, 0)}) == (100, False)
