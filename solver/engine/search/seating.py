"""Gives the trains of a run that has just been placed their platforms.

A train takes the cheapest platform that is free. If there is none, or the wanted one is taken, it moves others to
other platforms, and those may move yet others. Every change is logged, so that it can be undone.
While a berth has no platform, its entry holds the one it had, with all bits inverted.
"""

from typing import Any

import numpy as np

from solver.engine.compiled import helper_kernel, inlined
from solver.engine.search.layout import Layout
from solver.engine.search.placement import LOGGED, OBSTACLES, PLATFORM_COST, Placement, Scratch
from solver.engine.search.records import FAR

NONE = -1
_MOST_DISPLACED = 12
_TRIES = 2
_PATHS_WHILE_CROWDED = 16


@helper_kernel
def seat(layout: Layout, placement: Placement, scratch: Scratch, run: int) -> int:
    """Returns NONE, with the change in cost at `PLATFORM_COST`. Or a berth that finds none, with nothing changed."""
    mark, scratch.counts[PLATFORM_COST] = scratch.counts[LOGGED], 0
    own = layout.own_berths[layout.own_berth_start[run] : layout.own_berth_start[run + 1]]
    for berth in own:
        _leave(layout, placement, scratch, berth)
    for berth in own:
        if not _find_platform(layout, placement, scratch, berth):
            undo(placement, scratch, mark)
            return int(berth)
    return NONE


@helper_kernel
def is_seated(layout: Layout, placement: Placement, run: int) -> bool:
    """Whether the run's trains can keep the platforms that they have."""
    for berth in layout.own_berths[layout.own_berth_start[run] : layout.own_berth_start[run + 1]]:
        if not (layout.berths[berth].allowed & ~_taken(layout, placement, berth)[0]) >> placement.platform[berth] & 1:
            return False
    return True


@inlined
def undo(placement: Placement, scratch: Scratch, mark: int) -> None:
    for index in range(scratch.counts[LOGGED] - 1, mark - 1, -1):
        placement.platform[scratch.log[index].berth] = scratch.log[index].platform
    scratch.counts[LOGGED] = mark


@inlined
def cost_of_wishes(layout: Layout, placement: Placement, run: int) -> int:
    cost = 0
    for berth in layout.own_berths[layout.own_berth_start[run] : layout.own_berth_start[run + 1]]:
        for wish in layout.wishes[layout.berths[berth].wish_start : layout.berths[berth].wish_end]:
            if wish.run == run and wish.platform != placement.platform[berth]:
                cost += wish.price
    return cost


@helper_kernel
def missed_wish(layout: Layout, placement: Placement, run: int) -> tuple[int, int]:
    """Any one of the run's berths that could take its wanted platform but does not, and that platform."""
    found, wanted, count = NONE, NONE, 0
    for berth in layout.own_berths[layout.own_berth_start[run] : layout.own_berth_start[run + 1]]:
        own = layout.berths[berth]
        for wish in layout.wishes[own.wish_start : own.wish_end]:
            if wish.platform != placement.platform[berth] and own.allowed >> wish.platform & 1:
                count += 1
                if np.random.random() * count < 1:
                    found, wanted = berth, wish.platform
    return found, wanted


@helper_kernel
def in_the_way(layout: Layout, placement: Placement, run: int, berth: int, platform: int) -> int:
    """Another run that keeps the berth from this platform, or NONE."""
    for pair in layout.pairs[layout.berths[berth].pair_start : layout.berths[berth].pair_end]:
        if _overlap(layout, placement, pair) and _blocked(placement, berth, pair) >> platform & 1:
            for event in (pair.other_begin, pair.other_end):
                if layout.events[event].run != run:
                    return int(layout.events[event].run)
    return NONE


@helper_kernel
def note_crowding(layout: Layout, scratch: Scratch, run: int, berth: int) -> bool:
    """The run's next paths will heed the capacities at this berth. Returns whether its last one did not."""
    is_news = False
    for pair in layout.pairs[layout.berths[berth].pair_start : layout.berths[berth].pair_end]:
        for event in (pair.begin, pair.end):
            if layout.events[event].run == run and layout.own_stay_start[event] < layout.own_stay_start[event + 1]:
                is_news |= scratch.crowded[event] == 0
                scratch.crowded[event] = _PATHS_WHILE_CROWDED
    return is_news


