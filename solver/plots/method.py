"""The paper's Figures 1 to 3, drawn from a scenario. All are time-distance diagrams."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.engine.columns import each_row
from solver.engine.periodic.day import DaySurvey
from solver.engine.periodic.overlaps import Overlap
from solver.engine.periodic.projection import Projection
from solver.model.clock import DAY_S
from solver.model.days import Day
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.model.runs import Range, Run, stop_of_event
from solver.model.timetable import Times
from solver.plots.bands import Band, bands_of, folded
from solver.plots.corridor import Corridor, corridor_of_run, corridor_through
from solver.plots.diagram import WHOLE_DAY, Diagram, TrainPath, diagram_of
from solver.plots.figure import Json, area_trace, diagram_figure, path_traces
from solver.plots.pens import Pen

ONE, OTHER, GIVEN, FALSE = "#2b74d9", "#d9730d", "#1a8a5a", "#d92d3a"

_MORNING_S = 7 * 3600
_PERIODS_SHOWN = 3
_FOLDED_TRAINS_SHOWN = 4


def slot_figure(day: DaySurvey, run: Run) -> Json:
    """Figure 2: the slots that one run was given, and those that follow."""
    corridor = corridor_of_run(day.events.scenario, run.id)
    bands = _slot_bands(day, [run.id], corridor)[run.id]
    edges = [replace(band.early, label="earliest") for band in bands]
    edges += [replace(band.late, label="latest") for band in bands if band.late != band.early]
    bars = []
    for point in (point for band in bands for point in band.early.points):
        stop = run.stops[stop_of_event(point.event)]
        if slot := stop.arrival if point.event % 2 else stop.departure:
            bars.append((point, slot))
    given = [replace(edges[0], points=tuple(point._replace(time_s=end) for end in slot)) for point, slot in bars]
    beneath = [*_areas(bands, 0.16, ONE), *path_traces(given, layer="given", pen=Pen(GIVEN, 7))]
    window = _around([*(band.span for band in bands), *(slot for _, slot in bars)])
    return _figure(corridor, window, [replace(edge, pen=Pen(ONE)) for edge in edges], beneath)


def overlap_figure(day: DaySurvey, overlap: Overlap) -> Json:
    """Figure 3: one train's slot, and those that the period folds onto it."""
    scenario, run, other = day.events.scenario, overlap.run.id, overlap.other.id
    try:
        corridor = corridor_through(scenario, overlap.nodes)
    except BadInputError:  # The stretch doubles back.
        corridor = corridor_through(scenario, overlap.nodes[:2])
    bands = _slot_bands(day, {run, other}, corridor)

    def trains(name: str, shifts: Sequence[int]) -> list[Band]:
        return [band.shifted(shift_s, name) for shift_s in shifts[:_FOLDED_TRAINS_SHOWN] for band in bands[name]]

    own, real, false = trains(run, [overlap.shift_s]), trains(other, overlap.real), trains(other, overlap.false)
    hatch = {"fillpattern": {"shape": "/", "fgcolor": FALSE, "fgopacity": 0.45, "size": 7, "solidity": 0.15}}
    beneath = [*_areas(own, 0.25, ONE), *_areas(real, 0.25, OTHER), *(area | hatch for area in _areas(false, 0, FALSE))]
    pens = (own, Pen(ONE)), (real, Pen(OTHER)), (false, Pen(FALSE, dashed=True))
    edges = [replace(band.early, pen=pen) for group, pen in pens for band in group]
    return _figure(corridor, _around(band.span for band in (*own, *real, *false)), edges, beneath)


