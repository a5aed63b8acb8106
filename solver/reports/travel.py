"""Travel times as tables."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.analysis.journeys import Journey, Matrix
from solver.analysis.plan import Plan
from solver.model.clock import short_clock
from solver.reports.report import Grid
from solver.reports.table import BeforeAfter, Better, ReportColumn, ReportTable, Row, Unit

MEASURES = {"fastest": "Fastest journey", "mean": "Mean, with waiting"}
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
        title="All pairs of stations",
        keys=0,
        columns=[
            ReportColumn("Pairs with a journey", Unit.NUMBER, Better.MORE),
            ReportColumn("Fastest, min", Unit.NUMBER, Better.LESS),
            ReportColumn("With waiting, min", Unit.NUMBER, Better.LESS),
            ReportColumn("Without a transfer", Unit.SHARE, Better.MORE),
        ],
        rows=[[BeforeAfter(*values) if len(values) == 2 else values[0] for values in figures]],
    )


def changed_pairs(before: Matrix, after: Matrix, names: Sequence[str], measure: str) -> ReportTable:
    old, new = measured(before, measure), measured(after, measure)
    size = np.where(np.isnan(old) != np.isnan(new), np.inf, np.nan_to_num(np.abs(new - old)))
    count = int(np.count_nonzero(size))
    largest = np.argsort(-size, axis=None, kind="stable")[: min(count, _PAIRS_LISTED)]
    return ReportTable(
        title="Largest changes",
        keys=2,
        columns=[
            ReportColumn("From"),
            ReportColumn("To"),
            ReportColumn(f"{MEASURES[measure]}, min", Unit.DURATION, Better.LESS),
            ReportColumn("Transfers", Unit.NUMBER, Better.LESS),
        ],
        rows=[
            (names[i], names[j], _change(old[i, j], new[i, j]), _change(before.transfers[i, j], after.transfers[i, j]))
            for i, j in zip(*np.unravel_index(largest, size.shape), strict=True)
        ],
        note=f"Pairs of stations that differ: {count:,}. Journeys that are lost or new come first.",
        empty="No travel time differs.",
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
        note="From the row's station to the column's, transfer penalties included.",
    )


def journey_table(title: str, plan: Plan, found: Sequence[Journey]) -> ReportTable:
    rows: list[Row] = []
    for rides, cost_s in found:
        way = "\n".join(
            f"{short_clock(ride.departure_s)} {plan.place(ride.origin)} → "
            f"{short_clock(ride.arrival_s)} {plan.place(ride.destination)}, {plan.line(ride.working.run)}"
            for ride in rides
        )
        leaves_s, arrives_s = rides[0].departure_s, rides[-1].arrival_s
        rows.append((leaves_s, arrives_s, arrives_s - leaves_s, len(rides) - 1, cost_s, way))
    return ReportTable(
        title=title,
        columns=[
            ReportColumn("Leaves", Unit.CLOCK),
            ReportColumn("Arrives", Unit.CLOCK),
            ReportColumn("Takes, min", Unit.DURATION),
            ReportColumn("Transfers", Unit.NUMBER),
            ReportColumn("With penalty, min", Unit.DURATION),
            ReportColumn("Rides", Unit.PROSE),
        ],
        rows=rows,
        empty="No journey sets out in this time window.",
    )
