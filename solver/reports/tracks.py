"""Section load and buffers as tables."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from solver.analysis.load import HOUR_S, Buffer, Track, buffers, section_load
from solver.analysis.plan import Plan
from solver.model.days import Day
from solver.reports.report import Grid
from solver.reports.table import Better, ReportColumn, ReportTable, Unit
from solver.text.message import joined, phrase, value_phrase
from solver.text.names import section_name
from solver.text.words import series

TIGHT_S = 120
"""Buffers below this are listed."""


def _track_names(plan: Plan) -> dict[Track, str]:
    """Sections that join the same two nodes are told apart by their ids."""
    sections = plan.scenario.sections.values()
    joining = Counter(frozenset((section.a, section.b)) for section in sections)
    names: dict[Track, str] = {}
    for section in sections:
        which = f" ({section.id})" * (joining[frozenset((section.a, section.b))] > 1)
        single = phrase("{section}, single", section=section_name(plan.scenario, section.id))
        names[Track(section.id, None)] = joined("", (single, which))
        for origin, goal in ((section.a, section.b), (section.b, section.a)):
            names[Track(section.id, origin)] = f"{plan.place(origin)} → {plan.place(goal)}{which}"
    return names


def _hourly_load(plan: Plan, day: Day, runs: set[str]) -> dict[str, dict[int, tuple[float, int]]]:
    """For each track that the runs use, by name and hour: the share that is occupied, and the trains."""
    names, used = _track_names(plan), {stop.section for run in runs for stop in plan.scenario.runs[run].stops}
    return {
        names[track]: {hour: (s / HOUR_S, load.trains[hour]) for hour, s in sorted(load.occupied_s.items())}
        for track, load in section_load(plan, day).items()
        if track.section in used and load.occupied_s
    }


def load_grid(plans: Sequence[Plan], day: Day, runs: Sequence[set[str]]) -> Grid:
    loads = [_hourly_load(plan, day, chosen) for plan, chosen in zip(plans, runs, strict=True)]
    tracks = list(dict.fromkeys(track for load in reversed(loads) for track in load))
    busy = [hour for load in loads for hours in load.values() for hour in hours]
    hours = range(min(busy, default=0), max(busy, default=-1) + 1)
    shares = [[[load.get(track, {}).get(hour, (0, 0))[0] for hour in hours] for track in tracks] for load in loads]
    return Grid(
        title=phrase("Occupation by the hour"),
        rows=tracks,
        columns=[f"{hour:02}" for hour in hours],
        layers=[100 * np.array(layer, dtype=float) for layer in shares],
        unit="%",
        note=phrase(
            "The share of each hour that a track is held, if every train follows as closely as the rules allow."
        ),
        full=100,
    )


def load_tables(plan: Plan, day: Day, runs: set[str]) -> list[ReportTable]:
    peaks = []
    for name, hours in _hourly_load(plan, day, runs).items():
        peak = max(hours, key=lambda hour: hours[hour][0])
        peaks.append((name, hours[peak][0], peak * HOUR_S, hours[peak][1], sum(trains for _, trains in hours.values())))
    fullest = ReportTable(
        title=phrase("Fullest hour of each track"),
        columns=[
            ReportColumn(phrase("Track", context="of a section"), Unit.PROSE),
            ReportColumn(phrase("Occupied"), Unit.SHARE, Better.LESS),
            ReportColumn(phrase("In the hour from"), Unit.CLOCK),
            ReportColumn(phrase("Trains then"), Unit.NUMBER),
            ReportColumn(phrase("Trains in the day"), Unit.NUMBER),
        ],
        rows=sorted(peaks, key=lambda row: -row[1]),
        empty=phrase("No train runs on this day."),
    )
    return [_buffer_table(plan, day, runs), fullest]


def _buffer_table(plan: Plan, day: Day, runs: set[str]) -> ReportTable:
    groups: dict[tuple[Track, str, str, bool], list[Buffer]] = defaultdict(list)
    for buffer in buffers(plan, day):
        if buffer.buffer_s < TIGHT_S and runs & {buffer.first.run.id, buffer.second.run.id}:
            groups[buffer.track, plan.line(buffer.first.run), plan.line(buffer.second.run), buffer.opposing].append(
                buffer
            )
    names, rows = _track_names(plan), []
    for (track, first, second, opposing), group in groups.items():
        least_s = min(buffer.buffer_s for buffer in group)
        times_s = [buffer.enter_s for buffer in group if buffer.buffer_s == least_s]
        trains = (
            phrase("{second} against {first}", second=second, first=first)
            if opposing
            else phrase("{second} behind {first}", second=second, first=first)
        )
        rows.append((names[track], trains, least_s, len(times_s), value_phrase(series(times_s))))
    return ReportTable(
        title=phrase("Tightest buffers"),
        keys=2,
        columns=[
            ReportColumn(phrase("Track", context="of a section"), Unit.PROSE),
            ReportColumn(phrase("Trains"), Unit.PROSE),
            ReportColumn(phrase("Buffer, min"), Unit.DURATION, Better.MORE),
            ReportColumn(phrase("Times", context="how often"), Unit.NUMBER),
            ReportColumn(phrase("The second enters at"), Unit.PROSE),
        ],
        rows=sorted(rows, key=lambda row: (row[2], -row[3])),
        note=phrase(
            "Time beyond the headway or crossing margin, where it is under {buffer:minutes}. "
            "A negative buffer is a broken rule.",
            buffer=TIGHT_S,
        ),
        empty=phrase("Every buffer is {buffer:minutes} or more.", buffer=TIGHT_S),
    )
