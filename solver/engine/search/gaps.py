"""The ways through the other trains, for one step of one run. Each function works on `gaps[start:end]`."""

from solver.engine.compiled import helper_kernel, inlined, inner_kernel
from solver.engine.search.layout import Layout
from solver.engine.search.placement import OBSTACLES, Placement, Scratch
from solver.engine.search.records import FAR, Records
from solver.engine.search.ways import ENDS_BY, LASTS, OF_RIVAL, STARTS_FROM


@inner_kernel
def put(gaps: Records, index: int, slack: int, start_low: int, start_high: int, end_low: int, end_high: int) -> bool:
    """Write a gap, narrowed to what a step that adds up to `slack` can use. False if that is nothing."""
    start_low, start_high = max(start_low, end_low - slack), min(start_high, end_high)
    end_low, end_high = max(end_low, start_low), min(end_high, start_high + slack)
    if start_low > start_high or end_low > end_high or index >= len(gaps):
        return False
    gap = gaps[index]
    gap.start_low, gap.start_high, gap.end_low, gap.end_high = start_low, start_high, end_low, end_high
    gap.least = 0
    return True


@inner_kernel
def split(
    gaps: Records, start: int, end: int, slack: int, start_by: int, end_by: int, start_from: int, end_from: int
) -> int:
    """Keep what is before an obstacle, and what is behind it, in rising order. Returns the new end."""
    index = start
    while index < end:
        gap = gaps[index]
        start_low, start_high, end_low, end_high = gap.start_low, gap.start_high, gap.end_low, gap.end_high
        if (start_high <= start_by and end_high <= end_by) or (start_low >= start_from and end_low >= end_from):
            index += 1
            continue
        is_before = put(gaps, index, slack, start_low, min(start_high, start_by), end_low, min(end_high, end_by))
        spot = end if is_before else index
        is_behind = put(gaps, spot, slack, max(start_low, start_from), start_high, max(end_low, end_from), end_high)
        if is_before and is_behind:
            for later in range(end, index + 1, -1):
                gaps[later] = gaps[later - 1]
            put(gaps, index + 1, slack, max(start_low, start_from), start_high, max(end_low, end_from), end_high)
            end += 1
        elif not (is_before or is_behind):
            end -= 1
            for later in range(index, end):
                gaps[later] = gaps[later + 1]
        index += is_before + is_behind
    return end


@inner_kernel
def split_at_rivals(layout: Layout, placement: Placement, scratch: Scratch, step: int, start: int, end: int) -> int:
    slack = layout.events[step + 1].slack
    for rival in layout.rivals[layout.rival_start[step] : layout.rival_start[step + 1]]:
        if placement.is_placed[rival.run]:
            leeway, at_start, at_end = (
                scratch.leeway[rival.run],
                placement.delay[rival.at_start],
                placement.delay[rival.at_end],
            )
            start_by, end_by = at_start + rival.start_by + leeway, at_end + rival.end_by + leeway
            start_from, end_from = at_start + rival.start_from - leeway, at_end + rival.end_from - leeway
            end = split(scratch.gaps, start, end, slack, start_by, end_by, start_from, end_from)
    return end


@helper_kernel
def split_at_alternatives(
    layout: Layout, placement: Placement, scratch: Scratch, step: int, start: int, end: int
) -> int:
    """For each rule with several ways that the other train does not keep by itself. No other split may follow."""
    slack, delay = layout.events[step + 1].slack, placement.delay
    is_kept, end_by, start_from, least = False, -FAR, FAR, FAR
    for way in layout.ways[layout.way_start[step] : layout.way_start[step + 1]]:
        leeway = scratch.leeway[layout.events[way.at].run]
        if way.role == ENDS_BY:
            end_by = max(end_by, delay[way.at] + way.limit + leeway)
        elif way.role == STARTS_FROM:
            start_from = min(start_from, delay[way.at] + way.limit - leeway)
        elif way.role == LASTS:
            least = way.limit
        elif way.role != OF_RIVAL or delay[way.head] - delay[way.tail] >= way.gap:
            is_kept = True
        if way.is_last:
            if least < FAR:
                end = _slow_down(scratch.gaps, start, end, slack, end_by, start_from, least)
            elif placement.is_placed[way.rival] and not is_kept:
                end = split(scratch.gaps, start, end, slack, FAR, end_by, start_from, -FAR)
            is_kept, end_by, start_from, least = False, -FAR, FAR, FAR
    return end


