"""One move of the search: lift some runs out, put them back one by one, and keep the outcome or undo it.

A run that finds no cheap path may push others aside by a few ticks. Those are lifted in turn, and look for a path
near their old one. So a whole row of trains can shuffle up to let one through, which lifting alone seldom achieves.
Two runs that mirror each other are lifted together, and put back one right after the other.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.compiled import helper_kernel, inlined
from solver.engine.search import seating
from solver.engine.search.layout import Layout
from solver.engine.search.opposites import NO_OPPOSITE
from solver.engine.search.place import NO_PATH, find_path
from solver.engine.search.placement import LOGGED, OBSTACLES, PLATFORM_COST, Placement, Scratch
from solver.engine.search.records import FAR
from solver.engine.search.rules import NOBODY, cost_of, first_clash

_PUSH_CHANCE = 0.8
"""The chance that a move begins by pushing, and not by lifting several runs."""
_MOST_RUINED, _MOST_PUSHED = 6, 24
_LEEWAY = 0.35
"""How far a run may push others at most, as a share of its own slot; more for one that has no place at all."""
_LEEWAY_TO_FIT_IN = 1.4
_YIELD_CHANCE = 0.8
"""The chance that one of its neighbours gives way."""
_DRIFT = 0.5
"""How far from its old path a run may aim, as a share of its slot."""
_DRIFT_CHANCE = 0.7
_NEAR_CHANCE = 0.5
"""The chance that the next run to lift is one that is close now, and not just any neighbour."""
_STEPS_LOOKED_AT = 4
_MOST_PATHS = 5
"""That are tried for one run, each clear of what kept its trains from a platform on the ones before."""
_INSIST_CHANCE = 0.3
"""The chance that the centre of a move seeks times at which a wanted platform is free."""
_PUSH_OFF_CHANCE = 0.5
"""The chance that a run which pushes lifts the one on its platform, and does not go round it."""
_COUNT, _CHANGE = 0, 1


class Move(NamedTuple):
    lifted: Ints
    is_lifted: Flags
    was_placed: Flags
    former_delay: Ints
    tally: Ints
    """The runs lifted so far, and the change in cost."""
    price: Ints
    """What it costs to leave each run out."""


def new_move(layout: Layout) -> Move:
    runs = len(layout.weight)
    return Move(
        lifted=np.empty(runs, np.int64),
        is_lifted=np.zeros(runs, bool),
        was_placed=np.zeros(runs, bool),
        former_delay=np.empty(len(layout.events), np.int64),
        tally=np.zeros(2, np.int64),
        price=np.zeros(runs, np.int64),
    )


@helper_kernel
def try_move(layout: Layout, placement: Placement, scratch: Scratch, move: Move, centre: int, allowance: int) -> int:
    """Returns the change in cost, at most `allowance`. Only for a centre that is not placed may others be left out."""
    may_leave_out, is_pushing = not placement.is_placed[centre], np.random.random() < _PUSH_CHANCE
    move.tally[:] = 0
    scratch.counts[LOGGED] = 0
    _lift(layout, placement, move, centre)
    if not is_pushing:
        _ruin(layout, placement, move, 1 if may_leave_out else 0)
    ruined, force = move.tally[_COUNT], (_LEEWAY_TO_FIT_IN if may_leave_out else _LEEWAY) * np.random.random() ** 2
    done = 0
    while done < move.tally[_COUNT] and move.tally[_CHANGE] <= allowance:
        run = move.lifted[done]
        slot = layout.events[layout.first[run]].high - layout.events[layout.first[run]].low + 1
        drifts = done < ruined and np.random.random() < _DRIFT_CHANCE
        drift = int(np.random.uniform(-1, 1) * _DRIFT * slot) if drifts else 0
        budget = allowance - move.tally[_CHANGE]
        insists = len(layout.wishes) > 0 and run == centre and not may_leave_out and np.random.random() < _INSIST_CHANCE
        is_placed = False
        if done or not is_pushing:
            is_placed = _place(layout, placement, scratch, move, run, budget, drift, 0, insists)
        if not is_placed and is_pushing and move.tally[_COUNT] < _MOST_PUSHED:
            leeway = 1 + int(force * slot)
            is_placed = _place(layout, placement, scratch, move, run, budget, drift, leeway, insists)
        if not is_placed:
            move.tally[_CHANGE] = move.tally[_CHANGE] + move.price[run] if may_leave_out else NO_PATH
        done += 1
        _put_next(move, layout.opposite[run], done)
    is_kept = move.tally[_CHANGE] <= allowance
    if not is_kept:
        seating.undo(placement, scratch, 0)
    for run in move.lifted[: move.tally[_COUNT]]:
        move.is_lifted[run] = False
        if not is_kept:
            placement.is_placed[run] = move.was_placed[run]
            for event in range(layout.first[run], layout.first[run + 1]):
                placement.delay[event] = move.former_delay[event]
    return int(move.tally[_CHANGE]) if is_kept else 0


@helper_kernel
def _place(
    layout: Layout,
    placement: Placement,
    scratch: Scratch,
    move: Move,
    run: int,
    budget: int,
    drift: int,
    leeway: int,
    insists: bool,
) -> bool:
    """Give a run its times and its platforms. Where a train finds no platform, the run keeps clear of those on one."""
    is_placed = False
    for attempt in range(_MOST_PATHS):
        is_placed = _give_times(layout, placement, scratch, move, run, budget, 0 if attempt else drift, leeway)
        if not is_placed or layout.own_berth_start[run] == layout.own_berth_start[run + 1]:
            break
        is_placed = _give_platforms(layout, placement, scratch, move, run, leeway > 0, insists and not attempt)
        if is_placed:
            break
        move.tally[_CHANGE] -= cost_of(layout, placement, run)
        placement.is_placed[run] = False
    scratch.counts[OBSTACLES] = 0
    return is_placed


@helper_kernel
def _give_platforms(
    layout: Layout, placement: Placement, scratch: Scratch, move: Move, run: int, pushes: bool, insists: bool
) -> bool:
    """If that fails, or the run `insists` on a wish that it has missed, its next path knows more to avoid."""
    mark = scratch.counts[LOGGED]
    while True:
        berth = seating.seat(layout, placement, scratch, run)
        if berth != seating.NONE:
            if seating.note_crowding(layout, scratch, run, berth):
                return False
            platform = seating.any_of(layout.berths[berth].allowed)
        else:
            berth, platform = seating.missed_wish(layout, placement, run) if insists else (berth, berth)
            if berth == seating.NONE:
                move.tally[_CHANGE] += scratch.counts[PLATFORM_COST]
                return True
            seating.undo(placement, scratch, mark)
            insists = False
        if platform == seating.NONE:
            return False
        other = seating.in_the_way(layout, placement, run, berth, platform) if pushes else seating.NONE
        if other == seating.NONE or move.is_lifted[other] or np.random.random() >= _PUSH_OFF_CHANCE:
            seating.keep_clear(layout, placement, scratch, run, berth, platform)
            return False
        _lift(layout, placement, move, other)


@inlined
def _give_times(
    layout: Layout, placement: Placement, scratch: Scratch, move: Move, run: int, budget: int, drift: int, leeway: int
) -> bool:
    """Put a run on its best path, with each neighbour giving way by chance, and lift those that it clashes with."""
    neighbours = layout.neighbours[layout.neighbour_start[run] : layout.neighbour_start[run + 1] if leeway else 0]
    for other in neighbours:
        if not move.is_lifted[other] and np.random.random() < _YIELD_CHANCE:
            scratch.leeway[other] = leeway
            if layout.opposite[other] != NO_OPPOSITE:
                scratch.leeway[layout.opposite[other]] = leeway
    placement.is_placed[run] = find_path(layout, placement, scratch, run, budget, drift)
    for other in neighbours:
        scratch.leeway[other] = 0
        if layout.opposite[other] != NO_OPPOSITE:
            scratch.leeway[layout.opposite[other]] = 0
    if placement.is_placed[run]:
        move.tally[_CHANGE] += cost_of(layout, placement, run)
    while placement.is_placed[run] and (leeway or layout.needs_recheck[run]):
        other = first_clash(layout, placement, scratch, run)
        if other == NOBODY:
            break
        if move.is_lifted[other]:
            move.tally[_CHANGE] -= cost_of(layout, placement, run)
            placement.is_placed[run] = False
        else:
            _lift(layout, placement, move, other)
    return bool(placement.is_placed[run])


@helper_kernel
def _lift(layout: Layout, placement: Placement, move: Move, run: int) -> None:
    _lift_alone(layout, placement, move, run)
    if layout.opposite[run] != NO_OPPOSITE:
        _lift_alone(layout, placement, move, layout.opposite[run])


@inlined
def _put_next(move: Move, run: int, done: int) -> None:
    """If this run still waits to be put back, it goes first."""
    for index in range(done + 1, move.tally[_COUNT] if run != NO_OPPOSITE else 0):
        if move.lifted[index] == run:
            move.lifted[index], move.lifted[done] = move.lifted[done], run


@helper_kernel
def _lift_alone(layout: Layout, placement: Placement, move: Move, run: int) -> None:
    move.lifted[move.tally[_COUNT]] = run
    move.tally[_COUNT] += 1
    move.tally[_CHANGE] -= cost_of(layout, placement, run) if placement.is_placed[run] else move.price[run]
    move.is_lifted[run], move.was_placed[run], placement.is_placed[run] = True, placement.is_placed[run], False
    for event in range(layout.first[run], layout.first[run + 1]):
        move.former_delay[event] = placement.delay[event]


@inlined
def _ruin(layout: Layout, placement: Placement, move: Move, first_shuffled: int) -> None:
    """Lift a few runs that compete or are linked with those lifted, and shuffle the order of putting them back."""
    for _ in range(pick(_MOST_RUINED)):
        run = move.lifted[pick(move.tally[_COUNT])]
        start, end = layout.neighbour_start[run], layout.neighbour_start[run + 1]
        if start < end:
            other = layout.neighbours[start + pick(end - start)]
            if np.random.random() < _NEAR_CHANCE:
                other = _closest(layout, placement, run, other)
            if not move.is_lifted[other]:
                _lift(layout, placement, move, other)
    for last in range(move.tally[_COUNT] - 1, first_shuffled, -1):
        swapped = first_shuffled + pick(last + 1 - first_shuffled)
        move.lifted[last], move.lifted[swapped] = move.lifted[swapped], move.lifted[last]


@inlined
def _closest(layout: Layout, placement: Placement, run: int, closest: int) -> int:
    """The rival that leaves this run least room on a few of its steps, if there is any."""
    least_room = FAR // 2
    for _ in range(_STEPS_LOOKED_AT):
        step = layout.first[run] + pick(layout.first[run + 1] - layout.first[run])
        for index in range(layout.rival_start[step], layout.rival_start[step + 1]):
            rival = layout.rivals[index]
            start, end = (
                placement.delay[step] - placement.delay[rival.at_start],
                placement.delay[step + 1] - placement.delay[rival.at_end],
            )
            room = max(
                min(rival.start_by - start, rival.end_by - end), min(start - rival.start_from, end - rival.end_from)
            )
            if room < least_room and rival.run < len(layout.weight):
                closest, least_room = rival.run, room
    return closest


@inlined
def pick(count: float) -> int:
    return int(np.random.random() * count)
