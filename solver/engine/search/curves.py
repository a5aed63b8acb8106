"""Cost curves: what it costs at least to reach an event at each delay, as linear pieces in rising order.

A curve has a few pieces however fine the grid is, so seconds cost no more than half minutes.
Each function works on `pieces[start:end]` and returns the new end.
"""

from solver.engine.compiled import inlined, inner_kernel, lean_kernel
from solver.engine.search.records import Records


@inner_kernel
def append(pieces: Records, start: int, end: int, low: int, high: int, intercept: int, slope: int) -> int:
    """Add a piece behind all others. Where room runs out it is dropped, which loses paths but allows none."""
    if low > high or end == len(pieces):
        return end
    if end > start:
        last = pieces[end - 1]
        if last.high + 1 == low and last.slope == slope and last.intercept == intercept:
            last.high = high
            return end
    piece = pieces[end]
    piece.low, piece.high, piece.intercept, piece.slope = low, high, intercept, slope
    return end + 1


@inner_kernel
def lower(
    pieces: Records, spare: Records, start: int, end: int, low: int, high: int, intercept: int, slope: int
) -> int:
    """Make the curve the lesser of itself and one more piece."""
    if low > high:
        return end
    if end == start or pieces[end - 1].high < low:
        return append(pieces, start, end, low, high, intercept, slope)
    return _lower_where_it_overlaps(pieces, spare, start, end, low, high, intercept, slope)


@lean_kernel
def _lower_where_it_overlaps(
    pieces: Records, spare: Records, start: int, end: int, low: int, high: int, intercept: int, slope: int
) -> int:
    touched = 0
    while end > start and pieces[end - 1].high >= low:
        end -= 1
        spare[touched] = pieces[end]
        touched += 1
    for index in range(touched - 1, -1, -1):
        old = spare[index]
        end = append(pieces, start, end, low, min(high, old.low - 1), intercept, slope)
        below_low, below_high = _below(
            max(low, old.low), min(high, old.high), intercept - old.intercept, slope - old.slope
        )
        if below_low > below_high:
            end = append(pieces, start, end, old.low, old.high, old.intercept, old.slope)
        else:
            end = append(pieces, start, end, old.low, below_low - 1, old.intercept, old.slope)
            end = append(pieces, start, end, below_low, below_high, intercept, slope)
            end = append(pieces, start, end, below_high + 1, old.high, old.intercept, old.slope)
        low = max(low, old.high + 1)
    return append(pieces, start, end, low, high, intercept, slope)


@inlined
def _below(low: int, high: int, intercept: int, slope: int) -> tuple[int, int]:
    """The part of a stretch on which a line is below 0."""
    at_low, at_high = intercept + slope * low < 0, intercept + slope * high < 0
    if low > high or not (at_low or at_high):
        return 1, 0
    if not at_high:
        return low, (-intercept - 1) // slope
    if not at_low:
        return intercept // -slope + 1, high
    return low, high


@lean_kernel
def pull(pieces: Records, spare: Records, start: int, end: int, low: int, high: int, best: int, weight: int) -> int:
    """Keep the curve from `low` to `high`, and add `weight` for each tick away from `best`."""
    count = end - start
    for index in range(count):
        spare[index] = pieces[start + index]
    end = start
    for index in range(count):
        old = spare[index]
        left, right = max(low, old.low), min(high, old.high)
        end = append(pieces, start, end, left, min(right, best), old.intercept + weight * best, old.slope - weight)
        end = append(pieces, start, end, max(left, best + 1), right, old.intercept - weight * best, old.slope + weight)
    return end


@inner_kernel
def carry(
    pieces: Records,
    spare: Records,
    before: int,
    start: int,
    end: int,
    gaps: Records,
    first: int,
    last: int,
    most_added: int,
) -> int:
    """Carry the curve `pieces[before:start]` through `gaps[first:last]`, on a step that may add up to `most_added`."""
    for gap in gaps[first:last]:
        slack = most_added - gap.least
        for piece in pieces[before:start]:
            low, high = max(piece.low, gap.start_low) + gap.least, min(piece.high, gap.start_high) + gap.least
            if low > high or slack < 0:
                continue
            intercept, slope = piece.intercept - piece.slope * gap.least, piece.slope
            least, most = gap.end_low, gap.end_high
            if slope < 0:  # Starting later is cheaper, so use no slack until the piece ends.
                end = lower(pieces, spare, start, end, max(low, least), min(high, most), intercept, slope)
                level = intercept + slope * high
                end = lower(pieces, spare, start, end, max(high + 1, least), min(high + slack, most), level, 0)
            else:
                level, bend = intercept + slope * low, low + slack
                end = lower(pieces, spare, start, end, max(low, least), min(bend, most), level, 0)
                shifted = intercept - slope * slack
                end = lower(pieces, spare, start, end, max(bend + 1, least), min(high + slack, most), shifted, slope)
    return end


@inner_kernel
def within_budget(pieces: Records, start: int, end: int, weight: int, budget: int) -> int:
    """Drop the pieces that cost more than the budget all along, once `weight` is paid for each tick of delay."""
    kept = start
    for piece in pieces[start:end]:
        slope = piece.slope + weight
        if piece.intercept + min(slope * piece.low, slope * piece.high) <= budget:
            pieces[kept] = piece
            kept += 1
    return kept
