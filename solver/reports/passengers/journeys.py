"""Passenger hours: of the whole day, by station and by pair of stations."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from solver.analysis.passengers.day import Travellers
from solver.plots.network_map import NetworkMap, StationFigure
from solver.plots.schematic import spots_of
from solver.reports.passengers.loads import section_loads
from solver.reports.passengers.priced import Priced, cell, rounded
from solver.reports.table import Better, ReportColumn, ReportTable, Row, Unit, written
from solver.text.message import paragraph, phrase

NOTICED_MINUTES = 0.05
"""A smaller change of the mean journey would not show in a table."""

_Places = Mapping[tuple[str, ...], Sequence[Travellers]]
"""For a station or a pair, its passengers in each timetable."""


def headline(priced: Priced) -> ReportTable:
    totals, terms = [day.total for day in priced.days], priced.common.terms
    figures = {
        ReportColumn(phrase("Passenger hours"), Unit.NUMBER, Better.LESS): cell(
            rounded(one.minutes / 60) for one in totals
        ),
        ReportColumn(phrase("Minutes a passenger"), Unit.NUMBER, Better.LESS): cell(one.minutes_each for one in totals),
        ReportColumn(phrase("Passengers"), Unit.NUMBER): round(totals[-1].passengers),
        ReportColumn(phrase("Changes of train"), Unit.NUMBER, Better.LESS): cell(round(one.changes) for one in totals),
        ReportColumn(phrase("Without a journey"), Unit.NUMBER, Better.LESS): cell(
            round(one.unserved) for one in totals
        ),
    }
    if priced.is_comparison:
        shifts = [(new.passengers, _saved(old, new) / new.passengers) for old, new in _pairs(priced).values()]
        for heading, sign in ((phrase("Passengers who gain"), 1), (phrase("Passengers who lose"), -1)):
            count = sum(passengers for passengers, each in shifts if sign * each >= NOTICED_MINUTES)
            figures[ReportColumn(heading, Unit.NUMBER)] = round(count)
    counting = phrase(
        "A journey counts its time, {wait:decimal} × the wait for its first train, and {change:minutes} for each "
        "change. A passenger without one counts {limit:minutes}.",
        wait=terms.wait,
        change=terms.change_s,
        limit=terms.limit_s,
    )
    return ReportTable(
        title=priced.title(phrase("Passenger hours")),
        keys=0,
        columns=list(figures),
        rows=[list(figures.values())],
        note=paragraph(priced.common.caption, counting),
        warning=_warning(totals, terms.limit_s),
    )


def _warning(totals: Sequence[Travellers], limit_s: int) -> str:
    """The limit is a convention, so the reader should know where it makes much of the figure."""
    if len(totals) == 1:
        if totals[0].unserved * limit_s / 60 <= 0.2 * totals[0].minutes:
            return ""
        return phrase(
            "Passengers without a journey make {share:number}% of the hours. They wish to leave after the last train, "
            "or no train serves one of their stations.",
            share=round(100 * totals[0].unserved * limit_s / 60 / totals[0].minutes),
        )
    count = abs(totals[0].unserved - totals[1].unserved)
    if count < 1 or count * limit_s / 60 <= 0.3 * abs(_saved(*totals)):
        return ""
    return phrase(
        "Much of the difference comes from passengers who have a journey in only one of the two. "
        "Each counts {limit:minutes} in the other.",
        limit=limit_s,
    )


def station_map(priced: Priced) -> NetworkMap:
    sections, spots = defaultdict[tuple[str, str], float](float), spots_of(priced.plans[-1].scenario)
    loads = section_loads(priced, -1)
    for a, b in {(min(one.a, one.b), max(one.a, one.b)) for one in priced.plans[-1].scenario.sections.values()}:
        sections[a, b] = sum(loads[way].passengers for way in ((a, b), (b, a)) if way in loads)
    stations = []
    for (node,), sides in _stations(priced).items():
        hours = rounded((_saved(*sides) if priced.is_comparison else sides[0].minutes) / 60)
        # As in the tables, a gain is written as fewer hours.
        text = "+" * (hours < 0) + written(-hours if priced.is_comparison else hours, Unit.NUMBER)
        stations.append((node, StationFigure(priced.place(node), hours, text)))
    if priced.is_comparison:
        title = phrase("Who gains and who loses")
        note = phrase(
            "The change in passenger hours: a green dot gains, and a red ring loses. A wider line carries more."
        )
    else:
        title, note = (
            phrase("Where passengers travel"),
            phrase("Passenger hours by station. A wider line carries more passengers."),
        )
    return NetworkMap(
        title=priced.title(title),
        note=note,
        spots=spots,
        stations=stations,
        sections=dict(sorted(sections.items())),
        is_difference=priced.is_comparison,
    )


def station_table(priced: Priced) -> ReportTable:
    return _table(
        priced,
        phrase("By station"),
        [phrase("Station")],
        _stations(priced),
        phrase("A journey counts half at each of its ends."),
    )


def pair_table(priced: Priced) -> ReportTable:
    pairs = {pair: sides for pair, sides in _pairs(priced).items() if priced.lists(pair)}
    return _table(priced, phrase("By pair"), [phrase("From"), phrase("To")], pairs)


def _stations(priced: Priced) -> _Places:
    return {(node,): [day.by_station[node] for day in priced.days] for node in priced.days[-1].by_station}


def _pairs(priced: Priced) -> _Places:
    return {pair: [day.by_pair[pair] for day in priced.days] for pair in priced.days[-1].by_pair}


def _saved(before: Travellers, after: Travellers) -> float:
    return before.minutes - after.minutes


def _table(priced: Priced, title: str, keys: Sequence[str], places: _Places, *notes: str) -> ReportTable:
    if priced.is_comparison:
        order = phrase("The largest gains and losses come first.")
        sizes = {key: size for key, sides in places.items() if (size := abs(_saved(*sides))) > 1e-6}
    else:
        order, sizes = phrase("The most hours come first."), {key: sides[0].minutes for key, sides in places.items()}
    rows: list[Row] = [
        (
            *map(priced.place, key),
            round(places[key][-1].passengers),
            cell(one.minutes / 60 for one in places[key]),
            cell(one.minutes_each for one in places[key]),
            cell(round(one.changes) for one in places[key]),
            cell(round(one.unserved) for one in places[key]),
        )
        for key in sorted(sizes, key=lambda key: -sizes[key])
    ]
    figures = (
        phrase("Passenger hours"),
        phrase("Minutes each"),
        phrase("Changes of train"),
        phrase("Without a journey"),
    )
    columns = [*map(ReportColumn, keys), ReportColumn(phrase("Passengers"), Unit.NUMBER)]
    columns += [ReportColumn(heading, Unit.NUMBER, Better.LESS) for heading in figures]
    empty = phrase("Nobody gains or loses.") if priced.is_comparison else phrase("Nobody travels.")
    return priced.ranking(title, rows, columns=columns, keys=len(keys), note=paragraph(order, *notes), empty=empty)