@inlined
def _slow_down(gaps: Records, start: int, end: int, slack: int, end_by: int, start_from: int, least: int) -> int:
    """Each gap now adds at least `least`. What lies before and behind the slow order is listed again as it was."""
    for gap in gaps[start:end]:
        if gap.least < least and gap.end_high > end_by and gap.start_low < start_from:
            if put(gaps, end, slack, gap.start_low, gap.start_high, gap.end_low, end_by):
                gaps[end].least = gap.least
                end += 1
            if put(gaps, end, slack, start_from, gap.start_high, gap.end_low, gap.end_high):
                gaps[end].least = gap.least
                end += 1
            gap.least = least
    return end


@helper_kernel
def split_at_obstacles(scratch: Scratch, step: int, slack: int, start: int, end: int) -> int:
    for one in scratch.obstacles[: scratch.counts[OBSTACLES]]:
        if one.step == step:
            end = split(scratch.gaps, start, end, slack, one.start_by, one.end_by, one.start_from, one.end_from)
    return end


@inlined
def heeds_stays(layout: Layout, scratch: Scratch, event: int) -> bool:
    start = layout.own_stay_start[event]
    if start == layout.own_stay_start[event + 1]:
        return False
    return bool(scratch.crowded[event] > 0 or not layout.stays[layout.own_stays[start]].is_implied)


@helper_kernel
def split_at_full_resources(
    layout: Layout, placement: Placement, scratch: Scratch, step: int, event: int, start: int, end: int
) -> int:
    """For the stays of one of the step's two events: leave out the times at which others fill the resource."""
    scratch.crowded[event] = max(scratch.crowded[event] - 1, 0)
    slack = layout.events[step + 1].slack
    for row in layout.own_stays[layout.own_stay_start[event] : layout.own_stay_start[event + 1]]:
        stay = layout.stays[row]
        count = sort_stays(layout, placement, scratch, row, stay.stay)
        for n in range(stay.capacity - 1, count):
            full_from, full_until = scratch.begins[n], scratch.ends[n - stay.capacity + 1]
            if full_from >= full_until:
                continue
            by, start_at = full_from - stay.end_shift, full_until - stay.begin_shift
            if stay.begin == step and stay.end == step + 1:
                end = split(scratch.gaps, start, end, slack, FAR, by, start_at, -FAR)
                continue
            partner = stay.begin + stay.end - event
            partner_run = layout.events[partner].run
            if not placement.is_placed[partner_run] or scratch.leeway[partner_run]:
                if event == stay.begin:
                    by = full_from - stay.begin_shift - stay.shortest
                else:
                    start_at = full_until - stay.end_shift + stay.shortest
            elif event == stay.begin:
                by = FAR if placement.delay[partner] <= by else -FAR
            else:
                start_at = -FAR if placement.delay[partner] >= start_at else FAR
            if event == step:
                end = split(scratch.gaps, start, end, slack, by, FAR, start_at, -FAR)
            else:
                end = split(scratch.gaps, start, end, slack, FAR, by, -FAR, start_at)
    return end


@inner_kernel
def held(layout: Layout, placement: Placement, row: int) -> tuple[int, int]:
    """When a stay begins and ends. It takes no time if none of its trains is placed."""
    stay = layout.stays[row]
    has_begin, has_end = (
        placement.is_placed[layout.events[stay.begin].run],
        placement.is_placed[layout.events[stay.end].run],
    )
    begin, end = placement.delay[stay.begin] + stay.begin_shift, placement.delay[stay.end] + stay.end_shift
    if not (has_begin or has_end):
        return 0, 0
    return (begin if has_begin else end - stay.shortest), (end if has_end else begin + stay.shortest)


@inlined
def sort_stays(layout: Layout, placement: Placement, scratch: Scratch, row: int, left_out: int) -> int:
    """Sort the begins and the ends of the stays in a row's group, each by themselves, and count the stays.

    A resource of capacity k is then full exactly from the n-th begin until the (n − k + 1)-th end, for each n.
    """
    count, first, last = 0, FAR, -FAR
    for other in range(layout.stays[row].group_start, layout.stays[row].group_end):
        stay = layout.stays[other]
        begin, end = held(layout, placement, other)
        if begin < end:
            first = min(first, begin + scratch.leeway[layout.events[stay.begin].run])
            last = max(last, end - scratch.leeway[layout.events[stay.end].run])
        if not stay.goes_on:
            if first < last and stay.stay != left_out:
                _insert(scratch.begins, count, first)
                _insert(scratch.ends, count, last)
                count += 1
            first, last = FAR, -FAR
    return count


@inlined
def _insert(values: Records, count: int, value: int) -> None:
    while count and values[count - 1] > value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value
