"""The trains of a day as passengers see them, apart from their times: *hops* from one passenger stop to the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, from_rows, ints, offsets
from solver.model.links import Link, LinkKind
from solver.model.passengers import carries_passengers
from solver.model.runs import Run, arrival_event, departure_event, stop_of_event
from solver.model.scenario import Scenario

Labels = NDArray[np.int32]
NEVER = 2**30
"""The label of a hop that does not lead to a destination: see `scan.py`."""


class TimedTrain(NamedTuple):
    """Its event e is at `times[first + e] + shift_s`, so the trains of a run can share their times."""

    run: Run
    first: int
    shift_s: int = 0


class Joint(NamedTuple):
    """An occurrence of a connection or a coupling, with the positions of its two trains."""

    link: Link
    source: int
    target: int


class HopColumns(NamedTuple):
    """A train's hops stand together, in its order. Stations go by their position in the scenario."""

    train: Ints
    leaves: Ints
    """Where its departure is in the times."""
    arrives: Ints
    shift_s: Ints
    origin: Ints
    destination: Ints
    picks_up: Ints
    sets_down: Ints


class Grants(NamedTuple):
    """The ways on that links give: a connection may allow less than the station's least transfer time."""

    source: Ints
    target: Ints
    least_s: Ints
    is_change: Ints


class Hops(NamedTuple):
    columns: HopColumns
    grant_start: Ints
    grants: Grants
    transfer_s: Ints
    """Of each station."""


def station_numbers(scenario: Scenario) -> dict[str, int]:
    return {node: number for number, node in enumerate(scenario.nodes)}


def lay_out_hops(scenario: Scenario, trains: Sequence[TimedTrain], joints: Iterable[Joint]) -> Hops:
    joints = list(joints)
    columns = _columns(scenario, trains, [joint.link for joint in joints if joint.link.kind is LinkKind.COUPLING])
    grants = from_rows(Grants, sorted(_grants(columns, trains, joints)))
    grant_start = offsets(np.bincount(grants.source, minlength=len(columns.train)))
    return Hops(columns, grant_start, grants, ints(node.min_transfer_s for node in scenario.nodes.values()))


def _columns(scenario: Scenario, trains: Sequence[TimedTrain], couplings: Iterable[Link]) -> HopColumns:
    """A hop also ends where its train splits or joins, even if no door opens there."""
    coupled: dict[str, set[int]] = defaultdict(set)
    for end in (end for link in couplings for end in (link.source, link.target)):
        coupled[end.run].add(stop_of_event(end.event))
    stations, runs = station_numbers(scenario), {train.run.id: train.run for train in trains}
    of_run = {id_: _hops_of(run, coupled[id_], stations) for id_, run in runs.items()}
    counts = ints(len(of_run[train.run.id]) for train in trains)
    rows = np.concatenate([np.zeros((0, 6), np.int64), *(of_run[train.run.id] for train in trains)])
    leaves, arrives, *others = np.ascontiguousarray(rows.T)
    first, shift_s = ints(train.first for train in trains), ints(train.shift_s for train in trains)
    train = np.arange(len(trains)).repeat(counts)
    return HopColumns(train, first[train] + leaves, first[train] + arrives, shift_s[train], *others)


def _hops_of(run: Run, coupled: set[int], stations: dict[str, int]) -> Ints:
    is_open = carries_passengers(run)
    stops = [(k, stop) for k, stop in enumerate(run.stops) if (is_open and stop.boarding) or k in coupled]
    rows = [
        (
            *(departure_event(k), arrival_event(m), stations[start.node], stations[end.node]),
            *(is_open and start.picks_up, is_open and end.sets_down),
        )
        for (k, start), (m, end) in pairwise(stops)
    ]
    return np.array(rows, np.int64).reshape(-1, 6)


def _grants(hops: HopColumns, trains: Sequence[TimedTrain], joints: Iterable[Joint]) -> Iterable[tuple[int, ...]]:
    start = np.searchsorted(hops.train, np.arange(len(trains) + 1)).tolist()
    leaves, arrives = hops.leaves.tolist(), hops.arrives.tolist()

    def hop_with(events: list[int], train: int, event: int) -> int | None:
        own = events[start[train] : start[train + 1]]
        return start[train] + own.index(at) if (at := trains[train].first + event) in own else None

    for link, source, target in joints:
        one, other = hop_with(arrives, source, link.source.event), hop_with(leaves, target, link.target.event)
        if one is None or other is None:
            continue
        if link.kind is LinkKind.COUPLING:
            yield one, other, 0, False
        elif hops.sets_down[one] and hops.picks_up[other]:
            yield one, other, link.gap.low, True
