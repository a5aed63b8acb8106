"""Lays sections under the trains, such that the published times keep rule 1 on every one of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.formats.inference.published import Series, TimedCall
from solver.formats.inference.traffic import FAR_S, NO_TRAFFIC, Seconds, Traffic, headways, least_gap, traffic_of
from solver.formats.reading import ImportReport, UniqueNames
from solver.model.days import share_a_day
from solver.text.message import phrase

_SHARED_S = 30
"""Trains that follow each other more closely cannot be on one track."""
_STEP_S = 12
_STEPS = 15
"""An estimated time is tried at this many steps either way."""
_CLASH_COST, _CLOSE_COST = 10_000, 100


@dataclass(kw_only=True, eq=False)
class InferredSection:
    """A section in the making. `traffic` is keyed by the node at which trains enter."""

    id: str
    a: str
    b: str
    mode: str
    traffic: dict[str, Traffic]
    legs: list[tuple[Series, int]] = field(default_factory=list)
    """The runs on it, each with the stop to which it leads them."""
    asked_s: int = FAR_S
    kept_s: int = FAR_S
    """The least headway between the published trains, where that is less than they ask for."""
    km: float | None = None
    crossing_s: int | None = None
    """Set on single track."""

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.a, self.b))

    @property
    def headway_s(self) -> int:
        return min(self.asked_s, self.kept_s)


def precedence(series: Series) -> tuple[bool, int]:
    """Runs whose times are all given choose their sections first, and then those with the most trains."""
    trains = (
        sum(len(series.days(n)) for n in series.numbers)
        if series.service.days.calendar.is_dated
        else len(series.numbers)
    )
    return any(visit.estimated for visit in series.visits), -trains


def lay_tracks(series: Sequence[Series], report: ImportReport) -> list[InferredSection]:
    """A run takes the first section on which it meets no other train, and else gets a parallel one."""
    layout = _Layout()
    for one in sorted(series, key=precedence):
        given = [index for index, visit in enumerate(one.visits) if not visit.estimated]
        for start, end in pairwise(given):
            if end > start + 1:
                one.visits[start : end + 1] = layout.threaded(one, one.visits[start : end + 1])
            for stop in range(start + 1, end + 1):
                layout.place(one, stop)
    for parallel in layout.tracks.values():
        for track in parallel:
            if track is not parallel[0]:
                report.inferred(
                    phrase("Parallel sections, where published trains overtake or run side by side"), track.id
                )
            if track.kept_s < track.asked_s:
                report.inferred(phrase("Sections whose headway is cut to what the published times keep"), track.id)
    return sorted((track for parallel in layout.tracks.values() for track in parallel), key=lambda track: track.id)


class _Layout:
    def __init__(self) -> None:
        self.tracks: dict[tuple[str, frozenset[str]], list[InferredSection]] = defaultdict(list)
        self.unique = UniqueNames()

    def parallel(self, series: Series, start: TimedCall, end: TimedCall) -> list[InferredSection]:
        return self.tracks[series.service.mode, frozenset((start.node, end.node))]

    def place(self, series: Series, stop: int) -> None:
        start, end = series.visits[stop - 1 : stop + 1]
        ours, parallel = traffic_of(series, start.departure_s, end.arrival_s), self.parallel(series, start, end)
        for track in parallel:
            if (gap_s := least_gap(ours, track.traffic[start.node], max(series.headway_s, _SHARED_S))) >= _SHARED_S:
                break
        else:
            a, b = sorted((start.node, end.node))
            traffic = dict.fromkeys((a, b), NO_TRAFFIC)
            track, gap_s = (
                InferredSection(id=self.unique(f"{a}–{b}"), a=a, b=b, mode=series.service.mode, traffic=traffic),
                FAR_S,
            )
            parallel.append(track)
        track.traffic[start.node] = track.traffic[start.node].joined(ours)
        track.kept_s = min(track.kept_s, gap_s, series.every_s or FAR_S)
        track.asked_s = min(track.asked_s, series.headway_s)
        track.legs.append((series, stop))

    def threaded(self, series: Series, visits: list[TimedCall]) -> list[TimedCall]:
        """Moves the estimated times between two given ones, so that the train overtakes in stations if it can."""
        even = [visits[0].departure_s, *(visit.arrival_s for visit in visits[1:])]
        legs = list(pairwise(visits))
        if all(self._is_clear(series, start, end) for start, end in legs):
            return visits
        offsets = _STEP_S * np.arange(-_STEPS, _STEPS + 1)
        options = [np.array(even[:1]), *(time_s + offsets for time_s in even[1:-1]), np.array(even[-1:])]
        costs, choices = np.zeros(1), []
        for (start, end), (enters, leaves) in zip(legs, pairwise(options), strict=True):
            total = costs[:, None] + self._costs(series, start, end, enters, leaves)
            costs = total.min(axis=0)
            choices.append(total.argmin(axis=0))
        chosen = 0
        for index in range(len(visits) - 2, 0, -1):
            chosen = choices[index][chosen]
            time_s = int(options[index][chosen])
            visits[index] = visits[index]._replace(arrival_s=time_s, departure_s=time_s)
        return visits

    def _is_clear(self, series: Series, start: TimedCall, end: TimedCall) -> bool:
        ours, parallel = traffic_of(series, start.departure_s, end.arrival_s), self.parallel(series, start, end)
        gaps = (least_gap(ours, track.traffic[start.node], series.headway_s) for track in parallel)
        return not parallel or series.headway_s in gaps

    def _costs(
        self, series: Series, start: TimedCall, end: TimedCall, enters: Seconds, leaves: Seconds
    ) -> NDArray[np.float64]:
        """For each pair of times at which to enter and leave: how near other trains come, and how odd the speed is."""
        even_s = end.arrival_s - start.departure_s
        ours, parallel = traffic_of(series, start.departure_s, end.arrival_s), self.parallel(series, start, end)
        later_in, later_out = (enters - start.departure_s)[:, None, None], (leaves - end.arrival_s)[None, :, None]
        gaps = np.full((len(enters), len(leaves)), -FAR_S if parallel else FAR_S)
        for track in parallel:
            theirs = track.traffic[start.node]
            ins, outs = ours.enter[:, None] - theirs.enter, ours.leave[:, None] - theirs.leave
            near = headways(ins, outs) < series.headway_s + _STEP_S * _STEPS
            one, other = np.nonzero(near)
            near[one, other] = share_a_day(ours.days[one], theirs.days[other])
            ins, outs = np.unique(np.stack((ins[near], outs[near])), axis=1)
            gaps = np.maximum(gaps, headways(ins + later_in, outs + later_out).min(axis=2, initial=FAR_S))
        trips_s = leaves - enters[:, None]
        closeness = np.clip(1 - gaps / series.headway_s, 0, 1)
        costs = _CLASH_COST * (gaps < _SHARED_S) + _CLOSE_COST * closeness + (trips_s - even_s) ** 2 / (even_s + 60)
        return np.where(trips_s >= 0.7 * even_s, costs, np.inf)
