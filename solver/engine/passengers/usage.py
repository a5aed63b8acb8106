"""How the passengers use a timetable, summed over each run's trains. It only guides the search."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints, distinct
from solver.engine.passengers.routing.flows import Floats
from solver.engine.passengers.routing.router import Router

_PIVOTS_FOR_AN_EVENT = 4
_LEAST_APPEAL = 0.02
"""Of an event that nobody uses, beside the mean."""


class Usage(NamedTuple):
    aboard: Floats
    """On the step that ends with each event."""
    at_event: Floats
    """Who get on or off."""
    missing: Floats
    """The minutes that those would lose who miss each departure if it leaves a minute earlier."""
    slope: Floats
    """The passenger minutes that a minute's delay of each event adds, as long as all changes are still made."""
    arrival: Ints
    """The two events of each change that is made."""
    departure: Ints
    least: Ints
    """The least time from the one to the other, in ticks."""
    changing: Floats
    pivots: Ints
    """The events around which a move may be made. Busy ones are listed more often."""


def usage_of(router: Router, times_s: Ints, tick_s: int, is_free: Flags) -> Usage:
    hops, traffic = router.hops.columns, router.traffic(times_s)

    def summed(events: Ints, values: Floats) -> Floats:
        return np.bincount(events, values, len(times_s)).astype(float)

    starting, ending = summed(hops.leaves, traffic.starting), summed(hops.arrives, traffic.ending)
    missing = summed(hops.leaves, traffic.missing) / 60
    source, target, passengers = traffic.made
    arrival, departure = hops.arrives[source], hops.leaves[target]
    least_s = router.hops.transfer_s[hops.destination[source]] + hops.shift_s[source] - hops.shift_s[target]
    first, same = distinct(arrival, departure, least_s)
    at_event = starting + ending + summed(arrival, passengers) + summed(departure, passengers)
    appeal = np.sqrt(at_event + _LEAST_APPEAL * at_event.mean() + 1e-9) * is_free
    listed = np.ceil(appeal * _PIVOTS_FOR_AN_EVENT / appeal.mean()).astype(np.int64)
    return Usage(
        aboard=np.roll((summed(hops.leaves, traffic.riding) - summed(hops.arrives, traffic.riding)).cumsum(), 1),
        at_event=at_event,
        missing=missing,
        slope=ending + (router.tariff.wait - 1) * starting - missing,
        arrival=arrival[first],
        departure=departure[first],
        least=least_s[first] // tick_s,
        changing=np.bincount(same, passengers).astype(float),
        pivots=np.arange(len(times_s)).repeat(listed),
    )
