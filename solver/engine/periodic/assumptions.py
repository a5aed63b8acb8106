"""The two assumptions under which the periodic problem is the same as the day's, and where they fail."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.engine.columns import Ints, distinct, ints, select
from solver.engine.periodic.day import DaySurvey, Shifts
from solver.model.runs import stop_of_event
from solver.text import periodic as words
from solver.text.message import paragraph
from solver.text.names import event_name, link_name


@dataclass(frozen=True, kw_only=True)
class Failure:
    """One place where an assumption fails. `time_s` is a time of the day; `nodes` are in running order."""

    runs: tuple[str, ...]
    nodes: tuple[str, ...]
    time_s: int
    reason: str


def places(number: int) -> str:
    return "1 place" if number == 1 else f"{number:,} places"


def reaches(day: DaySurvey) -> Ints:
    """The wider slot plus the range: for the step that ends with each event, and then for each link."""
    events, width = day.events, day.slots.latest - day.slots.earliest
    of_steps = np.where(np.diff(events.run_of, prepend=-1) == 0, np.maximum(np.roll(width, 1), width), 0)
    of_links = ints(max(width[arc.tail], width[arc.head]) + arc.high - arc.low for arc in events.arcs)
    of_links *= ints(not events.may_lapse(arc) for arc in events.arcs)
    return np.concatenate((of_steps + events.step_high - events.step_low, of_links))


@dataclass(frozen=True)
class Assumptions:
    day: DaySurvey
    period_s: int

    @property
    def hold(self) -> bool:
        return not len(self.too_wide) and not len(self.mixed.stretch)

    @cached_property
    def too_wide(self) -> Ints:
        """Against Assumption 1: the steps and links that reach T together with a slot, the widest first."""
        reach = reaches(self.day)
        failing = np.flatnonzero(reach >= self.period_s)
        return failing[np.argsort(-reach[failing], kind="stable")]

    @cached_property
    def mixed(self) -> Shifts:
        """Against Assumption 2: one real shift for each headway that also binds at a possible shift that is not."""
        _, _, lowest, highest = self.day.stretches
        real, period_s = self.day.real_both_ways, self.period_s
        row = np.flatnonzero((highest - lowest >= period_s)[real.stretch])
        example, group = distinct(real.stretch[row], real.shift[row] % period_s)
        stretch, shift = found = select(real, row[example])
        possible = (highest[stretch] - shift) // period_s + (shift - lowest[stretch]) // period_s + 1
        is_mirrored = row[example] >= len(self.day.real.stretch)
        return select(found, (possible > np.bincount(group, minlength=len(example))) & ~is_mirrored)

    def failures_of_first(self) -> Iterator[Failure]:
        return map(self._too_wide, self.too_wide.tolist())

    def failures_of_second(self) -> Iterator[Failure]:
        return map(self._mixed, *(column.tolist() for column in self.mixed))

    def shifts_like(self, stretch: int, shift: int) -> list[int]:
        """The possible shifts that lie a multiple of T from this one, the nearest first."""
        lowest, highest = (int(ends[stretch]) for ends in self.day.stretches[2:])
        alike = range(lowest + (shift - lowest) % self.period_s, highest + 1, self.period_s)
        return sorted(alike, key=lambda other: abs(other - shift))

    def false_shifts(self, stretch: int, shift: int) -> Iterator[int]:
        real = self.day.real_both_ways
        known = set(real.shift[real.stretch == stretch].tolist())
        return (other for other in self.shifts_like(stretch, shift) if other not in known)

    def _too_wide(self, arc: int) -> Failure:
        events, (earliest, latest) = self.day.events, self.day.slots
        scenario = events.scenario
        if arc < len(events):
            ends, span = (arc - 1, arc), int(events.step_high[arc] - events.step_low[arc])
            before, after = (scenario.nodes[self._node(end)].name for end in ends)
            name: str = words.TRIP(origin=before, destination=after) if arc % 2 else words.DWELL(station=after)
        else:
            tail, head, low, high, link, _ = events.arcs[arc - len(events)]
            ends, span, name = (tail, head), high - low, link_name(scenario, link)
        event = max(ends, key=lambda end: latest[end] - earliest[end])
        start, end = int(earliest[event]), int(latest[event])
        slot = words.WIDE_SLOT(
            event=event_name(scenario, *events.locate(event)), width=end - start, start=start, end=end
        )
        need = (
            words.ABOVE_SLOT_AND_RANGE(step=name, span=span, total=end - start + span) if span else words.ABOVE_SLOT()
        )
        nodes = tuple(dict.fromkeys(map(self._node, ends)))
        return Failure(runs=self._runs(*ends), nodes=nodes, time_s=start, reason=paragraph(slot, need))

    def _mixed(self, stretch: int, shift: int) -> Failure:
        day = self.day
        legs = day.legs_of(ints([stretch]))
        a, b = int(legs.a[0]), int(legs.b[0])
        runs, nodes = self._runs(a, b), tuple(map(self._node, (a, *(legs.a + 1).tolist())))
        (earliest, latest), false_shift = day.slots, next(self.false_shifts(stretch, shift))
        time_s = int(min(max(earliest[a], earliest[b] + shift), latest[a + 1])) + day.first_meeting(stretch, shift)
        start, end = (day.events.scenario.nodes[node].name for node in (nodes[0], nodes[-1]))
        facts = {"run": runs[0], "other": runs[-1], "start": start, "end": end, "time": time_s}
        meet = words.RUNS_MEET if len(runs) > 1 else words.TRAINS_MEET
        if len(runs) == 1 and false_shift == 0:
            loss = words.CLEAR_OF_ITSELF
        else:
            loss = words.CLEAR_OF_LATER if false_shift > shift else words.CLEAR_OF_EARLIER
        reason = paragraph(meet.filled_from(**facts), loss.filled_from(gap=abs(false_shift - shift), **facts))
        return Failure(runs=runs, nodes=nodes, time_s=time_s, reason=reason)

    def _node(self, event: int) -> str:
        run, own = self.day.events.locate(event)
        return run.stops[stop_of_event(own)].node

    def _runs(self, *events: int) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.day.events.locate(event)[0].id for event in events))
