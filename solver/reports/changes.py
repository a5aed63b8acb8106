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
from solver.model.runs import Range
from solver.reports.table import BeforeAfter, Better, ReportColumn, ReportTable, Row, Unit
from solver.text.message import joined, paragraph, phrase, value_phrase
from solver.text.words import series

Item = TypeVar("Item")

_OF_THE_WEEK = phrase(
    "Trains, kilometres and hours are those of all seven days, and a year has 52 weeks. The objective counts each "
    "train once."
)
_OF_AN_AVERAGE_WEEK = phrase(
    "Trains, kilometres and hours are those of an average week. A year is the calendar if that is about a year long, "
    "and else 52 such weeks. The objective counts each train once."
)

_TRAINS = (
    ReportColumn(phrase("Line")),
    ReportColumn(phrase("Route"), Unit.PROSE),
    ReportColumn(phrase("Trains"), Unit.NUMBER),
    ReportColumn(phrase("Departures"), Unit.PROSE),
)


def asked_table(differences: Iterable[Difference]) -> ReportTable:
    rows: list[Row] = []
    for difference in differences:
        whole = ("", "", difference.summary) if difference.verb is Verb.ADDED else ("", difference.summary, "")
        rows += [(difference.subject, difference.verb.in_words, *detail) for detail in difference.details or [whole]]
    columns = [
        ReportColumn(heading, Unit.PROSE)
        for heading in (phrase("What"), phrase("Change"), phrase("Field"), phrase("Before"), phrase("After"))
    ]
    columns[1] = ReportColumn(phrase("Change"))
    return ReportTable(
        title=phrase("What was asked"), columns=columns, rows=rows, keys=2, empty=phrase("Both ask for the same.")
    )


def loss_tables(comparison: Comparison) -> list[ReportTable]:
    before = comparison.before
    return [
        ReportTable(
            title=phrase("Lost trains"),
            columns=(*_TRAINS, ReportColumn(phrase("Days"))),
            rows=_train_rows(before, comparison.removed, lambda days: phrase("no longer {days}", days=days)),
            empty=phrase("No train is lost."),
            tone="bad",
        ),
        ReportTable(
            title=phrase("Lapsed connections"),
            columns=_connection_columns(phrase("Now")),
            rows=_connection_rows(before, comparison.lapsed, phrase("no longer asked for")),
            empty=phrase("No required connection lapses."),
            tone="bad",
        ),
    ]


def gain_tables(comparison: Comparison) -> list[ReportTable]:
    after = comparison.after
    shifts = (
        ReportColumn(heading, Unit.SHIFT)
        for heading in (phrase("Start, min"), phrase("End, min"), phrase("Largest, min"))
    )
    return [
        ReportTable(
            title=phrase("Added trains"),
            columns=(*_TRAINS, ReportColumn(phrase("Days"))),
            rows=_train_rows(after, comparison.added, lambda days: phrase("now also {days}", days=days)),
            empty=phrase("No train is added."),
        ),
        ReportTable(
            title=phrase("Moved trains"),
            columns=(*_TRAINS, ReportColumn(phrase("Days")), *shifts),
            rows=_moved_rows(comparison),
            note=phrase(
                "Departures are the new ones. Trains that keep every time: {kept:number}.", kept=comparison.kept
            ),
            empty=phrase("No train is moved."),
        ),
        *([_platform_table(comparison)] if any(node.platforms for node in after.scenario.nodes.values()) else ()),
        ReportTable(
            title=phrase("New connections"),
            columns=_connection_columns(phrase("Before")),
            rows=_connection_rows(after, comparison.gained, phrase("not asked for")),
            empty=phrase("No required connection is new."),
        ),
    ]


def key_figures(comparison: Comparison, objectives: Sequence[float | None], only: Filter) -> ReportTable:
    """One row. The objective is that of the whole; the other figures follow the filter."""
    figures: list[tuple[float | None, ...]] = []
    for plan, objective in zip((comparison.before, comparison.after), objectives, strict=True):
        chosen = plan.only(plan.choose(only.line, only.operator))
        if comparison.day:
            figures.append((*volume(chosen, comparison.day), objective))
        else:
            week, year = volume_by_week_and_year(chosen)
            figures.append((round(week.trains), week.km, week.hours, year.km, year.hours, objective))
    headings = (
        phrase("Trains"),
        phrase("Train-km"),
        phrase("Train-hours"),
        phrase("Train-km a year"),
        phrase("Train-hours a year"),
    )
    columns = [ReportColumn(heading, Unit.NUMBER) for heading in headings[: len(figures[0]) - 1]]
    columns.append(
        ReportColumn(phrase("Objective"), Unit.NUMBER, Better.NEITHER if comparison.caveats else Better.LESS)
    )
    return ReportTable(
        title=phrase("Key figures"),
        columns=columns,
        rows=[list(map(BeforeAfter, *figures))],
        keys=0,
        note=_basis(comparison),
        warning=warning(comparison),
    )