@dataclass(frozen=True, kw_only=True)
class Folding:
    """Figure 1: one corridor from the day to the period, and back. `run` stands out."""

    projection: Projection
    corridor: Corridor
    day: Day
    run: Run

    def slots_of_day(self) -> Json:
        return self._with_periods(self._band_figure(self._day_bands, self._window))

    def slots_of_period(self) -> Json:
        return self._band_figure(list(self._classes(self._bands)), self._period)

    def timetable_of_period(self, times: Times) -> Json:
        scenario = self.projection.day.events.scenario
        timed = bands_of(scenario, self._bands, times, times, self.corridor)
        slots = _areas(self._classes({self.run.id: self._bands[self.run.id]}), 0.14)
        return _figure(self.corridor, self._period, [band.early for band in self._classes(timed, counted=False)], slots)

    def timetable_of_day(self, times: Times) -> Json:
        scenario = self.projection.day.events.scenario.only(self._bands)
        drawn = diagram_of(scenario, roll_out(scenario, times), self.corridor, self.day)
        slots = _areas((band for band in self._day_bands if band.early.run == self.run.id), 0.14)
        return self._with_periods(diagram_figure(drawn, view=self._window, beneath=slots))

    @cached_property
    def _bands(self) -> dict[str, list[Band]]:
        day = self.projection.day
        return _slot_bands(day, day.events.run_index, self.corridor)

    @cached_property
    def _day_bands(self) -> list[Band]:
        runs = self.projection.day.events.scenario.runs
        return [
            band.shifted(run.shift_s(n) + offset_s, run.id)
            for run in map(runs.__getitem__, self._bands)
            for n in run.repetitions
            for offset_s, days in ((0, run.days(n)), (-DAY_S, run.days(n).day_after()))
            for band in self._bands[run.id]
            if self.day in days and band.span.high + run.shift_s(n) + offset_s >= 0
        ]

    @cached_property
    def _period(self) -> Range:
        """Of one so long that it folds nothing, only the part with trains."""
        spans = [band.span for band in self._classes(self._bands)]
        return _around(spans) if self.projection.period_s > DAY_S else Range(0, self.projection.period_s)

    @cached_property
    def _window(self) -> Range:
        """A few periods, in which the run has a train."""
        period_s = self.projection.period_s
        if period_s > DAY_S:
            return self._period
        starts = (self._bands[self.run.id][0].span.low + self.run.shift_s(n) for n in self.run.repetitions)
        start_s = min(starts, key=lambda time_s: abs(time_s - _MORNING_S)) // period_s * period_s
        return Range(start_s, min(start_s + _PERIODS_SHOWN * period_s, WHOLE_DAY.high))

    def _classes(self, bands: dict[str, list[Band]], *, counted: bool = True) -> Iterator[Band]:
        classes, runs = self.projection.classes, self.projection.day.events.runs
        for index, shift_s, size in each_row((classes.run, classes.shift, classes.size)):
            label = f"{runs[index].id} × {size}" if counted else None
            for band in bands.get(runs[index].id, ()):
                yield from folded(band.shifted(shift_s, label), self.projection.period_s)

    def _band_figure(self, bands: list[Band], window: Range) -> Json:
        bands = [band for band in bands if band.span.low <= window.high and band.span.high >= window.low]
        own = [band for band in bands if band.early.run == self.run.id]
        others = [band for band in bands if band.early.run != self.run.id]
        # The more there are on top of each other, the paler.
        depth = sum(band.late.points[0].time_s - band.span.low for band in others) / (window.high - window.low)
        pale = _areas(others, min(0.13, 0.45 / max(depth, 1)))
        edges = [edge for band in others for edge in (band.early, band.late)]
        faint = [trace | {"opacity": 0.4} for trace in path_traces(map(_thin, edges), layer="edges")]
        return _figure(self.corridor, window, [band.early for band in own], [*pale, *faint, *_areas(own, 0.32)])

    def _with_periods(self, figure: Json) -> Json:
        """Dotted lines where the day is cut."""
        period_s, line = self.projection.period_s, {"color": "#808896", "width": 1.5, "dash": "dot"}
        figure["layout"]["shapes"] += [
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": cut_s / 60, "y1": cut_s / 60, "line": line}
            for cut_s in range(0, WHOLE_DAY.high, period_s)
            if abs(cut_s - self._window.low) <= 50 * period_s
        ]
        return figure


def _slot_bands(day: DaySurvey, runs: Iterable[str], corridor: Corridor) -> dict[str, list[Band]]:
    earliest, latest = map(day.events.by_run, day.slots)
    return bands_of(day.events.scenario, list(runs), earliest, latest, corridor)


def _areas(bands: Iterable[Band], opacity: float, color: str | None = None) -> list[Json]:
    """One trace for each colour, which is by default that of the band's line."""
    outlines = defaultdict(list)
    for band in bands:
        outlines[color or band.early.pen.color].append(band.outline)
    return [
        area_trace(own, swapped=False, layer="slots", color=f"rgba{(*bytes.fromhex(hex_color[1:]), round(opacity, 3))}")
        for hex_color, own in outlines.items()
    ]


def _thin(path: TrainPath) -> TrainPath:
    return replace(path, line="", pen=Pen(path.pen.color, 0.6))


def _around(spans: Iterable[Range]) -> Range:
    starts, ends = zip(*spans, strict=True)
    margin_s = max((max(ends) - min(starts)) // 14, 60)
    return Range(min(starts) - margin_s, max(ends) + margin_s)


def _figure(corridor: Corridor, window: Range, paths: Iterable[TrainPath], beneath: Iterable[Json]) -> Json:
    diagram = Diagram(corridor=corridor, day=Day(""), window=window, paths=tuple(paths), closures=())
    figure = diagram_figure(diagram, view=window, beneath=beneath)
    figure["layout"]["dragmode"] = False
    return figure
