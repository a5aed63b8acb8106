"""trips.txt, stop_times.txt and the transfers between trips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from solver.formats.gtfs.transfers import IN_SEAT
from solver.formats.gtfs.writing.ids import ascii_ids, one_line
from solver.formats.gtfs.writing.listing import ListedTrip
from solver.formats.gtfs.writing.routes import Routes
from solver.formats.gtfs.writing.services import Services
from solver.formats.gtfs.writing.stops import Place, Stops
from solver.model.clock import format_clock
from solver.model.links import LinkKind
from solver.model.objective import link_gaps
from solver.model.passengers import passenger_stops
from solver.model.runs import Access, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Train

Row = Sequence[object]

_ACCESS_TYPES = {access: number for number, access in enumerate(Access)}
_STOP_TIMES = ("arrival_time", "departure_time", "stop_id", "stop_sequence", "pickup_type", "drop_off_type")


class Trips:
    def __init__(self, scenario: Scenario, trains: Sequence[Train], trips: Sequence[ListedTrip]) -> None:
        self._scenario, self._trains = scenario, {train.key: train for train in trains}
        ids = ascii_ids(dict(enumerate(trip.name for trip in trips)))
        self._trips = dict(zip(ids.values(), trips, strict=True))

    @property
    def places(self) -> set[Place]:
        return {(time.stop.node, time.platform) for trip in self._trips.values() for time in trip.stop_times}

    def trip_rows(self, routes: Routes, services: Services) -> Iterator[Row]:
        has_blocks = any(trip.block for trip in self._trips.values())
        yield "route_id", "service_id", "trip_id", "trip_headsign", "trip_short_name", *["block_id"] * has_blocks
        for id_, trip in self._trips.items():
            goal = self._scenario.nodes[trip.stop_times[-1].stop.node]
            row = routes.id_of(trip.run.id), services.ids[trip.days], id_, one_line(goal.name), trip.number
            yield *row, *[trip.block] * has_blocks

    def stop_time_rows(self, stops: Stops) -> Iterator[Row]:
        yield "trip_id", *_STOP_TIMES, "timepoint"
        for id_, trip in self._trips.items():
            for sequence, (stop, platform, arrival_s, departure_s) in enumerate(trip.stop_times, 1):
                arrival_s = departure_s if sequence == 1 else arrival_s
                departure_s = arrival_s if sequence == len(trip.stop_times) else departure_s
                times = format_clock(arrival_s or 0), format_clock(departure_s or 0)
                use = _ACCESS_TYPES[stop.pick_up], _ACCESS_TYPES[stop.set_down], int(not stop.approximate)
                yield id_, *times, stops.of_place(stop.node, platform), sequence, *use

    def in_seat_rows(self, stops: Stops) -> Iterator[Row]:
        """For each coupling: both stops, the type, no time, and both trips. A stop is named if passengers have it."""
        ids = defaultdict(list)
        for id_, trip in self._trips.items():
            ids[trip.own].append(id_)
        for link in self._scenario.links_of(LinkKind.COUPLING):
            for source, target, _ in link_gaps(self._scenario, link, self._trains):
                pairs = product(ids[source.key], ids[target.key])
                for one, other in ((a, b) for a, b in pairs if self._trips[a].days & self._trips[b].days):
                    ends = (source, stop_of_event(link.source.event)), (target, stop_of_event(link.target.event))
                    is_served = all(stop in passenger_stops(self._scenario.runs[train.run]) for train, stop in ends)
                    places = (stops.of_place(*_place(*end)) if is_served else "" for end in ends)
                    yield *places, IN_SEAT, "", one, other


def _place(train: Train, stop: int) -> Place:
    return train.calls[stop].node, train.platform_at(stop)
