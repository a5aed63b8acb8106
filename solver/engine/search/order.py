"""Reads from a timetable which train goes first, and which stay follows which on a station's tracks."""

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, select, stacked, true_of_all
from solver.engine.projection.encounters import Precedences, precedences
from solver.engine.projection.problem import Problem


def kept_orders(problem: Problem, times_of_a: Ints, times_of_b: Ints) -> tuple[Flags, Flags]:
    """For each chain of encounters, whether a leads safely, and whether b does. Each may have its own timetable."""
    chain, kept = problem.encounters.chain, []
    for may_lead, a_first in zip(problem.orders, (True, False), strict=True):
        tail, head, gap, row = precedences(problem.encounters, a_first=a_first)
        ahead, behind = (times_of_a, times_of_b) if a_first else (times_of_b, times_of_a)
        kept.append(may_lead & true_of_all(behind[head] - ahead[tail] >= gap, chain[row], len(may_lead)))
    return kept[0], kept[1]


def section_sequence(problem: Problem, times: Ints) -> Precedences:
    """What keeps every two trains in the order that they have."""
    a_leads = kept_orders(problem, times, times)[0][problem.encounters.chain]
    leading, following = (problem.open_precedences(a_first=a_first) for a_first in (True, False))
    return stacked([select(leading, a_leads[leading.row]), select(following, ~a_leads[following.row])])


def track_sequence(problem: Problem, times: Ints) -> Precedences:
    """What keeps the stays on a station's tracks in the order that they have."""
    begin, begin_shift, end, end_shift, *_ = problem.crowds
    coming, going = _taking_turns(problem, times)
    return Precedences(end[going], begin[coming], end_shift[going] - begin_shift[coming], coming)


def without_track(problem: Problem, times: Ints) -> Flags:
    """The stays that find every track taken, and for each the one that should have left by then."""
    begins, ends = _taking_turns(problem, times)
    crowds = problem.crowds
    is_early = (times[crowds.begin] + crowds.begin_shift)[begins] < (times[crowds.end] + crowds.end_shift)[ends]
    return np.isin(np.arange(len(crowds.crowd)), np.append(begins[is_early], ends[is_early]))


def _taking_turns(problem: Problem, times: Ints) -> tuple[Ints, Ints]:
    """With k tracks, each coming waits for the going k places before it. All do just if no station is overfull."""
    begin, begin_shift, end, end_shift, tracks, crowd = problem.crowds
    begins, ends = np.lexsort((times[begin] + begin_shift, crowd)), np.lexsort((times[end] + end_shift, crowd))
    place = np.flatnonzero(np.arange(len(crowd)) - offsets(np.bincount(crowd))[crowd] >= tracks)
    return begins[place], ends[place - tracks[place]]
