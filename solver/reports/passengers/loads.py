"""How many passengers the sections and the trains carry."""

from collections.abc import Collection
from typing import NamedTuple

from solver.analysis.matching import match_trains
from solver.analysis.plan import legs
from solver.model.timetable import TrainKey
from solver.reports.passengers.priced import Priced, cell
from solver.reports.table import ReportColumn, ReportTable, Row, Unit
from solver.text.message import phrase


class SectionLoad(NamedTuple):
    passengers: float = 0
    most_aboard: float = 0
    fullest: TrainKey | None = None


def section_loads(
    priced: Priced, side: int, lines: Collection[str] | None = None
) -> dict[tuple[str, str], SectionLoad]:
    """By two neighbouring nodes, in the direction of travel."""
    plan = priced.plans[side]
    ids, found = priced.common.ids_of(plan.scenario), dict[tuple[str, str], SectionLoad]()
    for train, aboard in priced.days[side].loads.items():
        run = plan.scenario.runs[train[0]]
        for (a, b), passengers in zip(legs(run), aboard, strict=True):
            if passengers and (lines is None or plan.line(run) in lines):
                load = found.get(way := (ids.get(a, a), ids.get(b, b)), SectionLoad())
                fullest = (passengers, train) if passengers > load.most_aboard else (load.most_aboard, load.fullest)
                found[way] = SectionLoad(load.passengers + passengers, *fullest)
    return found


def section_table(priced: Priced) -> ReportTable:
    sides = [section_loads(priced, side, priced.lines) for side in range(len(priced.plans))]
    loads = {way: [side.get(way, SectionLoad()) for side in sides] for way in sides[-1] | sides[0] if priced.lists(way)}
    rows: list[Row] = [
        (
            *map(priced.place, way),
            cell(round(one.passengers) for one in own),
            cell(round(one.most_aboard) for one in own),
            priced.plans[-1].train_name(fullest) if (fullest := own[-1].fullest) else None,
        )
        for way, own in sorted(loads.items(), key=lambda entry: -max(one.passengers for one in entry[1]))
    ]
    figures = (ReportColumn(heading, Unit.NUMBER) for heading in (phrase("Passengers"), phrase("Most in one train")))
    columns = [
        ReportColumn(phrase("From")),
        ReportColumn(phrase("To")),
        *figures,
        ReportColumn(phrase("Fullest train")),
    ]
    return priced.ranking(
        phrase("Section loads"), rows, columns=columns, keys=2, note=phrase("The busiest come first.")
    )


def train_table(priced: Priced) -> ReportTable:
    plan, loads = priced.plans[-1], priced.days[-1].loads
    earlier = _most_aboard_before(priced) if priced.is_comparison else None
    rows: list[Row] = []
    for train in sorted(loads, key=lambda train: -max(loads[train])):
        run, most = plan.scenario.runs[train[0]], max(loads[train])
        if priced.lists(run.way, [plan.line(run)]):
            fullest = " → ".join(map(plan.place, legs(run)[list(loads[train]).index(most)]))
            figures = [round(most)] if earlier is None else [earlier.get(train), round(most)]
            rows.append((plan.train_name(train), plan.route(run), cell(figures), fullest))
    columns = [
        ReportColumn(phrase("Train")),
        ReportColumn(phrase("Route"), Unit.PROSE),
        ReportColumn(phrase("Most aboard"), Unit.NUMBER),
        ReportColumn(phrase("Fullest between"), Unit.PROSE),
    ]
    note = phrase("The fullest come first. Seats are not counted: everybody takes the best train, however full.")
    return priced.ranking(phrase("Train loads"), rows, columns=columns, note=note)


def _most_aboard_before(priced: Priced) -> dict[TrainKey, int]:
    """By the train that each has become."""
    before, after = priced.plans
    pairs = match_trains(before, after, after.scenario.calendar.of(priced.common.day)).pairs
    return {pair.after.key: round(max(priced.days[0].loads.get(pair.before.key, [0]))) for pair in pairs}
