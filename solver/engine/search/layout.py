"""A problem laid out for the compiled search: everything that bears on one run stands together.

Times are *delays*: ticks behind the run's fastest path from its earliest start. A trip or dwell then adds between 0 and
its `slack`, and a run's excess is its last delay minus its first. One more event, *midnight*, has the delay 0 for ever.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints, offsets, select
from solver.engine.projection.problem import Problem

Records = NDArray[Any]

FAR = 10**8
"""Beyond any delay: a limit that far away never binds, or can never be met."""


def record(kind: type, *names: str) -> np.dtype[Any]:
    return np.dtype([(name, kind) for name in names])


EVENT = record(np.int32, "run", "low", "high", "slack")
RIVAL = record(np.int32, "run", "at_start", "at_end", "start_by", "end_by", "start_from", "end_from", "reach")
"""Another run on one of this run's steps. Go first: start by the delay of its event `at_start` plus `start_by`, and end
by that of `at_end` plus `end_by`. Or follow, likewise from `start_from` and `end_from`.

With a `reach` of 1 the limits are meant for the events just before and just after the step. Delays never fall along a
run, so the step's own events must keep them too, and the search for a path looks only at those."""
PULL = record(np.int64, "other", "low", "high", "best", "weight")
"""A link or wish on an event. Its delay minus that of the event `other` lies from `low` to `high`, and each tick away
from `best` costs `weight`."""
STAY = record(np.int32, "begin", "begin_shift", "end", "end_shift", "shortest", "tracks", "crowd_start", "crowd_end")


class Layout(NamedTuple):
    """Each `…_start` says where the rows of an event or run begin in its table. A step goes by its first event."""

    first: Ints
    weight: Ints
    events: Records
    rival_start: Ints
    rivals: Records
    pull_start: Ints
    pulls: Records
    stays: Records
    own_stay_start: Ints
    own_stays: Ints
    needs_recheck: Flags
    """Whether a run has rules that the search for its path does not fully see, such as those with its own trains."""
    total_weight: Ints
    """What is at total_weight for a run in each tick: its weight, and that of its connections and wishes."""
    neighbour_start: Ints
    neighbours: Ints
    """The runs that each run can get in the way of, or is linked to."""


def fastest_times(problem: Problem) -> Ints:
    """The time of each event at the delay 0."""
    start = problem.first[:-1][problem.run_of]
    times: Ints = problem.earliest[start] + problem.least_elapsed - problem.least_elapsed[start]
    return times


