"""The transfers that most passengers make, and those that they narrowly miss."""

from collections.abc import Mapping, Sequence

from solver.analysis.passengers.day import Changers
from solver.analysis.transfers import NARROWLY_S, Relation
from solver.reports.passengers.priced import Priced, cell
from solver.reports.table import Better, ReportColumn, ReportTable, Row, Unit
from solver.text.message import phrase


def transfer_tables(priced: Priced) -> list[ReportTable]:
    keys = ReportColumn(phrase("At")), ReportColumn(phrase("From"), Unit.PROSE), ReportColumn(phrase("To"), Unit.PROSE)
    time = ReportColumn(phrase("Time to change, min"), Unit.NUMBER)
    return [
        priced.ranking(
            phrase("Transfers made"),
            _rows(priced, [day.changes for day in priced.days]),
            keys=3,
            columns=[*keys, ReportColumn(phrase("Passengers"), Unit.NUMBER), time],
            note=phrase("The busiest come first. The time is their passengers’ mean."),
            empty=phrase("Nobody changes trains."),
        ),
        priced.ranking(
            phrase("Narrowly missed"),
            _rows(priced, [day.missed for day in priced.days]),
            keys=3,
            columns=[*keys, ReportColumn(phrase("Passengers"), Unit.NUMBER, Better.LESS), time],
            note=phrase(
                "Passengers would choose these if they needed up to {time:minutes} less to change.", time=NARROWLY_S
            ),
            empty=phrase("Nobody narrowly misses a train."),
        ),
    ]


def _rows(priced: Priced, sides: Sequence[Mapping[Relation, Changers]]) -> list[Row]:
    found = {
        relation: [side.get(relation) for side in sides]
        for relation in {**sides[-1], **sides[0]}
        if priced.lists([relation.node], (relation.from_line, relation.to_line))
    }
    return [
        (
            priced.place(relation.node),
            phrase("{line} from {station}", line=relation.from_line, station=priced.place(relation.came_from)),
            phrase("{line} to {station}", line=relation.to_line, station=priced.place(relation.goes_to)),
            cell(round(one.passengers) if one else 0 for one in own),
            cell(one.transfer_s / 60 if one else None for one in own),
        )
        for relation, own in sorted(found.items(), key=lambda entry: -max(one.passengers for one in entry[1] if one))
    ]
