"""The compiled parts of a move: where its runs aim, and what the outcome is likely to cost."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.passengers.routing.flows import Floats
from solver.engine.passengers.usage import Usage
from solver.engine.search.records import Records

_CHANCES = (0.2, 0.2, 0.25, 0.13, 0.12, 0.1)
_SHIFT, _STRAIGHTEN, _HOLD, _CONNECT, _TOGETHER, _ROUND, _BORROW = range(len(_CHANCES) + 1)
"""Shift a run; take its waits out; change one dwell; just make a change; shift several runs; leave on the minute;
or give several runs their times in another timetable."""
MOST_TOGETHER = 8
_LEAST_FORCE, _MOST_FORCE = 1.5, 45
"""How much more firmly the runs of a move pull than the others hold."""
_TRAINS_LOOKED_AT = 6
_RIDING, _CHANGING, _LOST_MINUTES = 0.7, 0.5, 3
"""The least that longer rides and changes, and a lost change, are likely to cost: passengers have other ways."""


class Frame(NamedTuple):
    """What the moves need to know of a problem. Times are delays, as in the search."""

    first: Ints
    events: Records
    base: Ints
    tick_s: int
    anchor: Ints
    """The pull of each event towards its aim."""
    call_start: Ints
    calls: Ints
    """The events at which passengers can get on or off, by station."""
    station: Ints
    """Of each event; −1 unless it is one of the `calls`."""
    every: Ints
    """Of each run, in ticks; 0 for a single train."""
    transfer: Ints
    """Of each station, in ticks."""
    partner_start: Ints
    partners: Ints
    """The runs that each is linked to."""


class Pulls(NamedTuple):
    """The search's own arrays, and the weights that go into them."""

    records: Records
    run_weight: Ints
    hold: Floats
    """Of each event's anchor."""
    haste: Floats
    """The most that each run weighs."""


@lean_kernel
def aim(frame: Frame, usage: Usage, pulls: Pulls, delay: Ints, donor: Ints, centres: Ints) -> tuple[int, int]:
    """Anchor each event at its delay, and a few runs elsewhere. Gives the number of these `centres`, and the shift."""
    first, records, anchor = frame.first, pulls.records, frame.anchor
    for event in range(len(anchor)):
        records[anchor[event]].best, records[anchor[event]].weight = delay[event], pulls.hold[event]
    haste = np.random.random()
    for run in range(len(pulls.run_weight)):
        pulls.run_weight[run] = haste * pulls.haste[run]

    pivot, kind, count = usage.pivots[_pick(len(usage.pivots))], _kind(), 1
    run = centres[0] = frame.events[pivot].run
    shift, variant = _shift(frame, pivot, delay), np.random.random()
    if donor[pivot] != delay[pivot]:
        kind, shift, count = _BORROW, donor[pivot] - delay[pivot], _gather(frame, usage, centres)
    elif kind == _CONNECT:
        shift = _shift_to_connect(frame, usage, pivot, delay, shift)
    elif kind == _ROUND:
        shift = (60 * _pick(2) - (delay[pivot] + frame.base[pivot]) * frame.tick_s % 60) // frame.tick_s
    elif kind == _TOGETHER:
        count = _gather(frame, usage, centres)
    elif kind == _STRAIGHTEN and variant < 0.4:
        shift = 0
    start, end = first[run], first[run + 1]
    if kind == _HOLD or (kind in (_CONNECT, _ROUND) and variant < 0.5):
        cut = _cut(pivot, start, end)
        moves_head = variant < 0.5 if kind == _HOLD else pivot < cut
        start, end = (start, cut) if moves_head else (cut, end)
        if kind == _HOLD:
            shift = _longer(delay[cut] - delay[cut - 1], frame.events[cut].slack) * (-1 if moves_head else 1)

    force = _LEAST_FORCE * (_MOST_FORCE / _LEAST_FORCE) ** np.random.random()
    for centre in centres[:count]:
        for event in range(first[centre], first[centre + 1]):
            pull = records[anchor[event]]
            pull.weight = force * pulls.hold[event]
            if kind == _BORROW:
                pull.best = donor[event]
            elif kind == _STRAIGHTEN or (kind == _CONNECT and variant > 0.75):
                pull.best = delay[pivot] + shift
            elif centre != run or start <= event < end:
                pull.best += shift
    return count, shift


@inlined
def _cut(pivot: int, start: int, end: int) -> int:
    """The first event behind the step that changes: mostly the pivot's dwell, or at either end of a run its trip."""
    if np.random.random() < 0.15:
        return start + 1 + _pick(end - start - 1)
    return min(max(pivot + pivot % 2, start + 1), end - 1)