@helper_kernel
def keep_clear(layout: Layout, placement: Placement, scratch: Scratch, run: int, berth: int, platform: int) -> None:
    """Make all that would keep the berth from this platform an obstacle to the run's next path."""
    delay, events = placement.delay, layout.events
    for pair in layout.pairs[layout.berths[berth].pair_start : layout.berths[berth].pair_end]:
        is_own = events[pair.other_begin].run == run or events[pair.other_end].run == run
        if is_own or not (_are_placed(layout, placement, pair) and _blocked(placement, berth, pair) >> platform & 1):
            continue
        by, start_at = delay[pair.other_begin] - pair.lead, delay[pair.other_end] + pair.follow
        has_begin, has_end = events[pair.begin].run == run, events[pair.end].run == run
        if has_begin and has_end and pair.end == pair.begin + 1:
            _add_obstacle(scratch, pair.begin, FAR, by, start_at, -FAR)
        elif has_begin and pair.end == pair.begin:
            _add_obstacle_at(scratch, pair.begin, by, start_at)
        elif has_begin and not has_end and delay[pair.end] > by:
            _add_obstacle_at(scratch, pair.begin, -FAR, start_at)
        elif has_end and not has_begin and delay[pair.begin] < start_at:
            _add_obstacle_at(scratch, pair.end, by, FAR)


@inlined
def any_of(platforms: int) -> int:
    found, count, platform = NONE, 0, 0
    while platforms >> platform:
        if platforms >> platform & 1:
            count += 1
            if np.random.random() * count < 1:
                found = platform
        platform += 1
    return found


@inlined
def _find_platform(layout: Layout, placement: Placement, scratch: Scratch, berth: int) -> bool:
    own = layout.berths[berth]
    taken, for_good = _taken(layout, placement, berth)
    free = _cheapest(layout, placement, berth, own.allowed & ~taken)
    mark, cost = scratch.counts[LOGGED], scratch.counts[PLATFORM_COST]
    price = 0 if free == NONE else _price(layout, placement, berth, free)
    if free == NONE or price:
        worth_trying = own.allowed & ~for_good
        for _ in range(_TRIES):
            platform = _cheapest(layout, placement, berth, worth_trying)
            if platform == NONE or (free != NONE and _price(layout, placement, berth, platform) >= price):
                break
            former = placement.platform[berth]
            has_room = _make_room(layout, placement, scratch, berth, platform)
            if has_room and (free == NONE or scratch.counts[PLATFORM_COST] - cost < price):
                return True
            undo(placement, scratch, mark)
            placement.platform[berth], scratch.counts[PLATFORM_COST] = former, cost
            worth_trying &= ~(1 << platform)
    if free != NONE:
        placement.platform[berth], scratch.counts[PLATFORM_COST] = free, cost + price
    return free != NONE


@helper_kernel
def _make_room(layout: Layout, placement: Placement, scratch: Scratch, berth: int, platform: int) -> bool:
    """Take the platform, and find others for those that are displaced. On failure the caller must undo it."""
    waiting = displaced = 0
    while True:
        for pair in layout.pairs[layout.berths[berth].pair_start : layout.berths[berth].pair_end]:
            if _overlap(layout, placement, pair) and _blocked(placement, berth, pair) >> platform & 1:
                # The rest of the log is kept for the runs that are yet to be seated.
                if displaced == _MOST_DISPLACED or scratch.counts[LOGGED] >= len(scratch.log) - len(layout.own_berths):
                    return False
                _leave(layout, placement, scratch, pair.other)
                scratch.waiting[waiting] = pair.other
                waiting, displaced = waiting + 1, displaced + 1
        placement.platform[berth] = platform
        scratch.counts[PLATFORM_COST] += _price(layout, placement, berth, platform)
        if not waiting:
            return True
        waiting -= 1
        berth = scratch.waiting[waiting]
        allowed, (taken, for_good) = layout.berths[berth].allowed, _taken(layout, placement, berth)
        platform = _cheapest(layout, placement, berth, allowed & ~taken)
        if platform == NONE:
            platform = any_of(allowed & ~for_good & ~(1 << ~placement.platform[berth]))
        if platform == NONE:
            return False


