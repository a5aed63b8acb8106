"""One timetable's figures for a day as tables. `contrast` makes the difference of two."""

from statistics import fmean

from solver.analysis.empty_runs import with_empty_runs
from solver.analysis.fleet import fleets
from solver.analysis.lines import directions, supply
from solver.analysis.load import HOUR_S
from solver.analysis.plan import OTHERS, Plan
from solver.analysis.transfers import NARROWLY_S, transfers
from solver.model.days import Day
from solver.model.runs import Run
from solver.reports.table import Better, ReportColumn, ReportTable, Row, Unit
from solver.text.message import phrase, value_phrase
from solver.text.values import NO, YES
from solver.text.words import series


def line_tables(plan: Plan, day: Day, runs: set[str]) -> list[ReportTable]:
    part = plan.only(runs)
    unmeasured = any(section.km is None for section in plan.scenario.sections.values())

    def operator(run: Run) -> str:
        return OTHERS if run.id in plan.anonymous else run.operator or phrase("No operator")

    figures = [
        ReportColumn(heading, Unit.NUMBER) for heading in (phrase("Trains"), phrase("Train-km"), phrase("Train-hours"))
    ]
    supplies = [
        ReportTable(
            title=title,
            columns=[ReportColumn(name), *figures],
            rows=[(key, of.trains, of.km, of.duration_s / HOUR_S) for key, of in supply(part, day, group).items()],
            note=phrase("Kilometres are left out where a section on the way has no length.") if unmeasured else "",
            empty=phrase("No train runs on this day."),
        )
        for title, name, group in (
            (phrase("Supply by operator"), phrase("Operator"), operator),
            (phrase("Supply by line"), phrase("Line"), plan.line),
        )
    ]
    return [*supplies, _pattern_table(part, day)]


def _pattern_table(plan: Plan, day: Day) -> ReportTable:
    return ReportTable(
        title=phrase("Service pattern"),
        keys=2,
        columns=[
            ReportColumn(phrase("Line")),
            ReportColumn(phrase("Direction"), Unit.PROSE),
            ReportColumn(phrase("First", context="train"), Unit.CLOCK),
            ReportColumn(phrase("Last", context="train"), Unit.CLOCK),
            ReportColumn(phrase("Every, min"), Unit.DURATION),
            ReportColumn(phrase("Regular", context="share of gaps"), Unit.SHARE, Better.MORE),
            ReportColumn(phrase("Longest gap, min"), Unit.DURATION, Better.LESS),
            ReportColumn(phrase("Gap from"), Unit.CLOCK),
            ReportColumn(phrase("Off symmetry, min"), Unit.DURATION, Better.LESS),
        ],
        rows=[
            (
                way.line,
                f"{plan.place(way.origin)} → {plan.place(way.destination)}",
                *(way.first_s, way.last_s, way.interval_s, way.regularity, way.longest_gap_s),
                None if way.longest_gap_s == way.interval_s else way.longest_gap_from_s,
                way.asymmetry_s,
            )
            for way in directions(plan, day)
        ],
        note=phrase(
            "Regular is the share of gaps that equal the usual interval. In a symmetric line, a departure's minute "
            "and the opposite arrival's add up to 60."
        ),
        empty=phrase("No line runs on this day."),
    )


