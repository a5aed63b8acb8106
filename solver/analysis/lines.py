"""Figures for each line on a day: trains, kilometres and hours, and how regular its departures are."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from solver.analysis.plan import Plan, Working, legs
from solver.model.days import Day, Days
from solver.model.passengers import passenger_stops
from solver.model.runs import Run

_HOUR_S = 3600
_ON_THE_BEAT_S = 60

Leg = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Supply:
    trains: int
    km: float | None
    """None where a section on the way has no length: a part would pass for the whole."""
    duration_s: int


@dataclass(frozen=True, kw_only=True)
class Direction:
    """A line's trains one way. The gaps are taken at `measured_at`, which most of them leave."""

    line: str
    origin: str
    destination: str
    trains: int
    first_s: int
    last_s: int
    measured_at: str
    interval_s: int | None
    longest_gap_s: int | None
    longest_gap_from_s: int | None
    regularity: float | None
    """The share of gaps within a minute of `interval_s`, the commonest one."""
    asymmetry_s: float | None


def supply(plan: Plan, day: Day | None, group: Callable[[Run], str]) -> dict[str, Supply]:
    """Without a day, of the whole week or calendar: each train counts as often as it runs."""
    days = plan.scenario.calendar.chosen(day)
    return {name: _supply(plan, workings, days) for name, workings in _grouped(plan.workings(days), group).items()}


class Volume(NamedTuple):
    trains: float
    km: float | None
    hours: float

    def times(self, factor: float) -> "Volume":
        return Volume(self.trains * factor, None if self.km is None else self.km * factor, self.hours * factor)


def volume(plan: Plan, day: Day | None = None) -> Volume:
    whole = supply(plan, day, lambda run: "").get("")
    return Volume(whole.trains, whole.km, whole.duration_s / 3600) if whole else Volume(0, 0, 0)


def volume_by_week_and_year(plan: Plan) -> tuple[Volume, Volume]:
    """Of an average week, and of the calendar if that is about a year long, or else of 52 such weeks."""
    whole, weeks = volume(plan), plan.scenario.calendar.weeks
    return whole if weeks == 1 else whole.times(1 / weeks), whole if 51 <= weeks <= 54 else whole.times(52 / weeks)


def directions(plan: Plan, day: Day) -> list[Direction]:
    return [
        _direction(line, one_way, workings)
        for line, workings in _grouped(plan.named_only().workings(plan.scenario.calendar.of(day)), plan.line).items()
        for one_way in _ways(workings)
    ]


def _grouped(workings: Iterable[Working], group: Callable[[Run], str]) -> dict[str, list[Working]]:
    groups: dict[str, list[Working]] = defaultdict(list)
    for working in workings:
        groups[group(working.run)].append(working)
    return groups


def _supply(plan: Plan, workings: list[Working], days: Days) -> Supply:
    counted = [(working, len(working.run.days(working.repetition) & days)) for working in workings]
    trains: Counter[str] = Counter()
    for working, n in counted:
        trains[working.run.id] += n
    runs, sections = plan.scenario.runs, plan.scenario.sections
    lengths = [(sections[stop.section].km, n) for run, n in trains.items() for stop in runs[run].stops[1:]]
    return Supply(
        trains=sum(n for _, n in counted),
        km=None if any(km is None for km, _ in lengths) else sum(km * n for km, n in lengths if km),
        duration_s=sum((working.times[-1] - working.times[0]) * n for working, n in counted),
    )


def _ways(workings: list[Working]) -> Iterator[list[Working]]:
    """Split a line's trains into those with its main run, those against it, and likewise those that are elsewhere."""
    runs = list(_grouped(workings, lambda run: run.id).values())
    while runs:
        main = set(legs(max(runs, key=lambda trains: len(trains) * len(trains[0].times))[0].run))
        along: list[Working] = []
        against: list[Working] = []
        elsewhere = []
        for trains in runs:
            own = legs(trains[0].run)
            forth, back = sum(leg in main for leg in own), sum(leg[::-1] in main for leg in own)
            if forth or back:
                (along if forth >= back else against).extend(trains)
            else:
                elsewhere.append(trains)
        yield from filter(None, (along, against))
        runs = elsewhere


def _direction(line: str, workings: list[Working], of_line: list[Working]) -> Direction:
    leaving: dict[tuple[bool, Leg], list[int]] = defaultdict(list)
    for working in sorted(workings, key=lambda working: -len(working.times)):
        stops = set(passenger_stops(working.run))
        for k, leg in enumerate(legs(working.run)):
            leaving[k in stops, leg].append(working.times[2 * k])
    (_, leg), times_s = max(leaving.items(), key=lambda entry: (entry[0][0], len(entry[1])))
    gaps = [(later_s - time_s, time_s) for time_s, later_s in pairwise(sorted(times_s))]
    tally = Counter(gap_s for gap_s, _ in gaps)
    interval_s = max(tally, key=lambda gap_s: (tally[gap_s], -gap_s), default=None)
    longest_s, from_s = max(gaps, key=lambda gap: gap[0], default=(None, None))
    ends = Counter((working.run.stops[0].node, working.run.stops[-1].node) for working in workings)
    origin, destination = ends.most_common(1)[0][0]
    return Direction(
        line=line,
        origin=origin,
        destination=destination,
        trains=len(workings),
        first_s=min(working.times[0] for working in workings),
        last_s=max(working.times[0] for working in workings),
        measured_at=leg[0],
        interval_s=interval_s,
        longest_gap_s=longest_s,
        longest_gap_from_s=from_s,
        regularity=None if interval_s is None else fmean(abs(g - interval_s) <= _ON_THE_BEAT_S for g, _ in gaps),
        asymmetry_s=_asymmetry_s(workings, of_line),
    )


def _asymmetry_s(workings: list[Working], of_line: list[Working]) -> float | None:
    """How far a departure's minute and the best-fitting opposite arrival's are from adding up to 60, on average."""
    arriving: dict[Leg, set[int]] = defaultdict(set)
    for working in of_line:
        for k, leg in enumerate(legs(working.run)):
            arriving[leg[::-1]].add(working.times[2 * k + 1] % _HOUR_S)
    distances = [
        min(_from_full_hour(working.times[2 * k] + arrival_s) for arrival_s in arriving[leg])
        for working in workings
        for k, leg in enumerate(legs(working.run))
        if leg in arriving
    ]
    return fmean(distances) if distances else None


def _from_full_hour(time_s: int) -> int:
    return min(time_s % _HOUR_S, -time_s % _HOUR_S)
