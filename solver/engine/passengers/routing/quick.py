"""Passenger minutes as the search needs them: thousands of times a second, and only to about seven digits.

Each departure is priced as the sweep passes it, for all destinations at once and in single precision. So a row of
labels is soon free for another ride, and all that the sweep touches stays in the processor's cache.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, distinct, offsets
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.passengers.routing.flows import FlowBatch
from solver.engine.passengers.routing.hops import NEVER, Hops
from solver.engine.passengers.routing.pricing import Tariff
from solver.engine.passengers.routing.router import Router
from solver.engine.passengers.routing.scan import Rides, Scan, Sweep, aim_at, label_next

Singles = NDArray[np.float32]


class Bands(NamedTuple):
    """The flows of a batch, with those together that share their origin and their time band."""

    destinations: Ints
    origin: Ints
    """The row of each station; −1 where nobody sets out."""
    start: Ints
    """Of each origin."""
    first_wish_s: Ints
    wishes: Ints
    rate: Singles
    """For each band and destination."""
    # The rest is room to work in.
    last_wish_s: Ints
    """Of each band, the last that is not priced yet."""
    departure_s: Ints
    """Of each origin, the earliest so far."""
    least: Singles
    """For each origin and destination, what a passenger pays who wishes to leave just then."""
    seconds: Singles


class QuickRouter:
    """One thread at a time."""

    def __init__(self, router: Router) -> None:
        self._router = router
        self._scan = Scan(router.hops, router.width, change=router.change_s, reuses_rows=True)
        self._bands = [_bands(batch, len(router.hops.transfer_s), router.width) for batch in router.batches]

    def minutes(self, times: Ints) -> float:
        scan, router = self._scan, self._router
        scan.set_times(times, router.since_s)
        seconds = router.stranded_s
        for bands in self._bands:
            seconds += _sweep_and_price(scan.hops, scan.rides, scan.sweep, scan.start, bands, router.tariff)
        return seconds / 60


def _bands(batch: FlowBatch, stations: int, width: int) -> Bands:
    flows = batch.flows
    first, band = distinct(flows.origin, flows.first_wish_s, flows.wishes)
    origins, counts = np.unique(flows.origin[first], return_counts=True)
    origin = np.full(stations, -1)
    origin[origins] = np.arange(len(origins))
    rate = np.zeros((len(first), width), np.float32)
    np.add.at(rate, (band, batch.column), batch.rate)
    return Bands(
        destinations=batch.destinations,
        origin=origin,
        start=offsets(counts),
        first_wish_s=flows.first_wish_s[first],
        wishes=flows.wishes[first],
        rate=rate,
        last_wish_s=np.zeros(len(first), np.int64),
        departure_s=np.zeros(len(origins), np.int64),
        least=np.zeros((len(origins), width), np.float32),
        seconds=np.zeros((len(origins), width), np.float32),
    )


@lean_kernel
def _sweep_and_price(hops: Hops, rides: Rides, sweep: Sweep, start: int, bands: Bands, tariff: Tariff) -> float:
    width = np.uint64(bands.least.shape[1])
    aim_at(sweep, bands.destinations)
    for band in range(len(bands.wishes)):
        bands.last_wish_s[band] = bands.first_wish_s[band] + 60 * (bands.wishes[band] - 1)
    for origin in range(len(bands.departure_s)):
        bands.departure_s[origin] = NEVER
        for column in range(width):
            bands.least[origin, column], bands.seconds[origin, column] = NEVER, 0
    end = len(rides.hop)
    while end > start:
        begin = label_next(hops, rides, sweep, start, end)
        for ride in rides.rows[begin:end]:
            if ride.picks_up and bands.origin[ride.origin] >= 0:
                _price_after(bands, tariff, bands.origin[ride.origin], ride.departure)
                _add_departure(bands, tariff, sweep, ride)
        end = begin
    seconds = 0.0
    for origin in range(len(bands.departure_s)):
        _price_after(bands, tariff, origin, -1)
        for column in range(width):
            seconds += bands.seconds[origin, column]
    return seconds


@inlined
def _add_departure(bands: Bands, tariff: Tariff, sweep: Sweep, ride: Any) -> None:
    origin, row, departure = np.uint64(bands.origin[ride.origin]), np.uint64(ride.row), ride.departure
    waited = np.float32(tariff.wait * (bands.departure_s[origin] - departure))
    bands.departure_s[origin] = departure
    for column in range(np.uint64(bands.least.shape[1])):
        now, later = np.float32(np.int32(sweep.aboard[row, column] - departure)), bands.least[origin, column] + waited
        bands.least[origin, column] = now if now < later else later


@inlined
def _price_after(bands: Bands, tariff: Tariff, origin: int, time_s: int) -> None:
    """The wishes after that time take the best of the journeys seen so far. Each earlier one waits a minute longer."""
    limit, half_minute = np.float32(tariff.limit_s), np.float32(30 * tariff.wait)
    in_minutes, none, one, row = (
        np.float32(1 / (60 * tariff.wait + 1e-12)),
        np.float32(0),
        np.float32(1),
        np.uint64(origin),
    )
    for band in range(bands.start[origin], bands.start[origin + 1]):
        last_s, until_s = bands.last_wish_s[band], max(time_s, bands.first_wish_s[band] - 1)
        if last_s > until_s:
            count = np.int64(np.uint64(last_s - until_s + 59) // np.uint64(60))
            bands.last_wish_s[band] -= 60 * count
            wishes, waited = np.float32(count), np.float32(tariff.wait * (bands.departure_s[origin] - last_s))
            for column in range(np.uint64(bands.least.shape[1])):
                last = bands.least[row, column] + waited
                served = np.ceil((limit - last) * in_minutes)
                served = served if served > none else none
                served = served if served < wishes else wishes
                paid = served * (last + half_minute * (served - one)) + (wishes - served) * limit
                bands.seconds[row, column] += bands.rate[np.uint64(band), column] * paid
