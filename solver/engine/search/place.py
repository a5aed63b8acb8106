"""Place one run exactly: with all others standing still, its best path is a shortest path over events and delays."""

from solver.engine.compiled import inlined, lean_kernel
from solver.engine.search import curves, gaps, mirroring
from solver.engine.search.layout import Layout
from solver.engine.search.opposites import NO_OPPOSITE
from solver.engine.search.placement import OBSTACLES, Placement, Scratch
from solver.engine.search.records import FAR, Records

NO_PATH = 2**62


@lean_kernel
def find_path(layout: Layout, placement: Placement, scratch: Scratch, run: int, budget: int, drift: int) -> bool:
    """Write a cheapest path for a run that is not placed into the placement's delays, if one costs `budget` or less.

    Among equally cheap paths it takes the nearest to the run's former one plus `drift`.
    If `layout.needs_recheck` is set for the run, the path may still break a rule: call `first_clash` afterwards.
    """
    first, count = layout.first[run], layout.first[run + 1] - layout.first[run]
    return _curves_forward(layout, placement, scratch, run, first, count, budget) and _path_backward(
        layout, placement, scratch, run, first, count, drift
    )


@inlined
def _looks_ahead(layout: Layout, placement: Placement, run: int) -> bool:
    return bool(layout.opposite[run] != NO_OPPOSITE and not placement.is_placed[layout.opposite[run]])


@inlined
def _weight(layout: Layout, placement: Placement, run: int) -> int:
    """The opposite run will take as much longer as this one does."""
    if _looks_ahead(layout, placement, run):
        return int(layout.weight[run] + layout.weight[layout.opposite[run]])
    return int(layout.weight[run])


@inlined
def _curves_forward(
    layout: Layout, placement: Placement, scratch: Scratch, run: int, first: int, count: int, budget: int
) -> bool:
    """The curves hold all costs so far but the event's own delay, which the run pays for at its end."""
    pieces, spare, weight = scratch.pieces, scratch.spare_pieces, _weight(layout, placement, run)
    looks_ahead = _looks_ahead(layout, placement, run)
    added = mirroring.choose_periods(layout, placement, run) if looks_ahead else 0
    start = gap_end = 0
    end = curves.append(pieces, 0, 0, layout.events[first].low, layout.events[first].high, 0, -weight)
    for position in range(count):
        event = first + position
        here = layout.events[event]
        has_pulls = layout.pull_start[event] < layout.pull_start[event + 1]
        has_mirrors = layout.mirror_start[event] < layout.mirror_start[event + 1]
        if position:
            gap_start = scratch.gap_start[position - 1] = gap_end
            reach_low, reach_high = pieces[start].low, pieces[end - 1].high
            gap_end += gaps.put(scratch.gaps, gap_end, here.slack, reach_low, reach_high, here.low, here.high)
            has_rivals = layout.rival_start[event - 1] < layout.rival_start[event]
            if has_rivals:
                gap_end = gaps.split_at_rivals(layout, placement, scratch, event - 1, gap_start, gap_end)
            if looks_ahead:
                gap_end = mirroring.split_for_image(layout, placement, scratch, event - 1, added, gap_start, gap_end)
            if scratch.counts[OBSTACLES]:
                has_rivals = True
                gap_end = gaps.split_at_obstacles(scratch, event - 1, here.slack, gap_start, gap_end)
            for at in range(event - 1, event + (position == count - 1)):
                if len(layout.stays) and gaps.heeds_stays(layout, scratch, at):
                    has_rivals = True
                    gap_end = gaps.split_at_full_resources(
                        layout, placement, scratch, event - 1, at, gap_start, gap_end
                    )
            if layout.way_start[event - 1] < layout.way_start[event]:
                has_rivals = True
                gap_end = gaps.split_at_alternatives(layout, placement, scratch, event - 1, gap_start, gap_end)
            for gap in scratch.gaps[gap_start : gap_end if looks_ahead else 0]:
                gap.least = max(gap.least, layout.images[event].least)
            if here.slack or has_rivals or has_pulls or has_mirrors:
                start, end = (
                    end,
                    curves.carry(pieces, spare, start, end, end, scratch.gaps, gap_start, gap_end, here.slack),
                )
        if has_pulls:
            for pull in layout.pulls[layout.pull_start[event] : layout.pull_start[event + 1]]:
                other = layout.events[pull.other].run
                if placement.is_placed[other]:
                    at, leeway = placement.delay[pull.other], scratch.leeway[other]
                    low, high = at + pull.low - leeway, at + pull.high + leeway
                    end = curves.pull(pieces, spare, start, end, low, high, at + pull.best, pull.weight)
        if has_mirrors:
            end = mirroring.keep_mirrored(layout, placement, scratch, event, start, end)
        if looks_ahead:
            end = mirroring.pull_for_image(layout, placement, scratch, event, added, start, end)
        end = curves.within_budget(pieces, start, end, weight, budget)
        if start == end:
            return False
        scratch.curve_start[position], scratch.curve_end[position] = start, end
    scratch.gap_start[count - 1] = gap_end
    return True


@inlined
def _path_backward(
    layout: Layout, placement: Placement, scratch: Scratch, run: int, first: int, count: int, drift: int
) -> bool:
    last = first + count - 1
    curve = scratch.pieces[scratch.curve_start[count - 1] : scratch.curve_end[count - 1]]
    aim = placement.delay[last] + drift
    _, placement.delay[last] = _cheapest(curve, -FAR, FAR, _weight(layout, placement, run), aim, NO_PATH, 0)
    for position in range(count - 2, -1, -1):
        event = first + position
        then, slack = placement.delay[event + 1], layout.events[event + 1].slack
        cost, delay = NO_PATH, then
        if slack:
            curve = scratch.pieces[scratch.curve_start[position] : scratch.curve_end[position]]
            for gap in scratch.gaps[scratch.gap_start[position] : scratch.gap_start[position + 1]]:
                if gap.end_low <= then <= gap.end_high:
                    low, high = max(gap.start_low, then - slack), min(gap.start_high, then - gap.least)
                    cost, delay = _cheapest(curve, low, high, 0, placement.delay[event] + drift, cost, delay)
        placement.delay[event] = delay
    return True


@inlined
def _cheapest(curve: Records, low: int, high: int, weight: int, aim: int, cost: int, delay: int) -> tuple[int, int]:
    """The cheapest point from `low` to `high` of a curve plus `weight` a tick, or the given one if that is better."""
    for piece in curve:
        left, right, slope = max(low, piece.low), min(high, piece.high), piece.slope + weight
        if left <= right:
            at = left if slope > 0 else right if slope < 0 else min(max(aim, left), right)
            there = piece.intercept + slope * at
            if there < cost or (there == cost and abs(at - aim) < abs(delay - aim)):
                cost, delay = there, at
    return cost, delay
