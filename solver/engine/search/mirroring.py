"""Symmetry in the search for a path.

Once a run is placed, its opposite has little or no choice left. So the first of the two looks ahead: it also keeps
clear of all that its mirror image would meet, and counts what that would cost. This only guides it. The second is
placed by the rules themselves.
"""

import numpy as np

from solver.engine.compiled import helper_kernel, inlined
from solver.engine.search import curves, gaps
from solver.engine.search.layout import Layout
from solver.engine.search.placement import Placement, Scratch
from solver.engine.search.records import FAR

_OTHER_PERIOD_CHANCE = 0.25


@helper_kernel
def choose_periods(layout: Layout, placement: Placement, run: int) -> int:
    """What to add to each image's `low`: mostly the periods that the two runs had, else any that their slots allow."""
    event = layout.first[run]
    image = layout.images[event]
    here, there = layout.events[event], layout.events[image.other]
    least = -((image.low + image.width - here.low - there.low) // image.period)
    most = (here.high + there.high - image.low) // image.period
    periods = (placement.delay[event] + placement.delay[image.other] - image.low) // image.period
    if not least <= periods <= most or np.random.random() < _OTHER_PERIOD_CHANCE:
        periods = least + int(np.random.random() * max(most - least + 1, 1))
    return int(periods * image.period)


@helper_kernel
def split_for_image(
    layout: Layout, placement: Placement, scratch: Scratch, step: int, added: int, start: int, end: int
) -> int:
    """At the rivals of the step's mirror image. Where that goes first, this step follows, and the other way round."""
    run, slack = layout.events[step].run, layout.events[step + 1].slack
    at_start, at_end = layout.images[step], layout.images[step + 1]
    start_sum, end_sum, width = at_start.low + added, at_end.low + added, at_start.width
    for rival in layout.rivals[layout.rival_start[at_end.other] : layout.rival_start[at_end.other + 1]]:
        if placement.is_placed[rival.run]:
            leeway = scratch.leeway[rival.run]
            starts, ends = placement.delay[rival.at_start], placement.delay[rival.at_end]
            start_by = start_sum + width - ends - rival.end_from + leeway
            end_by = end_sum + width - starts - rival.start_from + leeway
            start_from, end_from = start_sum - ends - rival.end_by - leeway, end_sum - starts - rival.start_by - leeway
            end = gaps.split(scratch.gaps, start, end, slack, start_by, end_by, start_from, end_from)
    # The image itself moves the opposite way, so each tick counts twice.
    for rival in layout.rivals[layout.rival_start[step] : layout.rival_start[step + 1]]:
        if rival.run == layout.opposite[run] and abs(rival.at_start - at_start.other) <= 1:
            starts, ends = layout.images[rival.at_start].low + added, layout.images[rival.at_end].low + added
            start_by, end_by = (starts + width + rival.start_by) // 2, (ends + width + rival.end_by) // 2
            start_from, end_from = (starts + rival.start_from + 1) // 2, (ends + rival.end_from + 1) // 2
            end = gaps.split(scratch.gaps, start, end, slack, start_by, end_by, start_from, end_from)
    return end


@helper_kernel
def pull_for_image(
    layout: Layout, placement: Placement, scratch: Scratch, event: int, added: int, start: int, end: int
) -> int:
    """Apply the slot, links and wishes of the event's mirror image to its curve."""
    pieces, spare, image = scratch.pieces, scratch.spare_pieces, layout.images[event]
    least, there = image.low + added, layout.events[image.other]
    most, middle = least + image.width, least + image.width // 2
    end = curves.pull(pieces, spare, start, end, least - there.high, most - there.low, FAR, 0)
    for pull in layout.pulls[layout.pull_start[image.other] : layout.pull_start[image.other + 1]]:
        other = layout.events[pull.other].run
        if pull.other == event:  # As in a turnaround, where each tick counts twice.
            low, high = (least - pull.high + 1) // 2, (most - pull.low) // 2
            end = curves.pull(pieces, spare, start, end, low, high, (middle - pull.best) // 2, 2 * pull.weight)
        elif placement.is_placed[other]:
            at, leeway = placement.delay[pull.other], scratch.leeway[other]
            low, high = least - at - pull.high - leeway, most - at - pull.low + leeway
            end = curves.pull(pieces, spare, start, end, low, high, middle - at - pull.best, pull.weight)
    return end


@helper_kernel
def keep_mirrored(layout: Layout, placement: Placement, scratch: Scratch, event: int, start: int, end: int) -> int:
    """Keep the parts of the event's curve that mirror the runs which are placed."""
    for mirror in layout.mirrors[layout.mirror_start[event] : layout.mirror_start[event + 1]]:
        other = layout.events[mirror.other].run
        if placement.is_placed[other]:
            leeway = scratch.leeway[other]
            low, width = mirror.low - placement.delay[mirror.other] - leeway, mirror.width + 2 * leeway
            if width < mirror.period:
                end = _keep_windows(scratch, start, end, low, width, mirror.period)
    return end


@inlined
def _keep_windows(scratch: Scratch, start: int, end: int, low: int, width: int, period: int) -> int:
    pieces, spare, count = scratch.pieces, scratch.spare_pieces, end - start
    for index in range(count):
        spare[index] = pieces[start + index]
    end = start
    for old in spare[:count]:
        for opens in range(old.low - (old.low - low) % period, old.high + 1, period):
            left, right = max(opens, old.low), min(opens + width, old.high)
            end = curves.append(pieces, start, end, left, right, old.intercept, old.slope)
    return end