@inlined
def _taken(layout: Layout, placement: Placement, berth: int) -> tuple[int, int]:
    """The platforms that the berth cannot take now, and those of them that no change of another's would free."""
    taken = for_good = 0
    for pair in layout.pairs[layout.berths[berth].pair_start : layout.berths[berth].pair_end]:
        if _overlap(layout, placement, pair):
            blocked, allowed = _blocked(placement, berth, pair), layout.berths[pair.other].allowed
            taken |= blocked
            if pair.other == berth or allowed & (allowed - 1) == 0:
                for_good |= blocked
    return taken, for_good


@inlined
def _overlap(layout: Layout, placement: Placement, pair: Any) -> bool:
    delay = placement.delay
    if (
        delay[pair.other_begin] - delay[pair.end] >= pair.lead
        or delay[pair.begin] - delay[pair.other_end] >= pair.follow
    ):
        return False
    return _are_placed(layout, placement, pair)


@inlined
def _are_placed(layout: Layout, placement: Placement, pair: Any) -> bool:
    events, is_placed = layout.events, placement.is_placed
    if not (is_placed[events[pair.other_begin].run] and is_placed[events[pair.other_end].run]):
        return False
    return bool(is_placed[events[pair.begin].run] and is_placed[events[pair.end].run])


@inlined
def _blocked(placement: Placement, berth: int, pair: Any) -> int:
    """The platforms from which the other berth keeps this one, if the two overlap."""
    if pair.other == berth:
        return int(pair.platforms & pair.other_platforms)
    platform = placement.platform[pair.other]
    if platform < 0 or not pair.other_platforms >> platform & 1:
        return 0
    return int(1 << platform if pair.is_one_track else pair.platforms)


@inlined
def _cheapest(layout: Layout, placement: Placement, berth: int, platforms: int) -> int:
    """For a berth that has none. Of equals it takes its former one, or else that of the run's train before."""
    own, former = layout.berths[berth], ~placement.platform[berth]
    if own.wish_start == own.wish_end and platforms >> former & 1:
        return int(former)
    best, least, platform = NONE, 0, 0
    while platforms >> platform:
        if platforms >> platform & 1:
            rank = 3 * _price(layout, placement, berth, platform)
            rank += 0 if platform == former else 1 if platform == placement.platform[own.like] else 2
            if best == NONE or rank < least:
                best, least = platform, rank
        platform += 1
    return best


@inlined
def _price(layout: Layout, placement: Placement, berth: int, platform: int) -> int:
    price = 0
    for wish in layout.wishes[layout.berths[berth].wish_start : layout.berths[berth].wish_end]:
        if wish.platform != platform and placement.is_placed[wish.run]:
            price += wish.price
    return price


@inlined
def _leave(layout: Layout, placement: Placement, scratch: Scratch, berth: int) -> None:
    entry, platform = scratch.log[scratch.counts[LOGGED]], placement.platform[berth]
    entry.berth, entry.platform = berth, platform
    scratch.counts[LOGGED] += 1
    scratch.counts[PLATFORM_COST] -= _price(layout, placement, berth, platform)
    placement.platform[berth] = ~platform


@inlined
def _add_obstacle_at(scratch: Scratch, event: int, by: int, start_at: int) -> None:
    """A departure starts a trip, and an arrival ends one."""
    if event % 2:
        _add_obstacle(scratch, event - 1, FAR, by, -FAR, start_at)
    else:
        _add_obstacle(scratch, event, by, FAR, start_at, -FAR)


@inlined
def _add_obstacle(scratch: Scratch, step: int, start_by: int, end_by: int, start_from: int, end_from: int) -> None:
    if scratch.counts[OBSTACLES] < len(scratch.obstacles):
        obstacle = scratch.obstacles[scratch.counts[OBSTACLES]]
        obstacle.step, obstacle.start_by, obstacle.end_by = step, start_by, end_by
        obstacle.start_from, obstacle.end_from = start_from, end_from
        scratch.counts[OBSTACLES] += 1
