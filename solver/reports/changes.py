"""A comparison as tables, with the trains that changed alike in one row."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from solver.analysis.comparison import Cause, Comparison, Filter, MissingConnection
from solver.analysis.differences import Difference, Verb
from solver.analysis.lines import volume, volume_by_week_and_year
from solver.analysis.matching import Pair, Unmatched
from solver.analysis.plan import Plan, Working
from solver.analysis.platform_changes import PlatformChange
from solver.model.scenario import Range
from solver.reports.table import BeforeAfter, Better, ReportColumn, ReportTable, Row, Unit
from solver.text.words import minutes, series

Item = TypeVar("Item")

_OF_THE_WEEK = (
    "Trains, kilometres and hours are those of all seven days, and a year has 52 weeks. "
    "The objective counts each train once."
)
_OF_AN_AVERAGE_WEEK = (
    "Trains, kilometres and hours are those of an average week. A year is the calendar if that is about a year long, "
    "and else 52 such weeks. The objective counts each train once."
)
_OF_ONE_DAY = (
    "Trains, kilometres and hours are those of {day}. The objective counts each train once, whatever its days."
)
_TRAINS = (
    ReportColumn("Line"),
    ReportColumn("Route", Unit.PROSE),
    ReportColumn("Trains", Unit.NUMBER),
    ReportColumn("Departures", Unit.PROSE),
)


def asked_table(differences: Iterable[Difference]) -> ReportTable:
    rows: list[Row] = []
    for difference in differences:
        whole = ("", "", difference.summary) if difference.verb is Verb.ADDED else ("", difference.summary, "")
        rows += [(difference.subject, difference.verb.in_words, *detail) for detail in difference.details or [whole]]
    columns = [ReportColumn(heading, Unit.PROSE) for heading in ("What", "Change", "Field", "Before", "After")]
    columns[1] = ReportColumn("Change")
    return ReportTable(title="What was asked", columns=columns, rows=rows, keys=2, empty="Both ask for the same.")


def loss_tables(comparison: Comparison) -> list[ReportTable]:
    before = comparison.before
    return [
        ReportTable(
            title="Lost trains",
            columns=(*_TRAINS, ReportColumn("Days")),
            rows=_train_rows(before, comparison.removed, "no longer"),
            empty="No train is lost.",
            tone="bad",
        ),
        ReportTable(
            title="Lapsed connections",
            columns=_connection_columns("Now"),
            rows=_connection_rows(before, comparison.lapsed, "no longer asked for"),
            empty="No required connection lapses.",
            tone="bad",
        ),
    ]


def gain_tables(comparison: Comparison) -> list[ReportTable]:
    after = comparison.after
    shifts = (ReportColumn(heading, Unit.SHIFT) for heading in ("Start, min", "End, min", "Largest, min"))
    return [
        ReportTable(
            title="Added trains",
            columns=(*_TRAINS, ReportColumn("Days")),
            rows=_train_rows(after, comparison.added, "now also"),
            empty="No train is added.",
        ),
        ReportTable(
            title="Moved trains",
            columns=(*_TRAINS, ReportColumn("Days"), *shifts),
            rows=_moved_rows(comparison),
            note=f"Departures are the new ones. Trains that keep every time: {comparison.kept:,}.",
            empty="No train is moved.",
        ),
        *([_platform_table(comparison)] if any(node.platforms for node in after.scenario.nodes.values()) else ()),
        ReportTable(
            title="New connections",
            columns=_connection_columns("Before"),
            rows=_connection_rows(after, comparison.gained, "not asked for"),
            empty="No required connection is new.",
        ),
    ]


def key_figures(comparison: Comparison, objectives: Sequence[float | None], only: Filter) -> ReportTable:
    """One row. The objective is that of the whole; the other figures follow the filter."""
    figures: list[tuple[float | None, ...]] = []
    for plan, objective in zip((comparison.before, comparison.after), objectives, strict=True):
        chosen = plan.only(plan.choose(only.line, only.operator))
        if comparison.day:
            figures.append((objective, *volume(chosen, comparison.day)))
        else:
            week, year = volume_by_week_and_year(chosen)
            figures.append((objective, round(week.trains), week.km, week.hours, year.km, year.hours))
    headings = ("Objective", "Trains", "Train-km", "Train-hours", "Train-km a year", "Train-hours a year")
    columns = [ReportColumn(heading, Unit.NUMBER) for heading in headings[: len(figures[0])]]
    if not comparison.caveats:
        columns[0] = columns[0]._replace(better=Better.LESS)
    return ReportTable(
        title="Key figures",
        columns=columns,
        rows=[list(map(BeforeAfter, *figures))],
        keys=0,
        note=_basis(comparison),
        warning=warning(comparison),
    )


def _basis(comparison: Comparison) -> str:
    calendars = [plan.scenario.calendar for plan in (comparison.before, comparison.after)]
    if day := comparison.day:
        return _OF_ONE_DAY.format(day=" and ".join(dict.fromkeys(calendar.name(day) for calendar in calendars)))
    basis = _OF_AN_AVERAGE_WEEK if any(calendar.is_dated for calendar in calendars) else _OF_THE_WEEK
    return f"{basis} {comparison.remark}".strip()


def warning(comparison: Comparison) -> str:
    if not comparison.caveats:
        return ""
    reasons = "; ".join(comparison.caveats)
    return f"The two objectives cover different services ({reasons}), so the lower one need not be the better."


def _alike(items: Iterable[Item], key: Callable[[Item], Hashable]) -> Iterable[list[Item]]:
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups.values()


def _trains(plan: Plan, workings: list[Working]) -> Row:
    workings = sorted(workings, key=lambda working: working.times[0])
    run, departures = workings[0].run, series([working.times[0] for working in workings])
    numbers = [number for working in workings if (number := working.run.number(working.repetition)) is not None]
    if len(numbers) == len(workings):
        departures += f" (no. {' … '.join(dict.fromkeys(map(str, (numbers[0], numbers[-1]))))})"
    return plan.line(run), plan.route(run), len(workings), departures


def _train_rows(plan: Plan, trains: list[Unmatched], partly: str) -> list[Row]:
    def likeness(train: Unmatched) -> Hashable:
        return plan.line(train.working.run), plan.route(train.working.run), train.days, train.wholly

    return [
        (
            *_trains(plan, [train.working for train in group]),
            f"{partly} " * (not group[0].wholly) + group[0].days.describe(),
        )
        for group in _alike(trains, likeness)
    ]


def _moved_rows(comparison: Comparison) -> list[Row]:
    before, after = comparison.before, comparison.after

    def likeness(pair: Pair) -> Hashable:
        routes = before.route(pair.before.run), after.route(pair.after.run), pair.rerouted
        return after.line(pair.after.run), routes, pair.days, pair.shifts_s

    rows: list[Row] = []
    for group in sorted(_alike(comparison.moved, likeness), key=lambda group: -max(map(abs, group[0].shifts_s))):
        line, route, *trains = _trains(after, [pair.after for pair in group])
        old, _, days, shifts_s, rerouted = group[0]
        if rerouted:
            route = f"{route}, " + ("another way" if route == before.route(old.run) else f"was {before.route(old.run)}")
        rows.append((line, route, *trains, days.describe(), shifts_s[0], shifts_s[-1], max(shifts_s, key=abs)))
    return rows


def _platform_table(comparison: Comparison) -> ReportTable:
    after = comparison.after

    def likeness(change: PlatformChange) -> Hashable:
        run = change.pair.after.run
        return after.place(change.node), after.line(run), after.route(run), *change[1:], change.pair.days

    groups = sorted(_alike(comparison.replatformed, likeness), key=lambda group: after.place(group[0].node))
    return ReportTable(
        title="Changed platforms",
        columns=(ReportColumn("At"), *_TRAINS, *map(ReportColumn, ("Days", "Before", "After"))),
        rows=[
            (
                after.place(first.node),
                *_trains(after, [one.pair.after for one in (first, *others)]),
                first.pair.days.describe(),
                first.before,
                first.after,
            )
            for first, *others in groups
        ],
        note="Departures are those from the train’s origin.",
        empty="No train changes its platform.",
    )


def _connection_columns(other: str) -> list[ReportColumn]:
    ends = ReportColumn("At"), ReportColumn("From", Unit.PROSE), ReportColumn("To", Unit.PROSE)
    when = ReportColumn("Times", Unit.NUMBER), ReportColumn("Arrivals", Unit.PROSE), ReportColumn("Days")
    return [*ends, *when, ReportColumn(other, Unit.PROSE)]


def _connection_rows(plan: Plan, connections: list[MissingConnection], not_asked: str) -> list[Row]:
    rows: list[Row] = []
    for group in _alike(connections, lambda missing: (missing.link, missing.cause, missing.gap_s, missing.days)):
        link, *_, cause, gap_s, days = group[0]
        feeder, onward = plan.scenario.runs[link.source.run], plan.scenario.runs[link.target.run]
        state = not_asked if cause is Cause.NOT_ASKED else cause.value
        if gap_s is not None:
            state += f"; {_transfer(gap_s, link.gap)}"
        rows.append(
            (
                plan.place(link.source.node),
                f"{plan.line(feeder)} from {plan.place(feeder.stops[0].node)}",
                f"{plan.line(onward)} to {plan.place(onward.stops[-1].node)}",
                len(group),
                series([missing.arrival_s for missing in group]),
                days.describe(),
                state,
            )
        )
    return rows


def _transfer(gap_s: int, allowed: Range) -> str:
    if gap_s < allowed.low:
        return f"missed by {minutes(allowed.low - gap_s)}"
    return f"{'a wait of' if gap_s > allowed.high else 'made all the same, in'} {minutes(gap_s)}"
