"""Rosters as tables, and as the API's JSON."""

from collections.abc import Sequence
from itertools import pairwise

from solver.analysis.fleet import Fleet
from solver.analysis.rosters import Roster, rosters
from solver.analysis.tours import Tour, Trip
from solver.formats.documents import Document
from solver.model.clock import format_clock
from solver.model.running_time import length_km
from solver.reports.table import ReportColumn, ReportTable, Row, Unit
from solver.text.message import phrase

_HOUR_S = 3600


def roster_tables(fleets: Sequence[Fleet]) -> list[ReportTable]:
    return [fleet_table(fleets), vehicle_table(fleets), trip_table(fleets)]


def fleet_table(fleets: Sequence[Fleet]) -> ReportTable:
    figures = (phrase("Vehicles"), phrase("Trains"), phrase("Proposed empty runs"), phrase("End the day elsewhere"))
    counts = [(one.vehicles, one.trains, one.empty_runs, one.astray) for one in fleets]
    rows: list[Row] = [(one.name, ", ".join(one.lines), *own) for one, own in zip(fleets, counts, strict=True)]
    total: Row = (phrase("All fleets"), "", *(sum(column) for column in zip(*counts, strict=True)))
    return ReportTable(
        title=phrase("Fleets"),
        columns=[
            ReportColumn(phrase("Fleet"), Unit.PROSE),
            ReportColumn(phrase("Lines"), Unit.PROSE),
            *(ReportColumn(heading, Unit.NUMBER) for heading in figures),
        ],
        rows=[*rows, total] if len(rows) > 1 else rows,
        note=phrase("No roster for these times needs fewer vehicles. Stated turnarounds and couplings are kept."),
        empty=phrase("No train runs on this day."),
    )


def vehicle_table(fleets: Sequence[Fleet]) -> ReportTable:
    return ReportTable(
        title=phrase("Vehicles"),
        keys=2,
        columns=[
            *(ReportColumn(phrase("Fleet"), Unit.PROSE), ReportColumn(phrase("Vehicle"), Unit.NUMBER)),
            *(ReportColumn(phrase("Starts", context="vehicle"), Unit.CLOCK), ReportColumn(phrase("Starts at"))),
            *(ReportColumn(phrase("Ends", context="vehicle"), Unit.CLOCK), ReportColumn(phrase("Ends at"))),
            *(
                ReportColumn(heading, Unit.NUMBER)
                for heading in (phrase("Trips", context="of a vehicle"), phrase("Hours under way"), "km")
            ),
        ],
        rows=[_vehicle_row(fleet, n, roster) for fleet in fleets for n, roster in enumerate(rosters(fleet.day), 1)],
    )


def _vehicle_row(fleet: Fleet, number: int, roster: Roster) -> Row:
    plan, trips = fleet.day.plan, [trip for tour in roster for trip in tour.trips]
    stops = [stop for trip in trips for stop in trip.working.run.stops[trip.start + 1 : trip.end + 1]]
    lengths = [length_km(plan.scenario, plan.scenario.sections[stop.section]) for stop in stops]
    return (
        *(fleet.name, number, trips[0].departure_s, plan.place(trips[0].origin)),
        *(trips[-1].arrival_s, plan.place(trips[-1].destination), len(trips)),
        sum(trip.arrival_s - trip.departure_s for trip in trips) / _HOUR_S,
        sum(filter(None, lengths)) if all(lengths) else None,
    )


def trip_table(fleets: Sequence[Fleet]) -> ReportTable:
    rows: list[Row] = []
    for fleet in fleets:
        place = fleet.day.plan.place
        for number, roster in enumerate(rosters(fleet.day), 1):
            trips = [(tour, trip) for tour in roster for trip in tour.trips]
            stands = [after.departure_s - trip.arrival_s for (_, trip), (_, after) in pairwise(trips)]
            rows += [
                (
                    *(fleet.name, number, train_of(fleet, tour, trip), place(trip.origin), trip.departure_s),
                    *(place(trip.destination), trip.arrival_s, stands_s),
                )
                for (tour, trip), stands_s in zip(trips, (*stands, None), strict=True)
            ]
    return ReportTable(
        title=phrase("Trips", context="of a vehicle"),
        keys=3,
        columns=[
            *(
                ReportColumn(phrase("Fleet"), Unit.PROSE),
                ReportColumn(phrase("Vehicle"), Unit.NUMBER),
                ReportColumn(phrase("Train")),
            ),
            *(
                ReportColumn(phrase("From", context="place")),
                ReportColumn(phrase("Leaves"), Unit.CLOCK),
                ReportColumn(phrase("To", context="place")),
            ),
            *(ReportColumn(phrase("Arrives"), Unit.CLOCK), ReportColumn(phrase("Then stands, min"), Unit.DURATION)),
        ],
        rows=rows,
    )


def train_of(fleet: Fleet, tour: Tour, trip: Trip) -> str:
    """Its line and number."""
    run, number = trip.working.run, trip.working.run.number(trip.working.repetition)
    if tour.is_proposed:
        return phrase("Proposed empty run")
    return fleet.day.plan.line(run) if number is None else f"{fleet.day.plan.line(run)} {number}"


def fleet_document(fleet: Fleet) -> Document:
    return {
        **{key: getattr(fleet, key) for key in ("name", "lines", "vehicles", "trains", "empty_runs")},
        "rosters": [
            [_trip_document(tour, trip) for tour in roster for trip in tour.trips] for roster in rosters(fleet.day)
        ],
    }


def _trip_document(tour: Tour, trip: Trip) -> Document:
    run, repetition = (None, None) if tour.is_proposed else trip.working.key
    return {
        "run": run,
        "repetition": repetition,
        "from": trip.origin,
        "departure": format_clock(trip.departure_s),
        "to": trip.destination,
        "arrival": format_clock(trip.arrival_s),
    }
