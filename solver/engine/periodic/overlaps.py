"""Algorithm 1's three cases on some sections, counted and with an example of each, to show a planner."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from solver.engine.columns import Flags, Ints, distinct, each_row, ints, select, spread
from solver.engine.periodic.assumptions import Assumptions
from solver.engine.periodic.day import DaySurvey, Shifts, possible_shifts
from solver.engine.periodic.projection import Projection
from solver.engine.projection.encounters import Encounters, Meetings, in_chains, overlaps, windows
from solver.engine.projection.legs import describe_legs
from solver.model.runs import Run, stop_of_event


@dataclass(frozen=True, kw_only=True)
class Overlap:
    """One train of `run` on a stretch, and the trains of `other` that the period folds onto it.

    Shifts count from each run's first repetition. A false one is that of no train that it could meet.
    """

    run: Run
    other: Run
    nodes: tuple[str, ...]
    shift_s: int
    real: tuple[int, ...] = ()
    false: tuple[int, ...] = ()

    def folded_by_s(self, period_s: int) -> int | None:
        """How much later the first false train really runs. None if it is only folded here across midnight."""
        moves = (self.other.shift_s(n) - false for false in self.false[:1] for n in self.other.repetitions)
        return min((move_s for move_s in moves if move_s % period_s == 0), key=abs, default=None)


@dataclass(frozen=True)
class Case:
    count: int
    example: Overlap | None = None


def real_overlap(assumptions: Assumptions, stretch: int, shift: int) -> Overlap:
    day = assumptions.day
    own = day.first_meeting(stretch, shift)
    false = set(assumptions.false_shifts(stretch, shift))
    alike = assumptions.shifts_like(stretch, shift)
    real, unreal = (tuple(own + each for each in alike if (each in false) is wanted) for wanted in (False, True))
    return _overlap(day, day.legs_of(ints([stretch])), own, real, unreal)


def real_cases(assumptions: Assumptions, sections: Collection[str], run: str) -> tuple[Case, Case]:
    """Where a headway loses nothing, and where it breaks Assumption 2. Examples are of `run`, if it has any."""
    day, period_s = assumptions.day, assumptions.period_s
    is_here = np.bincount(day.legs.chain[_on(day, sections)[day.legs.a]], minlength=len(day.stretches.start)) > 0
    folded = select(day.real, distinct(day.real.stretch, day.real.shift % period_s)[0])
    mixed = assumptions.mixed
    keys, mixed_keys = (each.stretch * period_s + each.shift % period_s for each in (folded, mixed))
    is_mixed = np.isin(keys, mixed_keys)

    def case(shifts: Shifts) -> Case:
        stretch, shift = select(shifts, is_here[shifts.stretch])
        if not len(stretch):
            return Case(0)
        start, _, lowest, highest = select(day.stretches, stretch)
        best = _clearest(day, run, Meetings(day.legs.a[start], day.legs.b[start], shift), lowest, highest)
        return Case(len(stretch), real_overlap(assumptions, int(stretch[best]), int(shift[best])))

    return case(select(folded, ~is_mixed)), case(mixed)


def false_case(projection: Projection, sections: Collection[str], run: str) -> Case:
    """Where slots overlap on the period and never in the day. The projection itself never needs to find these."""
    day, period_s = projection.day, projection.period_s
    chains = in_chains(describe_legs(day.events), _folded_meetings(projection, sections))
    lowest, highest = possible_shifts(day.problem, replace(chains, shift=np.zeros_like(chains.shift)))
    heads = select(Meetings(chains.a, chains.b, chains.shift), chains.first_rows)
    real = day.real_both_ways
    start = day.stretches.start[real.stretch]
    known = set(each_row((day.legs.a[start], day.legs.b[start], real.shift % period_s)))
    is_false = np.array([key not in known for key in each_row((heads.a, heads.b, heads.shift % period_s))], bool)
    is_other_train = (heads.shift != 0) | (day.events.run_of[heads.a] != day.events.run_of[heads.b])
    rows = np.flatnonzero(is_false & is_other_train & (lowest <= heads.shift) & (heads.shift <= highest))
    if not len(rows):
        return Case(0)
    best = rows[_clearest(day, run, select(heads, rows), lowest[rows], highest[rows])]
    shift, legs = int(heads.shift[best]), chains.take(chains.chain == best)
    one, other = (day.events.locate(int(leg))[0] for leg in (legs.a[0], legs.b[0]))
    theirs = {other.shift_s(n) % period_s for n in other.repetitions}
    own = next(own for own in map(one.shift_s, one.repetitions) if (own + shift) % period_s in theirs)
    count = len(distinct(heads.a[rows], heads.b[rows], heads.shift[rows] % period_s)[0])
    return Case(count, _overlap(day, legs, own, (), (own + shift,)))


def _folded_meetings(projection: Projection, sections: Collection[str]) -> Meetings:
    day, classes, period_s = projection.day, projection.classes, projection.period_s
    legs = describe_legs(day.events)
    owner, position = spread(np.diff(classes.first) // 2)
    leg = day.events.first[classes.run[owner]] + 2 * position
    is_here = _on(day, sections)[leg]
    leg, shift = leg[is_here], classes.shift[owner[is_here]]
    start, end = windows(legs, day.slots, leg)
    shift -= (start + shift) // period_s * period_s
    # A window that runs over the period's end comes in again at its start.
    row, turn = spread((end + shift) // period_s + 1)
    leg, shift = leg[row], shift[row] - turn * period_s
    lane = legs.section[leg] * len(day.events.scenario.nodes) + legs.node[leg] * ~legs.single_track[leg]
    none = np.empty(0, np.int64)
    i, j = map(np.concatenate, zip((none, none), *overlaps(lane, start[row] + shift, end[row] + shift), strict=True))
    return Meetings(leg[i], leg[j], shift[j] - shift[i])


def _on(day: DaySurvey, sections: Collection[str]) -> Flags:
    return np.array([stop.section in sections for run in day.events.runs for stop in run.stops[1:]], bool).repeat(2)


def _clearest(day: DaySurvey, run: str, meetings: Meetings, lowest: Ints, highest: Ints) -> int:
    """The best meeting to draw: of `run` and another run, with slots that overlap only in part."""
    run_a, run_b, index = day.events.run_of[meetings.a], day.events.run_of[meetings.b], day.events.run_index[run]
    depth = np.minimum(meetings.shift - lowest, highest - meetings.shift) / (highest - lowest + 1)
    return int(np.lexsort((abs(depth - 0.3), run_a == run_b, (run_a != index) & (run_b != index)))[0])


def _overlap(day: DaySurvey, legs: Encounters, shift_s: int, real: tuple[int, ...], false: tuple[int, ...]) -> Overlap:
    (run, event), (other, _) = day.events.locate(int(legs.a[0])), day.events.locate(int(legs.b[0]))
    nodes = tuple(stop.node for stop in run.stops[stop_of_event(event) :][: len(legs.a) + 1])
    return Overlap(run=run, other=other, nodes=nodes, shift_s=shift_s, real=real, false=false)
