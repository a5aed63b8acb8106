"""Travel times as tables."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.analysis.journeys import Journey, Matrix
from solver.analysis.plan import Plan
from solver.model.clock import short_clock
from solver.reports.report import Grid
from solver.reports.table import BeforeAfter, Better, ReportColumn, ReportTable, Row, Unit
from solver.text.message import joined, phrase

MEASURES = {"fastest": phrase("Fastest journey"), "mean": phrase("Mean, with waiting")}
_PAIRS_LISTED = 200


def measured(matrix: Matrix, measure: str) -> NDArray[np.float64]:
    return np.round(matrix.mean_s if measure == "mean" else matrix.fastest_s)


def summary_table(matrices: Sequence[Matrix]) -> ReportTable:
    """Means are over the pairs that have a figure in every matrix, or losing a long journey would look like a gain."""

    def means(values: list[NDArray[np.float64]]) -> list[float | None]:
        common = ~np.isnan(sum(values))
        return [float(one[common].mean()) if common.any() else None for one in values]

    figures: list[Sequence[float | None]] = [
        [int(np.count_nonzero(~np.isnan(matrix.fastest_s))) for matrix in matrices],
        means([matrix.fastest_s / 60 for matrix in matrices]),
        means([matrix.mean_s / 60 for matrix in matrices]),
        means([np.where(np.isnan(matrix.transfers), np.nan, matrix.transfers == 0) for matrix in matrices]),
    ]
    return ReportTable(
        title=phrase("All pairs of stations"),
        note=phrase("Every pair counts alike here, however few travel. Passengers weighs them by their demand."),
        keys=0,
        columns=[
            ReportColumn(phrase("Pairs with a journey"), Unit.NUMBER, Better.MORE),
            ReportColumn(phrase("Fastest, min"), Unit.NUMBER, Better.LESS),
            ReportColumn(phrase("With waiting, min"), Unit.NUMBER, Better.LESS),
            ReportColumn(phrase("Without a transfer"), Unit.SHARE, Better.MORE),
        ],
        rows=[[BeforeAfter(*values) if len(values) == 2 else values[0] for values in figures]],
    )


def changed_pairs(before: Matrix, after: Matrix, names: Sequence[str], measure: str) -> ReportTable:
    old, new = measured(before, measure), measured(after, measure)
    size = np.where(np.isnan(old) != np.isnan(new), np.inf, np.nan_to_num(np.abs(new - old)))
    count = int(np.count_nonzero(size))
    largest = np.argsort(-size, axis=None, kind="stable")[: min(count, _PAIRS_LISTED)]
    return ReportTable(
        title=phrase("Largest changes"),
        keys=2,
        columns=[
            ReportColumn(phrase("From", context="place")),
            ReportColumn(phrase("To", context="place")),
            ReportColumn(phrase("{heading}, min", heading=MEASURES[measure]), Unit.DURATION, Better.LESS),
            ReportColumn(phrase("Transfers"), Unit.NUMBER, Better.LESS),
        ],
        rows=[
            (names[i], names[j], _change(old[i, j], new[i, j]), _change(before.transfers[i, j], after.transfers[i, j]))
            for i, j in zip(*np.unravel_index(largest, size.shape), strict=True)
        ],
        note=phrase(
            "Pairs of stations that differ: {count:number}. Journeys that are lost or new come first.", count=count
        ),
        empty=phrase("No travel time differs."),
    )


def _change(before: float, after: float) -> BeforeAfter:
    return BeforeAfter(*(None if np.isnan(value) else float(value) for value in (before, after)))


def travel_grid(matrices: Sequence[Matrix], names: Sequence[str], measure: str) -> Grid:
    return Grid(
        title=MEASURES[measure],
        rows=names,
        columns=names,
        layers=[measured(matrix, measure) / 60 for matrix in matrices],
        unit="min",
        ids=matrices[0].stations,
        note=phrase("From the row's station to the column's, transfer penalties included."),
    )


def journey_table(title: str, plan: Plan, found: Sequence[Journey]) -> ReportTable:
    rows: list[Row] = []
    for rides, cost_s in found:
        way = joined(
            "\n",
            (
                joined(
                    ", ",
                    (
                        f"{short_clock(ride.departure_s)} {plan.place(ride.origin)} → "
                        f"{short_clock(ride.arrival_s)} {plan.place(ride.destination)}",
                        plan.line(ride.working.run),
                    ),
                )
                for ride in rides
            ),
        )
        leaves_s, arrives_s = rides[0].departure_s, rides[-1].arrival_s
        rows.append((leaves_s, arrives_s, arrives_s - leaves_s, len(rides) - 1, cost_s, way))
    return ReportTable(
        title=title,
        columns=[
            ReportColumn(phrase("Leaves"), Unit.CLOCK),
            ReportColumn(phrase("Arrives"), Unit.CLOCK),
            ReportColumn(phrase("Takes, min"), Unit.DURATION),
            ReportColumn(phrase("Transfers"), Unit.NUMBER),
            ReportColumn(phrase("With penalty, min"), Unit.DURATION),
            ReportColumn(phrase("Rides"), Unit.PROSE),
        ],
        rows=rows,
        empty=phrase("No journey sets out in this time window."),
    )
