"""One timetable's figures for a day as tables. `contrast` makes the difference of two."""

from statistics import fmean

from solver.analysis.fleet import fleets
from solver.analysis.lines import directions, supply
from solver.analysis.load import HOUR_S
from solver.analysis.plan import OTHERS, Plan
from solver.analysis.transfers import NARROWLY_S, transfers
from solver.model.days import Day
from solver.model.scenario import Run
from solver.reports.table import Better, ReportColumn, ReportTable, Row, Unit
from solver.text.words import minutes, series


def line_tables(plan: Plan, day: Day, runs: set[str]) -> list[ReportTable]:
    part = plan.only(runs)
    unmeasured = any(section.km is None for section in plan.scenario.sections.values())

    def operator(run: Run) -> str:
        return OTHERS if run.id in plan.anonymous else run.operator or "No operator"

    figures = [ReportColumn(heading, Unit.NUMBER) for heading in ("Trains", "Train-km", "Train-hours")]
    supplies = [
        ReportTable(
            title=f"Supply by {name.lower()}",
            columns=[ReportColumn(name), *figures],
            rows=[(key, of.trains, of.km, of.duration_s / HOUR_S) for key, of in supply(part, day, group).items()],
            note="Kilometres are left out where a section on the way has no length." * unmeasured,
            empty="No train runs on this day.",
        )
        for name, group in (("Operator", operator), ("Line", plan.line))
    ]
    return [*supplies, _pattern_table(part, day)]


def _pattern_table(plan: Plan, day: Day) -> ReportTable:
    return ReportTable(
        title="Service pattern",
        keys=2,
        columns=[
            ReportColumn("Line"),
            ReportColumn("Direction", Unit.PROSE),
            ReportColumn("First", Unit.CLOCK),
            ReportColumn("Last", Unit.CLOCK),
            ReportColumn("Every, min", Unit.DURATION),
            ReportColumn("Regular", Unit.SHARE, Better.MORE),
            ReportColumn("Longest gap, min", Unit.DURATION, Better.LESS),
            ReportColumn("Gap from", Unit.CLOCK),
            ReportColumn("Off symmetry, min", Unit.DURATION, Better.LESS),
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
        note="Regular is the share of gaps that equal the usual interval. In a symmetric line, a departure's minute "
        "and the opposite arrival's add up to 60.",
        empty="No line runs on this day.",
    )


def fleet_tables(plan: Plan, day: Day, runs: set[str], least_turn_s: int) -> list[ReportTable]:
    lines = {plan.line(plan.scenario.runs[run]) for run in runs}
    found = [fleet for fleet in fleets(plan, day, least_turn_s) if lines.intersection(fleet.lines)]
    figures = [(one.vehicles, one.under_way, one.trains, one.stated_turns, one.astray) for one in found]
    columns = [
        ReportColumn("Vehicles", Unit.NUMBER, Better.LESS),
        *(ReportColumn(heading, Unit.NUMBER) for heading in ("Most under way", "Trains", "Stated turnarounds")),
        ReportColumn("End the day elsewhere", Unit.NUMBER, Better.LESS),
    ]
    total = [sum(fleet.vehicles for fleet in found), sum(fleet.astray for fleet in found)]
    by_line = ReportTable(
        title="Vehicles by line",
        columns=[ReportColumn("Line", Unit.PROSE), *columns],
        rows=[(" + ".join(fleet.lines), *row) for fleet, row in zip(found, figures, strict=True)],
        note=f"Stated turnarounds are kept; elsewhere a vehicle turns in {minutes(least_turn_s)} or more, and never "
        "runs empty. A train that splits counts one for each portion. Lines that hand over vehicles count together.",
        empty="No line runs on this day.",
    )
    return [ReportTable(title="All lines", columns=[columns[0], columns[-1]], rows=[total], keys=0), by_line]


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
                f"{relation.from_line} from {plan.place(relation.came_from)}",
                f"{relation.to_line} to {plan.place(relation.goes_to)}",
            )
            totals = [totals[0] + len(found.made), totals[1] + len(found.missed)]
            required = "yes" if found.required else "no"
            if found.made:
                made.append((*key, len(found.made), fmean(gap_s for _, gap_s in found.made), required))
            if found.missed:
                arrivals = series([arrival_s for arrival_s, _ in found.missed])
                missed.append((*key, len(found.missed), fmean(gap_s for _, gap_s in found.missed), arrivals))
    keys = ReportColumn("At"), ReportColumn("From", Unit.PROSE), ReportColumn("To", Unit.PROSE)
    counts = ReportColumn("Made", Unit.NUMBER, Better.MORE), ReportColumn("Narrowly missed", Unit.NUMBER, Better.LESS)
    return [
        ReportTable(title="Connections in the day", columns=counts, rows=[totals], keys=0),
        ReportTable(
            title="Narrowly missed",
            keys=3,
            columns=[
                *keys,
                ReportColumn("Times", Unit.NUMBER, Better.LESS),
                ReportColumn("Time to change, min", Unit.DURATION),
                ReportColumn("Arrivals", Unit.PROSE),
            ],
            rows=_most_first(missed),
            note=f"The train leaves up to {minutes(NARROWLY_S)} too early for the least transfer time.",
        ),
        ReportTable(
            title="Made",
            keys=3,
            columns=[
                *keys,
                ReportColumn("Times", Unit.NUMBER, Better.MORE),
                ReportColumn("Time to change, min", Unit.DURATION),
                ReportColumn("Required"),
            ],
            rows=_most_first(made),
            note=f"The train leaves within {minutes(longest_wait_s)}, or as a required connection allows.",
        ),
    ]


def _most_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-int(str(row[3])), str(row[0])))
