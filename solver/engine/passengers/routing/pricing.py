"""From the labels of a sweep to what each flow pays, and to the rides that its passengers take."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.passengers.routing.flows import Floats, FlowBatch
from solver.engine.passengers.routing.hops import NEVER, Hops, Labels
from solver.engine.passengers.routing.scan import ARRIVED, Rides, Sweep, next_ride


class Tariff(NamedTuple):
    wait: float
    limit_s: float


class Loading(NamedTuple):
    """What `price` adds to. Without room for hops, it follows no journey."""

    seconds: Floats
    """Of each of the demand's flows, as are the next two."""
    unserved: Floats
    changes: Floats
    riding: Floats
    """The passengers on each hop."""
    starting: Floats
    ending: Floats
    missing: Floats
    """What the passengers who just catch each hop would lose, in seconds, if it left a minute earlier."""
    changing: Floats
    """At the end of each hop, for each destination of the sweep."""
    changing_to: Labels


@lean_kernel
def price(
    hops: Hops, rides: Rides, sweep: Sweep, batch: FlowBatch, tariff: Tariff, loading: Loading, leaving: Ints
) -> None:
    """`leaving` is room for one station's rides. Of two journeys that cost the same, passengers take the earlier."""
    flows, none = batch.flows, len(rides.hop)
    for origin in range(len(batch.flow_start) - 1):
        count, ride = 0, rides.first[flows.origin[batch.flow_start[origin]]]
        while ride != none:
            leaving[count], ride = ride, rides.rows[ride].wait
            count += 1
        for flow in range(batch.flow_start[origin], batch.flow_start[origin + 1]):
            number, column, rate = flows.number[flow], batch.column[flow], batch.rate[flow]
            first_s, left, row = flows.first_wish_s[flow], flows.wishes[flow], count
            best, least = none, float(NEVER)
            while left:
                # `least` is what the best later journey costs a passenger who wished to leave at midnight.
                row, earlier, cost, in_time = row - 1, none, 0.0, 0
                if row >= 0:
                    earlier, departure = leaving[row], rides.rows[leaving[row]].departure
                    cost = sweep.aboard[earlier, column] + (tariff.wait - 1) * departure
                    if cost > least:
                        continue
                    in_time = min(max((departure - first_s) // 60 + 1, 0), left)
                last, wishes = least - tariff.wait * (first_s + 60 * (left - 1)), left - in_time
                served = min(max(np.ceil((tariff.limit_s - last) / (60 * tariff.wait + 1e-30)), 0.0), float(wishes))
                paid = served * (last + 30 * tariff.wait * (served - 1)) + (wishes - served) * tariff.limit_s
                loading.seconds[number] += rate * paid
                loading.unserved[number] += rate * (wishes - served)
                if served and len(loading.riding):
                    changes = _travel(hops, rides, sweep, loading, best, column, rate * served)
                    loading.changes[number] += rate * served * changes
                if (
                    in_time
                    and len(loading.riding)
                    and rides.rows[earlier].departure < first_s + 60 * flows.wishes[flow]
                ):
                    limit = tariff.limit_s + tariff.wait * rides.rows[earlier].departure
                    loading.missing[rides.hop[earlier]] += rate * (min(least, limit) - min(cost, limit))
                best, least, left = earlier, cost, in_time


@inlined
def _travel(hops: Hops, rides: Rides, sweep: Sweep, loading: Loading, ride: int, column: int, passengers: float) -> int:
    """Gives the changes. The loop is bounded, since a way that costs nothing at all could lead round in a circle."""
    changes = 0
    loading.starting[rides.hop[ride]] += passengers
    for _ in range(len(rides.hop)):
        hop = rides.hop[ride]
        loading.riding[hop] += passengers
        ride, is_change = next_ride(hops, rides, sweep, ride, column)
        if ride == ARRIVED:
            loading.ending[hop] += passengers
            break
        if is_change:
            changes += 1
            loading.changing[hop, column] += passengers
            loading.changing_to[hop, column] = rides.hop[ride]
    return changes
