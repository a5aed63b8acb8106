"""The connections that a day's timetable offers, required or not, and those that it narrowly misses."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.model.days import Day
from solver.model.links import LinkKind
from solver.model.passengers import passenger_stops
from solver.model.runs import Range, Run, arrival_event, departure_event

LONGEST_WAIT_S = 10 * 60
NARROWLY_S = 2 * 60


class Relation(NamedTuple):
    """At `node`, from a line that last stopped at `came_from` to a line that next stops at `goes_to`."""

    node: str
    from_line: str
    came_from: str
    to_line: str
    goes_to: str


@dataclass
class Transfers:
    """Both lists hold the feeder's arrival and the time until the departure."""

    made: list[tuple[int, int]] = field(default_factory=list)
    missed: list[tuple[int, int]] = field(default_factory=list)
    required: bool = False


class _Halt(NamedTuple):
    """A run at one of its passenger stops, with those before and after."""

    line: str
    earlier: tuple[str, ...]
    later: tuple[str, ...]
    neighbours: tuple[str | None, str | None]
    """The nodes that it comes from and goes on to, whether it stops there or not."""


class _Event(NamedTuple):
    time_s: int
    working: int
    event: int
    halt: _Halt


def transfers(
    plan: Plan, day: Day, longest_wait_s: int = LONGEST_WAIT_S, narrowly_s: int = NARROWLY_S
) -> dict[Relation, Transfers]:
    """Each arrival of the day's trains counts once in a relation: as made if it can, else as missed."""
    workings = plan.workings_around(day, until_s=2 * 86_400)
    arrivals, departures = _events(plan, workings)
    required: dict[tuple[int, int], dict[tuple[int, int], Range]] = defaultdict(dict)
    for link, source, target in plan.linked(LinkKind.CONNECTION, workings):
        required[source, link.source.event][target, link.target.event] = link.gap
    found: dict[Relation, Transfers] = defaultdict(Transfers)
    for node, arriving in arrivals.items():
        leaving = sorted(departures[node], key=lambda event: event.time_s)
        least_s = plan.scenario.nodes[node].min_transfer_s
        usual = Range(least_s, max(least_s, longest_wait_s))
        for arrival in sorted(arriving, key=lambda event: event.time_s):
            asked = required.get((arrival.working, arrival.event), {})
            best: dict[Relation, tuple[bool, int]] = {}
            for departure in _around(leaving, arrival.time_s, [usual, *asked.values()], narrowly_s):
                its_range, gap_s = asked.get((departure.working, departure.event)), departure.time_s - arrival.time_s
                low_s, high_s = its_range or usual
                if not low_s - narrowly_s <= gap_s <= max(high_s, usual.high):
                    continue
                if its_range or (arrival.working != departure.working and _is_of_use(arrival.halt, departure.halt)):
                    feeder, onward = arrival.halt, departure.halt
                    relation = Relation(node, feeder.line, feeder.earlier[-1], onward.line, onward.later[0])
                    found[relation].required |= its_range is not None
                    if relation not in best or not best[relation][0]:
                        best[relation] = gap_s >= low_s, gap_s
            for relation, (made, gap_s) in best.items():
                (found[relation].made if made else found[relation].missed).append((arrival.time_s, gap_s))
    return dict(found)


def _around(leaving: list[_Event], arrival_s: int, ranges: list[Range], narrowly_s: int) -> list[_Event]:
    first_s = arrival_s + min(span.low for span in ranges) - narrowly_s
    last_s = arrival_s + max(span.high for span in ranges)
    start, end = (bisect_left(leaving, time_s, key=lambda event: event.time_s) for time_s in (first_s, last_s + 1))
    return leaving[start:end]


def _is_of_use(feeder: _Halt, onward: _Halt) -> bool:
    """Not back the same way; to some station that the feeder leaves out; from one that the other did not serve."""
    return (
        feeder.neighbours[0] != onward.neighbours[1]
        and not set(onward.later) <= set(feeder.later)
        and not set(feeder.earlier) <= set(onward.earlier)
    )


def _events(plan: Plan, workings: list[Working]) -> tuple[dict[str, list[_Event]], dict[str, list[_Event]]]:
    halts = {run.id: list(_halts(plan, run)) for run in plan.runs}
    arrivals: dict[str, list[_Event]] = defaultdict(list)
    departures: dict[str, list[_Event]] = defaultdict(list)
    for n, working in enumerate(workings):
        for k, halt in halts[working.run.id]:
            node = working.run.stops[k].node
            if halt.earlier and not working.day_offset:
                arrivals[node].append(_Event(working.times[arrival_event(k)], n, arrival_event(k), halt))
            if halt.later:
                departures[node].append(_Event(working.times[departure_event(k)], n, departure_event(k), halt))
    return arrivals, departures


def _halts(plan: Plan, run: Run) -> Iterator[tuple[int, _Halt]]:
    stops = passenger_stops(run)
    served = tuple(run.stops[k].node for k in stops)
    way = [None, *(stop.node for stop in run.stops), None]
    for n, k in enumerate(stops):
        yield k, _Halt(plan.line(run), served[:n], served[n + 1 :], (way[k], way[k + 2]))
