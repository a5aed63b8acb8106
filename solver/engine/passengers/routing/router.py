"""Routes one day's passengers, again and again as the times change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, distinct, ints, offsets
from solver.engine.passengers.routing.flows import Floats, batches, day_flows
from solver.engine.passengers.routing.hops import Joint, TimedTrain, lay_out_hops, station_numbers
from solver.engine.passengers.routing.pricing import Loading, Tariff, price
from solver.engine.passengers.routing.scan import Scan
from solver.model.days import Day
from solver.model.demand import Demand
from solver.model.links import LinkKind
from solver.model.runs import Run
from solver.model.scenario import Scenario


class HopChanges(NamedTuple):
    source: Ints
    target: Ints
    passengers: Floats


class Traffic(NamedTuple):
    """Where the passengers go. The first four are by hop, as in `Loading`, and the next three by flow."""

    riding: Floats
    starting: Floats
    ending: Floats
    missing: Floats
    minutes: Floats
    unserved: Floats
    changes: Floats
    made: HopChanges


class Router:
    """Its `times` hold the seconds of the first repetition of each of `runs`, end to end. One thread at a time."""

    def __init__(self, scenario: Scenario, runs: Sequence[Run], demand: Demand, day: Day) -> None:
        first = offsets(ints(run.event_count for run in runs)).tolist()
        running = [(run, at, n) for run, at in zip(runs, first, strict=False) for n in run.repetitions]
        running = [(run, at, n) for run, at, n in running if day in run.days(n)]
        self.keys = [(run.id, n) for run, _, n in running]
        self.trains = [TimedTrain(run, at, run.shift_s(n)) for run, at, n in running]
        self.hops = lay_out_hops(scenario, self.trains, self._joints(scenario))

        weekday = scenario.calendar.weekday(day)
        has_day = {days: weekday in days for days in {flow.days for flow in demand.flows}}
        self.passengers: Floats = np.array([flow.passengers * has_day[flow.days] for flow in demand.flows], float)
        """Of each of the demand's flows, on this day."""
        flows = day_flows(demand.flows, self.passengers > 0, station_numbers(scenario))
        self._stranded = self.passengers.copy()
        self._stranded[flows.number] = 0
        self.stranded_s = float(self._stranded.sum()) * demand.limit_s
        """What those count whose station the scenario lacks."""
        self.tariff, self.change_s = Tariff(float(demand.wait), float(demand.limit_s)), demand.change_s
        self.since_s = int(flows.first_wish_s.min()) if len(flows.number) else 0
        self._scan = Scan(self.hops, len(np.unique(flows.destination)), change=demand.change_s)
        self.width = self._scan.width
        self.batches = list(batches(flows, self.passengers, self.width))

    def minutes(self, times: Ints) -> float:
        return float(self.traffic(times, follows_journeys=False).minutes.sum())

    def traffic(self, times: Ints, *, follows_journeys: bool = True) -> Traffic:
        scan, count = self._scan, len(self.hops.columns.train) * follows_journeys
        riding, starting, ending, missing = np.zeros((4, count))
        unserved, changes = self._stranded.copy(), np.zeros(len(self.passengers))
        seconds = self._stranded * self.tariff.limit_s
        made = [HopChanges(ints(()), ints(()), np.zeros(0))]
        scan.set_times(times, self.since_s)
        for batch in self.batches:
            changing, changing_to = np.zeros((count, self.width)), np.zeros((count, self.width), np.int32)
            loading = Loading(seconds, unserved, changes, riding, starting, ending, missing, changing, changing_to)
            sweep = scan.towards(batch.destinations)
            price(self.hops, scan.rides, sweep, batch, self.tariff, loading, scan.rides.spare)
            at = np.divmod(np.flatnonzero(changing > 0), self.width)
            made.append(HopChanges(at[0], changing_to[at].astype(np.int64), changing[at]))
        source, target, passengers = map(np.concatenate, zip(*made, strict=True))
        first, same = distinct(source, target)
        summed = HopChanges(source[first], target[first], np.bincount(same, passengers).astype(float))
        return Traffic(riding, starting, ending, missing, seconds / 60, unserved, changes, summed)

    def _joints(self, scenario: Scenario) -> Iterator[Joint]:
        position = {key: number for number, key in enumerate(self.keys)}
        for link in (*scenario.links_of(LinkKind.CONNECTION), *scenario.links_of(LinkKind.COUPLING)):
            for i, j, _ in scenario.occurrences(link):
                source, target = position.get((link.source.run, i)), position.get((link.target.run, j))
                if source is not None and target is not None:
                    yield Joint(link, source, target)
