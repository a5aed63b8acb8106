"""The trips that a feed lists: one for each train, and the second trips that run in some of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.days import Days
from solver.model.links import LinkKind
from solver.model.objective import link_gaps
from solver.model.passengers import passenger_stops
from solver.model.runs import Run, SecondTrip, Stop
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey
from solver.model.works import SAME_TRAIN_S


class StopTime(NamedTuple):
    stop: Stop
    platform: str | None
    arrival_s: int | None
    departure_s: int | None


class ListedTrip(NamedTuple):
    name: str
    run: Run
    """It gives the trip's route."""
    number: str
    days: Days
    stop_times: tuple[StopTime, ...]
    trains: tuple[TrainKey, ...]
    """Those in which it runs."""
    own: TrainKey | None
    """The train whose own trip it is. None for a second trip."""
    block: str = ""


def listed_trips(scenario: Scenario, trains: Sequence[Train], days: Mapping[TrainKey, Days]) -> list[ListedTrip]:
    of_run: dict[str, list[Train]] = defaultdict(list)
    for train in trains:
        of_run[train.run].append(train)
    own = [_own_trip(scenario.runs[train.run], train, days[train.key]) for train in trains]
    second = [
        trip
        for run, its_trains in of_run.items()
        for entry in scenario.runs[run].second_trips
        for trip in _second_trip(scenario.runs[run], entry, its_trains, days)
    ]
    trips = _with_whole_portions(scenario, trains, own + second) if second else own
    return [trip for trip in trips if trip.days]


def _own_trip(run: Run, train: Train, days: Days) -> ListedTrip:
    times = tuple(StopTime(run.stops[k], train.platform_at(k), *train.calls[k][1:]) for k in passenger_stops(run))
    number = _number(run, train.repetition)
    return ListedTrip(f"{run.id}:{train.repetition}", run, number, days, times, (train.key,), train.key)


def _second_trip(
    run: Run, entry: SecondTrip, trains: Sequence[Train], days: Mapping[TrainKey, Days]
) -> Iterator[ListedTrip]:
    """Nothing if its train is gone, or no longer serves two of its stations."""
    some = _own_trip(run, trains[0], days[trains[0].key])
    numbered = [n for n in range(1, run.repeat + 1) if _number(run, n) == (entry.train or "")]
    if not numbered or len(served := _served(some, entry)) < 2:
        return
    first_s = (some.stop_times[served[0]].departure_s or 0) - run.shift_s(trains[0].repetition)
    apart_s, nearest = min((abs(first_s + run.shift_s(n) - entry.departure_s), n) for n in numbered)
    for train in trains if entry.train or apart_s <= SAME_TRAIN_S else ():
        if train.repetition == nearest:
            whole = _own_trip(run, train, days[train.key])
            yield whole._replace(
                name=f"{whole.name}:{entry.id}",
                run=replace(run, id=f"{run.id}:{entry.line}", line=entry.line, route_id=None) if entry.line else run,
                number=entry.number or "",
                days=whole.days & entry.days(run.calendar),
                stop_times=tuple(whole.stop_times[k] for k in served),
                own=None,
            )


def _served(trip: ListedTrip, entry: SecondTrip) -> list[int]:
    """The positions of the trip's stops that the entry names, in its order."""
    way, served = [time.stop.node for time in trip.stop_times], list[int]()
    for station in entry.stations:
        if station in way[(start := served[-1] + 1 if served else 0) :]:
            served.append(way.index(station, start))
    return served


def _with_whole_portions(scenario: Scenario, trains: Sequence[Train], trips: list[ListedTrip]) -> list[ListedTrip]:
    """A portion and the second trip of its number in the train that it is coupled to are one trip again."""
    of_train: dict[TrainKey, list[int]] = defaultdict(list)
    for index, trip in enumerate(trips):
        of_train[trip.trains[0]].append(index)
    by_key = {train.key: train for train in trains}
    for link in scenario.links_of(LinkKind.COUPLING):
        for source, target, _ in link_gaps(scenario, link, by_key):
            for i, j in [(i, j) for i in of_train[source.key] for j in of_train[target.key]]:
                if whole := _joined(trips[i], trips[j], link.source.node):
                    for index in (i, j):
                        trips[index] = trips[index]._replace(days=trips[index].days.without(whole.days))
                    for key in whole.trains:
                        of_train[key].append(len(trips))
                    trips.append(whole)
    return trips


def _joined(before: ListedTrip, after: ListedTrip, node: str) -> ListedTrip | None:
    (*first, end), (start, *rest) = before.stop_times, after.stop_times
    is_one = (before.run.line, before.number) == (after.run.line, after.number)
    if not is_one or (before.own and after.own) or not end.stop.node == start.stop.node == node:
        return None
    portion = before if before.own else after
    return portion._replace(
        name=f"{portion.name}:through",
        days=before.days & after.days,
        stop_times=(*first, start._replace(arrival_s=end.arrival_s), *rest),
        trains=(*before.trains, *after.trains),
    )


def _number(run: Run, repetition: int) -> str:
    number = run.number(repetition)
    return "" if number is None else str(number)
