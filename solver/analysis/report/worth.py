"""One timetable's figures for a day as tables. `contrast` makes the difference of two."""

from collections import defaultdict
from statistics import fmean

from solver.analysis.fleet import fleets
from solver.analysis.lines import directions, supply
from solver.analysis.load import HOUR_S, Buffer, Track, buffers, section_load
from solver.analysis.plan import OTHERS, Plan
from solver.analysis.report.table import Better, Column, Row, Table, Unit
from solver.analysis.transfers import NARROWLY_S, transfers
from solver.analysis.words import minutes, series
from solver.names import section_name
from solver.scenario import Run

TIGHT_S = 120
"""Buffers below this are listed."""


def line_tables(plan: Plan, day: str, runs: set[str]) -> list[Table]:
    part = plan.only(runs)

    def operator(run: Run) -> str:
        return OTHERS if run.id in plan.anonymous else run.operator or "No operator"

    figures = [Column(heading, Unit.NUMBER) for heading in ("Trains", "Train-km", "Train-hours")]
    supplies = [
        Table(
            title=f"Supply by {name.lower()}",
            columns=[Column(name), *figures],
            rows=[(key, of.trains, of.km, of.duration_s / HOUR_S) for key, of in supply(part, day, group).items()],
            note="Kilometres are left out where a section on the way has no length." * (name == "Line"),
            empty="No train runs on this day.",
        )
        for name, group in (("Operator", operator), ("Line", plan.line))
    ]
    return [*supplies, _pattern_table(part, day)]


def _pattern_table(plan: Plan, day: str) -> Table:
    return Table(
        title="Service pattern",
        keys=2,
        columns=[
            Column("Line"),
            Column("Direction", Unit.PROSE),
            Column("First", Unit.CLOCK),
            Column("Last", Unit.CLOCK),
            Column("Every, min", Unit.DURATION),
            Column("Regular", Unit.SHARE, Better.MORE),
            Column("Longest gap, min", Unit.DURATION, Better.LESS),
            Column("Gap from", Unit.CLOCK),
            Column("Off symmetry, min", Unit.DURATION, Better.LESS),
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


def fleet_tables(plan: Plan, day: str, runs: set[str], least_turn_s: int) -> list[Table]:
    lines = {plan.line(plan.scenario.runs[run]) for run in runs}
    found = [fleet for fleet in fleets(plan, day, least_turn_s) if lines.intersection(fleet.lines)]
    figures = [(one.vehicles, one.under_way, one.trains, one.stated_turns, one.astray) for one in found]
    columns = [
        Column("Vehicles", Unit.NUMBER, Better.LESS),
        *(Column(heading, Unit.NUMBER) for heading in ("Most under way", "Trains", "Stated turnarounds")),
        Column("End the day elsewhere", Unit.NUMBER, Better.LESS),
    ]
    total = [sum(fleet.vehicles for fleet in found), sum(fleet.astray for fleet in found)]
    by_line = Table(
        title="Vehicles by line",
        columns=[Column("Line", Unit.PROSE), *columns],
        rows=[(" + ".join(fleet.lines), *row) for fleet, row in zip(found, figures, strict=True)],
        note=f"Stated turnarounds are kept; elsewhere a vehicle turns in {minutes(least_turn_s)} or more, and never "
        "runs empty. Lines that hand over vehicles count together.",
        empty="No line runs on this day.",
    )
    return [Table(title="All lines", columns=[columns[0], columns[-1]], rows=[total], keys=0), by_line]


def transfer_tables(plan: Plan, day: str, runs: set[str], station: str | None, longest_wait_s: int) -> list[Table]:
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
    keys = Column("At"), Column("From", Unit.PROSE), Column("To", Unit.PROSE)
    counts = Column("Made", Unit.NUMBER, Better.MORE), Column("Narrowly missed", Unit.NUMBER, Better.LESS)
    return [
        Table(title="Connections in the day", columns=counts, rows=[totals], keys=0),
        Table(
            title="Narrowly missed",
            keys=3,
            columns=[
                *keys,
                Column("Times", Unit.NUMBER, Better.LESS),
                Column("Time to change, min", Unit.DURATION),
                Column("Arrivals", Unit.PROSE),
            ],
            rows=_most_first(missed),
            note=f"The train leaves up to {minutes(NARROWLY_S)} too early for the least transfer time.",
        ),
        Table(
            title="Made",
            keys=3,
            columns=[
                *keys,
                Column("Times", Unit.NUMBER, Better.MORE),
                Column("Time to change, min", Unit.DURATION),
                Column("Required"),
            ],
            rows=_most_first(made),
            note=f"The train leaves within {minutes(longest_wait_s)}, or as a required connection allows.",
        ),
    ]


def _most_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-int(str(row[3])), str(row[0])))