@inlined
def _longer(used: int, slack: int) -> int:
    """By how much a step grows that has used so much of its slack."""
    luck = np.random.random()
    if used and luck < 0.4:
        return -used if luck < 0.3 else -1 - _pick(used)
    return 1 if luck > 0.85 else _pick((slack + 1) * np.sqrt(np.random.random())) - used


@inlined
def _kind() -> int:
    draw, kind = np.random.random() - _CHANCES[0], 0
    while draw > 0 and kind < len(_CHANCES) - 1:
        kind += 1
        draw -= _CHANCES[kind]
    return kind


@inlined
def _shift(frame: Frame, pivot: int, delay: Ints) -> int:
    """Mostly by whole minutes, since passengers wish to leave at those."""
    here, minute = frame.events[pivot], 60 // frame.tick_s
    room_before, room_after = delay[pivot] - here.low, here.high - delay[pivot]
    is_later = np.random.random() * (min(room_before, minute) + min(room_after, minute)) < min(room_after, minute)
    room = room_after if is_later else room_before
    unit = minute if room >= minute and np.random.random() < 0.85 else 1
    steps = int((room // unit + 1) ** np.random.random()) if np.random.random() < 0.7 else 1 + _pick(room // unit)
    return int(unit * steps * (1 if is_later else -1))


@inlined
def _shift_to_connect(frame: Frame, usage: Usage, pivot: int, delay: Ints, otherwise: int) -> int:
    """So that a change from or to another train at the station is just made."""
    station, here = frame.station[pivot], frame.events[pivot]
    start, count = frame.call_start[station], frame.call_start[station + 1] - frame.call_start[station]
    best, appeal = otherwise, 0.0
    for _ in range(min(count, _TRAINS_LOOKED_AT) if station >= 0 else 0):
        other = frame.calls[start + _pick(count)]
        run = frame.events[other].run
        if other % 2 != pivot % 2 and run != here.run:
            shift = delay[other] + frame.base[other] - delay[pivot] - frame.base[pivot]
            shift += -frame.transfer[station] if pivot % 2 else frame.transfer[station]
            period = np.gcd(frame.every[run], frame.every[here.run])
            if period:
                shift = (shift + period // 2) % period - period // 2
            luck = np.random.random() * (usage.at_event[other] + 1)
            if shift and here.low <= delay[pivot] + shift <= here.high and luck > appeal:
                best, appeal = shift, luck
    return int(best)


@inlined
def _gather(frame: Frame, usage: Usage, centres: Ints) -> int:
    """Runs that passengers change between, or that are linked."""
    count = 1
    for _ in range(1 + _pick(MOST_TOGETHER - 1)):
        run = other = centres[_pick(count)]
        partners = frame.partners[frame.partner_start[run] : frame.partner_start[run + 1]]
        if len(partners) and np.random.random() < 0.4:
            other = partners[_pick(len(partners))]
        else:
            seen = 0.0
            for change in range(len(usage.changing)):
                one, two = frame.events[usage.arrival[change]].run, frame.events[usage.departure[change]].run
                if run in (one, two):
                    seen += usage.changing[change]
                    if np.random.random() * seen <= usage.changing[change]:
                        other = one + two - run
        is_new = True
        for centre in centres[:count]:
            is_new = is_new and centre != other
        centres[count] = other
        count += is_new
    return count


@lean_kernel
def compare(frame: Frame, usage: Usage, before: Ints, after: Ints, times_s: Ints) -> tuple[bool, float, float]:
    """Fills in the times. Gives whether any has changed, the likely cost to those who keep their trains, and the
    minutes by which passengers get on or off at other times."""
    has_changed, riding, changing, lost, moved = False, 0.0, 0.0, 0.0, 0.0
    for event in range(len(times_s)):
        times_s[event] = (after[event] + frame.base[event]) * frame.tick_s
        if after[event] != before[event]:
            has_changed, later = True, after[event] - before[event]
            moved += usage.at_event[event] * abs(later)
            riding += later * (usage.aboard[event] - usage.aboard[(event + 1) % len(times_s)])
    for change in range(len(usage.changing) if has_changed else 0):
        a, b = usage.arrival[change], usage.departure[change]
        longer = after[b] - after[a] - before[b] + before[a]
        slack = before[b] + frame.base[b] - before[a] - frame.base[a] - usage.least[change]
        if slack >= 0 and slack + longer >= 0:
            changing += usage.changing[change] * longer
        elif slack >= 0:
            lost += usage.changing[change]
    minutes = frame.tick_s / 60
    return has_changed, (_RIDING * riding + _CHANGING * changing) * minutes + _LOST_MINUTES * lost, moved * minutes


@lean_kernel
def seed_aims(seed: int) -> None:
    """For the calling thread."""
    np.random.seed(seed)


@inlined
def _pick(count: float) -> int:
    return int(np.random.random() * count)