def _basis(comparison: Comparison) -> str:
    calendars = [plan.scenario.calendar for plan in (comparison.before, comparison.after)]
    if day := comparison.day:
        return phrase(
            "Trains, kilometres and hours are those of {days:and}. The objective counts each train once, whatever its "
            "days.",
            days=dict.fromkeys(value_phrase(calendar.name(day)) for calendar in calendars),
        )
    basis = _OF_AN_AVERAGE_WEEK if any(calendar.is_dated for calendar in calendars) else _OF_THE_WEEK
    return paragraph(basis, comparison.remark) if comparison.remark else basis


def warning(comparison: Comparison) -> str:
    if not comparison.caveats:
        return ""
    return phrase(
        "The two objectives cover different services ({reasons:semicolons}), so the lower one need not be the better.",
        reasons=comparison.caveats,
    )


def _alike(items: Iterable[Item], key: Callable[[Item], Hashable]) -> Iterable[list[Item]]:
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups.values()


def _trains(plan: Plan, workings: list[Working]) -> Row:
    workings = sorted(workings, key=lambda working: working.times[0])
    run, departures = workings[0].run, value_phrase(series([working.times[0] for working in workings]))
    numbers = [number for working in workings if (number := working.run.number(working.repetition)) is not None]
    if len(numbers) == len(workings):
        span = " … ".join(dict.fromkeys(map(str, (numbers[0], numbers[-1]))))
        departures = phrase("{departures} (no. {numbers})", departures=departures, numbers=span)
    return plan.line(run), plan.route(run), len(workings), departures


def _train_rows(plan: Plan, trains: list[Unmatched], partly: Callable[[str], str]) -> list[Row]:
    def days(train: Unmatched) -> str:
        text = value_phrase(train.days.describe())
        return text if train.wholly else partly(text)

    def likeness(train: Unmatched) -> Hashable:
        return plan.line(train.working.run), plan.route(train.working.run), train.days, train.wholly

    return [(*_trains(plan, [train.working for train in group]), days(group[0])) for group in _alike(trains, likeness)]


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
            was = before.route(old.run)
            route = (
                phrase("{route}, another way", route=route)
                if route == was
                else phrase("{route}, was {before}", route=route, before=was)
            )
        rows.append(
            (line, route, *trains, value_phrase(days.describe()), shifts_s[0], shifts_s[-1], max(shifts_s, key=abs))
        )
    return rows


def _platform_table(comparison: Comparison) -> ReportTable:
    after = comparison.after

    def likeness(change: PlatformChange) -> Hashable:
        run = change.pair.after.run
        return after.place(change.node), after.line(run), after.route(run), *change[1:], change.pair.days

    groups = sorted(_alike(comparison.replatformed, likeness), key=lambda group: after.place(group[0].node))
    return ReportTable(
        title=phrase("Changed platforms"),
        columns=(
            ReportColumn(phrase("At", context="place")),
            *_TRAINS,
            *map(ReportColumn, (phrase("Days"), phrase("Before"), phrase("After"))),
        ),
        rows=[
            (
                after.place(first.node),
                *_trains(after, [one.pair.after for one in (first, *others)]),
                value_phrase(first.pair.days.describe()),
                first.before,
                first.after,
            )
            for first, *others in groups
        ],
        note=phrase("Departures are those from the train’s origin."),
        empty=phrase("No train changes its platform."),
    )


def _connection_columns(other: str) -> list[ReportColumn]:
    ends = (
        ReportColumn(phrase("At", context="place")),
        ReportColumn(phrase("From", context="place"), Unit.PROSE),
        ReportColumn(phrase("To", context="place"), Unit.PROSE),
    )
    when = (
        ReportColumn(phrase("Times", context="how often"), Unit.NUMBER),
        ReportColumn(phrase("Arrivals"), Unit.PROSE),
        ReportColumn(phrase("Days")),
    )
    return [*ends, *when, ReportColumn(other, Unit.PROSE)]


def _connection_rows(plan: Plan, connections: list[MissingConnection], not_asked: str) -> list[Row]:
    rows: list[Row] = []
    for group in _alike(connections, lambda missing: (missing.link, missing.cause, missing.gap_s, missing.days)):
        link, *_, cause, gap_s, days = group[0]
        feeder, onward = plan.scenario.runs[link.source.run], plan.scenario.runs[link.target.run]
        state = not_asked if cause is Cause.NOT_ASKED else cause.in_words
        if gap_s is not None:
            state = joined("; ", (state, _transfer(gap_s, link.gap)))
        rows.append(
            (
                plan.place(link.source.node),
                phrase("{line} from {station}", line=plan.line(feeder), station=plan.place(feeder.stops[0].node)),
                phrase("{line} to {station}", line=plan.line(onward), station=plan.place(onward.stops[-1].node)),
                len(group),
                value_phrase(series([missing.arrival_s for missing in group])),
                value_phrase(days.describe()),
                state,
            )
        )
    return rows


def _transfer(gap_s: int, allowed: Range) -> str:
    if gap_s < allowed.low:
        return phrase("missed by {gap:minutes}", gap=allowed.low - gap_s)
    if gap_s > allowed.high:
        return phrase("a wait of {gap:minutes}", gap=gap_s)
    return phrase("made all the same, in {gap:minutes}", gap=gap_s)
