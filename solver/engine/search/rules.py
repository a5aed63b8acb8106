"""What one run's path costs, and whom it clashes with."""

from solver.engine.compiled import helper_kernel, inlined, inner_kernel
from solver.engine.search import gaps
from solver.engine.search.layout import Layout
from solver.engine.search.placement import Placement, Scratch
from solver.engine.search.records import FAR
from solver.engine.search.seating import cost_of_wishes

NOBODY = -1


@inner_kernel
def cost_of(layout: Layout, placement: Placement, run: int) -> int:
    """The cost that a run adds: its own excess, its wishes, and its connections with the runs that are placed."""
    first, end, delay = layout.first[run], layout.first[run + 1], placement.delay
    cost: int = layout.weight[run] * (delay[end - 1] - delay[first])
    if len(layout.wishes):
        cost += cost_of_wishes(layout, placement, run)
    if layout.pull_start[first] == layout.pull_start[end]:
        return cost
    for event in range(first, end):
        for pull in layout.pulls[layout.pull_start[event] : layout.pull_start[event + 1]]:
            other = layout.events[pull.other].run
            if pull.other < event if other == run else placement.is_placed[other]:
                cost += pull.weight * abs(delay[event] - delay[pull.other] - pull.best)
    return cost


@helper_kernel
def first_clash(layout: Layout, placement: Placement, scratch: Scratch, run: int) -> int:
    """A placed run that this run clashes with, the run itself if no other is to blame, or else NOBODY."""
    delay = placement.delay
    for event in range(layout.first[run], layout.first[run + 1]):
        for rival in layout.rivals[layout.rival_start[event] : layout.rival_start[event + 1]]:
            start, end = delay[event] - delay[rival.at_start], delay[event + 1] - delay[rival.at_end]
            if rival.is_wider:
                start, end = delay[event - 1] - delay[rival.at_start], delay[event + 2] - delay[rival.at_end]
            leads = start <= rival.start_by and end <= rival.end_by
            if (
                not leads
                and not (start >= rival.start_from and end >= rival.end_from)
                and placement.is_placed[rival.run]
            ):
                return run if rival.run == len(layout.weight) else int(rival.run)
        for pull in layout.pulls[layout.pull_start[event] : layout.pull_start[event + 1]]:
            other = layout.events[pull.other].run
            if placement.is_placed[other] and not pull.low <= delay[event] - delay[pull.other] <= pull.high:
                return int(other)
        for mirror in layout.mirrors[layout.mirror_start[event] : layout.mirror_start[event + 1]]:
            other, above = layout.events[mirror.other].run, delay[event] + delay[mirror.other] - mirror.low
            if placement.is_placed[other] and above % mirror.period > mirror.width:
                return int(other)
        is_kept = False
        for way in layout.ways[layout.way_start[event] : layout.way_start[event + 1]]:
            is_kept = is_kept or delay[way.head] - delay[way.tail] >= way.gap
            if way.is_last:
                if not is_kept and placement.is_placed[way.rival]:
                    return run if way.rival == len(layout.weight) else int(way.rival)
                is_kept = False
    for event in range(layout.first[run], layout.first[run + 1] if len(layout.stays) else 0):
        if not gaps.heeds_stays(layout, scratch, event):
            continue
        for row in layout.own_stays[layout.own_stay_start[event] : layout.own_stay_start[event + 1]]:
            capacity = layout.stays[row].capacity
            for n in range(capacity, gaps.sort_stays(layout, placement, scratch, row, -1)):
                if scratch.begins[n] < scratch.ends[n - capacity]:
                    return _nearest_to_leaving(layout, placement, run, row, scratch.begins[n])
    return NOBODY


@inlined
def _nearest_to_leaving(layout: Layout, placement: Placement, run: int, row: int, moment: int) -> int:
    """Of the other runs that hold the resource at that moment, the one that must move least to free it."""
    nearest, least = run, FAR
    for other in range(layout.stays[row].group_start, layout.stays[row].group_end):
        begin, end = gaps.held(layout, placement, other)
        for event, distance in ((layout.stays[other].begin, moment - begin), (layout.stays[other].end, end - moment)):
            owner = layout.events[event].run
            if begin <= moment < end and distance < least and owner != run and placement.is_placed[owner]:
                nearest, least = owner, distance
    return nearest