def fleet_tables(plan: Plan, day: Day, runs: set[str], least_turn_s: int) -> list[ReportTable]:
    lines = {plan.line(plan.scenario.runs[run]) for run in runs}
    found = [fleet for fleet in fleets(plan, day, least_turn_s) if lines.intersection(fleet.lines)]
    fewest = {fleet.name: with_empty_runs(fleet.day).vehicles for fleet in found}
    figures = [
        (one.vehicles, fewest[one.name], one.under_way, one.trains, one.stated_turns, one.astray) for one in found
    ]
    columns = [
        *(
            ReportColumn(heading, Unit.NUMBER, Better.LESS)
            for heading in (phrase("Vehicles"), phrase("With empty runs"))
        ),
        *(
            ReportColumn(heading, Unit.NUMBER)
            for heading in (phrase("Most under way"), phrase("Trains"), phrase("Stated turnarounds"))
        ),
        ReportColumn(phrase("End the day elsewhere"), Unit.NUMBER, Better.LESS),
    ]
    total = [sum(fleet.vehicles for fleet in found), sum(fewest.values()), sum(fleet.astray for fleet in found)]
    by_fleet = ReportTable(
        title=phrase("Vehicles by fleet"),
        columns=[ReportColumn(phrase("Fleet"), Unit.PROSE), *columns],
        rows=[(fleet.name, *row) for fleet, row in zip(found, figures, strict=True)],
        note=phrase(
            "Stated turnarounds are kept; elsewhere a vehicle turns in {turn:minutes} or more. "
            "A train that splits counts one for each portion. Lines that hand over vehicles count together.",
            turn=least_turn_s,
        ),
        empty=phrase("No line runs on this day."),
    )
    return [
        ReportTable(title=phrase("All fleets"), columns=[*columns[:2], columns[-1]], rows=[total], keys=0),
        by_fleet,
    ]


def transfer_tables(
    plan: Plan, day: Day, runs: set[str], station: str | None, longest_wait_s: int
) -> list[ReportTable]:
    lines = {plan.line(plan.scenario.runs[run]) for run in runs}
    made: list[Row] = []
    missed: list[Row] = []
    totals = [0, 0]
    for relation, found in transfers(plan, day, longest_wait_s).items():
        if station in (None, "", relation.node) and lines & {relation.from_line, relation.to_line}:
            key = (
                plan.place(relation.node),
                phrase("{line} from {station}", line=relation.from_line, station=plan.place(relation.came_from)),
                phrase("{line} to {station}", line=relation.to_line, station=plan.place(relation.goes_to)),
            )
            totals = [totals[0] + len(found.made), totals[1] + len(found.missed)]
            required = YES() if found.required else NO()
            if found.made:
                made.append((*key, len(found.made), fmean(gap_s for _, gap_s in found.made), required))
            if found.missed:
                arrivals = value_phrase(series([arrival_s for arrival_s, _ in found.missed]))
                missed.append((*key, len(found.missed), fmean(gap_s for _, gap_s in found.missed), arrivals))
    keys = (
        ReportColumn(phrase("At", context="place")),
        ReportColumn(phrase("From", context="place"), Unit.PROSE),
        ReportColumn(phrase("To", context="place"), Unit.PROSE),
    )
    counts = (
        ReportColumn(phrase("Made", context="connections"), Unit.NUMBER, Better.MORE),
        ReportColumn(phrase("Narrowly missed"), Unit.NUMBER, Better.LESS),
    )
    return [
        ReportTable(title=phrase("Connections in the day"), columns=counts, rows=[totals], keys=0),
        ReportTable(
            title=phrase("Narrowly missed"),
            keys=3,
            columns=[
                *keys,
                ReportColumn(phrase("Times", context="how often"), Unit.NUMBER, Better.LESS),
                ReportColumn(phrase("Time to change, min"), Unit.DURATION),
                ReportColumn(phrase("Arrivals"), Unit.PROSE),
            ],
            rows=_most_first(missed),
            note=phrase("The train leaves up to {gap:minutes} too early for the least transfer time.", gap=NARROWLY_S),
        ),
        ReportTable(
            title=phrase("Made", context="connections"),
            keys=3,
            columns=[
                *keys,
                ReportColumn(phrase("Times", context="how often"), Unit.NUMBER, Better.MORE),
                ReportColumn(phrase("Time to change, min"), Unit.DURATION),
                ReportColumn(phrase("Required")),
            ],
            rows=_most_first(made),
            note=phrase(
                "The train leaves within {wait:minutes}, or as a required connection allows.", wait=longest_wait_s
            ),
        ),
    ]


def _most_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-int(str(row[3])), str(row[0])))