def lay_out(problem: Problem) -> Layout:
    base = np.append(fastest_times(problem), 0)
    events = records(
        EVENT,
        run=np.append(problem.run_of, problem.run_count),
        low=np.append(problem.earliest, 0) - base,
        high=np.append(problem.latest, 0) - base,
        slack=np.append(problem.step_high - problem.step_low, 0),
    )
    step, rivals = _rivals(problem, base)
    rivals["run"] = events["run"][rivals["at_start"]]
    stays, stay_step, own_stays = _stays(problem, base)
    pulled, pulls = _pulls(problem, base)
    run_of = events["run"]
    needs_recheck = np.zeros(problem.run_count, bool)
    for one, other in ((step, rivals["at_start"]), (pulled, pulls["other"])):
        needs_recheck[run_of[one][run_of[one] == run_of[other]]] = True
    needs_recheck[run_of[step[rivals["reach"] > 0][_can_tie(problem, step, rivals)]]] = True
    seats = np.sort(run_of[stay_step] * np.int64(len(stays)) + stays["crowd_start"][own_stays])
    needs_recheck[seats[1:][np.diff(seats) == 0] // max(len(stays), 1)] = True
    total_weight = problem.run_weight.copy()
    np.add.at(total_weight, run_of[pulled], pulls["weight"])
    return Layout(
        problem.first,
        problem.run_weight,
        events,
        *grouped(step, rivals, len(base)),
        *grouped(pulled, pulls, len(base)),
        stays,
        *grouped(stay_step, own_stays, len(base)),
        needs_recheck,
        np.where(total_weight, total_weight, total_weight[total_weight > 0].min(initial=total_weight.max(initial=1))),
        *problem.neighbours,
    )


def records(kind: np.dtype[Any], **columns: Any) -> Records:
    table = np.zeros(np.broadcast(*columns.values()).size, kind)
    for name, column in columns.items():
        table[name] = column
    return table


def grouped(key: Ints, rows: Records, keys: int) -> tuple[Ints, Records]:
    return offsets(np.bincount(key, minlength=keys)), rows[np.argsort(key, kind="stable")]


def _rivals(problem: Problem, base: Ints) -> tuple[Ints, Records]:
    """Each encounter from both sides, each closure, and the steps that they bear on."""
    steps, tables = [], []

    def add(
        step: Ints,
        at_start: Ints,
        at_end: Ints,
        start_by: Any,
        end_by: Any,
        start_from: Any,
        end_from: Any,
        reach: int = 0,
    ) -> None:
        start, end = base[at_start] - base[step - reach], base[at_end] - base[step + 1 + reach]
        limits = {"start_by": start + start_by, "end_by": end + end_by}
        limits |= {"start_from": start + start_from, "end_from": end + end_from}
        steps.append(step)
        tables.append(records(RIVAL, at_start=at_start, at_end=at_end, reach=reach, **limits))

    a, b, shift, opposing, margin, chain = encounters = problem.encounters
    a_may_lead, b_may_lead = select(problem.orders, chain)
    for mine, theirs, gap, may_lead, may_follow in (
        (a, b, shift, a_may_lead, b_may_lead),
        (b, a, -shift, b_may_lead, a_may_lead),
    ):
        start_by = np.where(may_lead, np.where(opposing, FAR, gap - margin), -FAR)
        end_from = np.where(may_follow, np.where(opposing, -FAR, gap + margin), FAR)
        add(mine, theirs + opposing, theirs + ~opposing, start_by, gap - margin, gap + margin, end_from)

    # Where there is no loop, the dwell between two legs of a chain must not swap the order either.
    goes_on = np.append(np.diff(chain) == 0, False) & a_may_lead & b_may_lead & problem.no_loop[a + 1]
    a, b, shift, *_ = select(encounters, goes_on & ~opposing)
    for mine, theirs, gap in ((a + 1, b + 1, shift), (b + 1, a + 1, -shift)):
        add(mine, theirs, theirs + 1, gap, gap, gap, gap)
    a, b, shift, *_ = select(encounters, goes_on & opposing)
    for mine, theirs, gap in ((a + 1, b - 1, shift), (b - 1, a + 1, -shift)):
        add(mine, theirs + 2, theirs - 1, FAR, gap, gap, -FAR, reach=1)

    leg, start, end = problem.blocks
    midnight = np.full(len(leg), len(base) - 1)
    add(leg, midnight, midnight, FAR, start, end, -FAR)
    return np.concatenate(steps), np.concatenate(tables)


def _can_tie(problem: Problem, step: Ints, rivals: Records) -> Flags:
    """For the rivals that reach beyond a dwell: whether both trains may take no time on the section before or after."""
    dwell, rivals, trip = step[rivals["reach"] > 0], rivals[rivals["reach"] > 0], problem.step_low
    before, after = trip[dwell] + trip[rivals["at_start"]], trip[dwell + 2] + trip[rivals["at_end"] + 1]
    return np.asarray((before == 0) | (after == 0))


def _pulls(problem: Problem, base: Ints) -> tuple[Ints, Records]:
    (tail, head, low, high, weight), wishes = problem.links, problem.wishes
    low, high = low + base[tail] - base[head], high + base[tail] - base[head]
    wanted = wishes.time - base[wishes.event]
    tables = (
        records(PULL, other=tail, low=low, high=high, best=low, weight=weight),
        records(PULL, other=head, low=-high, high=-low, best=-low, weight=weight),
        records(PULL, other=len(base) - 1, low=-FAR, high=FAR, best=wanted, weight=wishes.weight),
    )
    return np.concatenate((head, tail, wishes.event)), np.concatenate(tables)


def _stays(problem: Problem, base: Ints) -> tuple[Records, Ints, Ints]:
    """All stays; and for each event that begins a stay, or ends one that another event began, that event and stay."""
    begin, begin_shift, end, end_shift, tracks, crowd = problem.crowds
    bounds = offsets(np.bincount(crowd))
    least_gap = problem.least_gap(begin, end)
    turns = {(tail, head): low for tail, head, low in zip(*(c.tolist() for c in problem.links[:3]), strict=True)}
    for row in np.flatnonzero(problem.run_of[begin] != problem.run_of[end]).tolist():
        least_gap[row] = max(least_gap[row], turns.get((begin[row], end[row]), -FAR))
    stays = records(
        STAY,
        begin=begin,
        begin_shift=begin_shift + base[begin],
        end=end,
        end_shift=end_shift + base[end],
        shortest=least_gap + end_shift - begin_shift,
        tracks=tracks,
        crowd_start=bounds[crowd],
        crowd_end=bounds[crowd + 1],
    )
    is_turnaround = (end != begin) & ((end != begin + 1) | (problem.run_of[begin] != problem.run_of[end]))
    rows = np.arange(len(begin))
    return stays, np.concatenate((begin, end[is_turnaround])), np.concatenate((rows, rows[is_turnaround]))