def track_name(plan: Plan, track: Track) -> str:
    section = plan.scenario.sections[track.section]
    ends = {section.a, section.b}
    parallel = any(other is not section and {other.a, other.b} == ends for other in plan.scenario.sections.values())
    if track.origin is None:
        name = f"{section_name(plan.scenario, section.id)}, single"
    else:
        name = f"{plan.place(track.origin)} → {plan.place((ends - {track.origin}).pop())}"
    return f"{name} ({section.id})" if parallel else name


def hourly_load(plan: Plan, day: str, runs: set[str]) -> dict[str, dict[int, tuple[float, int]]]:
    """For each track that the runs use, by name and hour: the share that is occupied, and the trains."""
    used = _sections_of(plan, runs)
    return {
        track_name(plan, track): {hour: (s / HOUR_S, load.trains[hour]) for hour, s in sorted(load.occupied_s.items())}
        for track, load in section_load(plan, day).items()
        if track.section in used and load.occupied_s
    }


def load_tables(plan: Plan, day: str, runs: set[str]) -> list[Table]:
    peaks = []
    for name, hours in hourly_load(plan, day, runs).items():
        peak = max(hours, key=lambda hour: hours[hour][0])
        peaks.append((name, hours[peak][0], peak * HOUR_S, hours[peak][1], sum(trains for _, trains in hours.values())))
    fullest = Table(
        title="Fullest hour of each track",
        columns=[
            Column("Track", Unit.PROSE),
            Column("Occupied", Unit.SHARE, Better.LESS),
            Column("In the hour from", Unit.CLOCK),
            Column("Trains then", Unit.NUMBER),
            Column("Trains in the day", Unit.NUMBER),
        ],
        rows=sorted(peaks, key=lambda row: -row[1]),
        empty="No train runs on this day.",
    )
    return [_buffer_table(plan, day, runs), fullest]


def _buffer_table(plan: Plan, day: str, runs: set[str]) -> Table:
    groups: dict[tuple[Track, str, str, bool], list[Buffer]] = defaultdict(list)
    for buffer in buffers(plan, day):
        if buffer.buffer_s < TIGHT_S and runs & {buffer.first.run.id, buffer.second.run.id}:
            groups[buffer.track, plan.line(buffer.first.run), plan.line(buffer.second.run), buffer.opposing].append(
                buffer
            )
    rows = []
    for (track, first, second, opposing), group in groups.items():
        least_s = min(buffer.buffer_s for buffer in group)
        times_s = [buffer.enter_s for buffer in group if buffer.buffer_s == least_s]
        trains = f"{second} {'against' if opposing else 'behind'} {first}"
        rows.append((track_name(plan, track), trains, least_s, len(times_s), series(times_s)))
    return Table(
        title="Tightest buffers",
        keys=2,
        columns=[
            Column("Track", Unit.PROSE),
            Column("Trains", Unit.PROSE),
            Column("Buffer, min", Unit.DURATION, Better.MORE),
            Column("Times", Unit.NUMBER),
            Column("The second enters at", Unit.PROSE),
        ],
        rows=sorted(rows, key=lambda row: (row[2], -row[3])),
        note=f"Time beyond the headway or crossing margin, where it is under {minutes(TIGHT_S)}. "
        "A negative buffer is a broken rule.",
        empty=f"Every buffer is {minutes(TIGHT_S)} or more.",
    )


def _sections_of(plan: Plan, runs: set[str]) -> set[str]:
    return {stop.section for run in runs for stop in plan.scenario.runs[run].stops}
