"""Delays as tables."""

from solver.analysis.delays import PUNCTUAL_S, MeanDelays, Robustness, Spread
from solver.analysis.plan import Plan
from solver.model.runs import stop_of_event
from solver.reports.table import Better, ReportColumn, ReportTable, Row, Unit
from solver.text.message import joined, phrase


def spread_summary(spread: Spread) -> ReportTable:
    """The first of the trains is the one that was delayed."""
    last_s = max(
        (
            t + late_s
            for train in spread.trains
            for t, late_s in zip(train.working.times, train.delays_s, strict=True)
            if late_s
        ),
        default=None,
    )
    others = spread.trains[1:]
    return ReportTable(
        title=phrase("One late train"),
        keys=0,
        columns=[
            ReportColumn(phrase("Other trains delayed"), Unit.NUMBER, Better.LESS),
            ReportColumn(phrase("Passed on, min"), Unit.NUMBER, Better.LESS),
            ReportColumn(phrase("Connections broken"), Unit.NUMBER, Better.LESS),
            ReportColumn(phrase("All on time again at"), Unit.CLOCK, Better.LESS),
        ],
        rows=[(len(others), sum(max(train.delays_s) for train in others) / 60, len(spread.broken), last_s)],
    )


def _titled(title: str, side: str) -> str:
    return joined(", ", (title, side)) if side else title


def spread_tables(plan: Plan, spread: Spread, side: str = "") -> list[ReportTable]:
    """`side` tells the tables of two timetables apart."""
    rows: list[Row] = []
    for train in spread.trains:
        working, delays_s = train.working, train.delays_s
        cause = train.reason.in_words
        if train.behind:
            cause = phrase("{cause}: {train}", cause=cause, train=plan.train_name(train.behind.key))
        last = max(event for event, delay_s in enumerate(delays_s) if delay_s)
        recovers = "–" if delays_s[-1] else plan.place(working.run.stops[stop_of_event(last + 1)].node)
        where = plan.place(train.node), train.planned_s
        rows.append((plan.train_name(working.key), *where, cause, max(delays_s), delays_s[-1], recovers))
    late = ReportTable(
        title=_titled(phrase("How the delay spreads"), side),
        columns=[
            ReportColumn(phrase("Train"), Unit.PROSE),
            ReportColumn(phrase("Late from")),
            ReportColumn(phrase("Planned"), Unit.CLOCK),
            ReportColumn(phrase("Because of"), Unit.PROSE),
            ReportColumn(phrase("At most, min"), Unit.DURATION),
            ReportColumn(phrase("At its end, min"), Unit.DURATION),
            ReportColumn(phrase("On time again at", context="place")),
        ],
        rows=rows,
    )
    broken = ReportTable(
        title=_titled(phrase("Broken connections"), side),
        columns=[
            ReportColumn(phrase("At", context="place")),
            ReportColumn(phrase("From", context="place")),
            ReportColumn(phrase("To", context="place")),
            ReportColumn(phrase("Missed by, min"), Unit.DURATION),
        ],
        rows=[
            (plan.place(node), plan.train_name(feeder.key), plan.train_name(onward.key), missing_s)
            for feeder, onward, node, missing_s in spread.broken
        ],
    )
    return [late, broken] if broken.rows else [late]


def robustness_tables(robustness: Robustness, lines: set[str]) -> list[ReportTable]:
    def figures(outcome: MeanDelays) -> Row:
        return outcome.punctual, outcome.given_s / 60, outcome.final_s / 60, outcome.knock_on_s / 60, outcome.broken

    columns = [
        ReportColumn(phrase("Punctual"), Unit.SHARE, Better.MORE),
        ReportColumn(phrase("Delay given, min"), Unit.NUMBER),
        ReportColumn(phrase("Delay at the end, min"), Unit.NUMBER, Better.LESS),
        ReportColumn(phrase("Of it knock-on, min"), Unit.NUMBER, Better.LESS),
        ReportColumn(phrase("Connections broken"), Unit.NUMBER, Better.LESS),
    ]
    worst_first = sorted(robustness.lines.items(), key=lambda entry: entry[1].punctual)
    return [
        ReportTable(
            title=phrase("An average day, all lines"), keys=0, columns=columns, rows=[figures(robustness.whole)]
        ),
        ReportTable(
            title=phrase("Delays by line"),
            columns=[ReportColumn(phrase("Line")), *columns],
            rows=[(line, *figures(outcome)) for line, outcome in worst_first if line in lines],
            note=phrase(
                "Sums over a day's trains. Punctual is less than {delay:minutes} late at the last stop; "
                "knock-on is delay that other trains cause.",
                delay=PUNCTUAL_S,
            ),
        ),
    ]
