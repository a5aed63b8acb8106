"""trips.txt, stop_times.txt and the transfers between trips. Each train is one trip."""

from collections.abc import Iterator, Mapping, Sequence

from solver.formats.gtfs.transfers import IN_SEAT
from solver.formats.gtfs.writing.ids import ascii_ids, one_line
from solver.formats.gtfs.writing.routes import Routes
from solver.formats.gtfs.writing.services import Services
from solver.formats.gtfs.writing.stops import Place, Stops
from solver.model.clock import format_clock
from solver.model.days import Days
from solver.model.objective import link_gaps
from solver.model.passengers import passenger_stops
from solver.model.scenario import Access, LinkKind, Scenario, stop_of_event
from solver.model.timetable import Train, TrainKey

Row = Sequence[object]

_ACCESS_TYPES = {access: number for number, access in enumerate(Access)}
_STOP_TIMES = ("arrival_time", "departure_time", "stop_id", "stop_sequence", "pickup_type", "drop_off_type")


class Trips:
    def __init__(self, scenario: Scenario, trains: Sequence[Train], days: Mapping[TrainKey, Days]) -> None:
        self._scenario, self._days = scenario, days
        self._trains = {train.key: train for train in trains}
        self._stops = {run: passenger_stops(scenario.runs[run]) for run in {train.run for train in trains}}
        self._ids = ascii_ids({train.key: f"{train.run}:{train.repetition}" for train in trains})

    @property
    def places(self) -> set[Place]:
        return {_place(train, stop) for train in self._trains.values() for stop in self._stops[train.run]}

    def trip_rows(self, routes: Routes, services: Services) -> Iterator[Row]:
        yield "route_id", "service_id", "trip_id", "trip_headsign", "trip_short_name"
        for key, train in self._trains.items():
            goal = self._scenario.nodes[train.calls[self._stops[train.run][-1]].node]
            number = self._scenario.runs[train.run].number(train.repetition)
            yield routes.id_of(train.run), services.ids[self._days[key]], self._ids[key], one_line(goal.name), number

    def stop_time_rows(self, stops: Stops) -> Iterator[Row]:
        yield "trip_id", *_STOP_TIMES, "timepoint"
        for key, train in self._trains.items():
            run, served = self._scenario.runs[train.run], self._stops[train.run]
            for sequence, index in enumerate(served, 1):
                (_, arrival_s, departure_s), stop = train.calls[index], run.stops[index]
                arrival_s = departure_s if sequence == 1 else arrival_s
                departure_s = arrival_s if sequence == len(served) else departure_s
                times = format_clock(arrival_s or 0), format_clock(departure_s or 0)
                use = _ACCESS_TYPES[stop.pick_up], _ACCESS_TYPES[stop.set_down], int(not stop.approximate)
                yield self._ids[key], *times, stops.of_place(*_place(train, index)), sequence, *use

    def in_seat_rows(self, stops: Stops) -> Iterator[Row]:
        """For each coupling: both stops, the type, no time, and both trips. A stop is named if passengers have it."""
        for link in self._scenario.links_of(LinkKind.COUPLING):
            for source, target, _ in link_gaps(self._scenario, link, self._trains):
                if self._days[source.key] & self._days[target.key]:
                    ends = (source, stop_of_event(link.source.event)), (target, stop_of_event(link.target.event))
                    is_served = all(stop in self._stops[train.run] for train, stop in ends)
                    places = (stops.of_place(*_place(*end)) if is_served else "" for end in ends)
                    yield *places, IN_SEAT, "", self._ids[source.key], self._ids[target.key]


def _place(train: Train, stop: int) -> Place:
    return train.calls[stop].node, train.platform_at(stop)
