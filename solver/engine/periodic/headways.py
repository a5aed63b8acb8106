"""Algorithm 1: which classes need a headway, and the arcs and ties that give it."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, distinct, offsets, select, spread
from solver.engine.periodic.classes import Classes
from solver.engine.periodic.day import DaySurvey, refuse_beyond
from solver.model import limits


class Headways(NamedTuple):
    """Two classes keep their distance on a stretch, at every multiple of T.

    `offset` is what a day comes to modulo T, where they meet across midnight; else it is 0.
    """

    stretch: Ints
    a: Ints
    b: Ints
    offset: Ints


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    low: Ints
    high: Ints


class Ties(NamedTuple):
    """Cycles of one shape: each row of `arcs`, taken with `signs`, sums to exactly `periods` times T."""

    arcs: Ints
    signs: tuple[int, ...]
    periods: int


def find_headways(day: DaySurvey, classes: Classes, period_s: int) -> Headways:
    """Between the classes of any two trains that really can conflict, and no others."""
    examples, kind_of_shift = day.kinds
    kind, a, b = day.pairs.kind, classes.of_train[day.pairs.a], classes.of_train[day.pairs.b]
    kept = distinct(kind, a, b)[0]
    counts = np.bincount(kind[kept], minlength=len(examples))
    refuse_beyond(int(counts[kind_of_shift].sum()), limits.ENCOUNTERS, "headways")
    row, position = spread(counts[kind_of_shift])
    pair = kept[offsets(counts)[kind_of_shift[row]] + position]
    offset = (day.real.shift[row] + classes.shift[a[pair]] - classes.shift[b[pair]]) % period_s
    headways = Headways(day.real.stretch[row], a[pair], b[pair], offset)
    return select(headways, distinct(*headways)[0])


def headway_arcs(
    day: DaySurvey, classes: Classes, headways: Headways, period_s: int, *, step_to: Ints, first_arc: int
) -> tuple[Arcs, list[Ties]]:
    """Two arcs for each section, numbered from `first_arc`. `step_to` gives the trip or dwell that ends at an event.

    Arcs alone would let trains overtake or meet between the ends. The ties hold one order along all of a stretch.
    """
    legs = day.legs_of(headways.stretch)
    opposing, chain = legs.opposing, legs.chain
    a, b = classes.base[headways.a[chain]] + legs.a, classes.base[headways.b[chain]] + legs.b
    offset = headways.offset[chain]
    # Following trains: entry to entry, and exit to exit. Opposing trains: each one's exit to the other's entry.
    tail = np.concatenate((a + opposing, np.where(opposing, b, a) + 1))
    head = np.concatenate((b, np.where(opposing, a, b + 1)))
    moved = np.concatenate((-offset, np.where(opposing, offset, -offset)))
    low, high = np.tile(legs.margin_behind_a, 2), period_s - np.tile(legs.margin_behind_b, 2)
    one = first_arc + np.arange(len(a))
    other = one + len(a)
    trip_a, trip_b = step_to[a + 1], step_to[b + 1]
    goes_on = np.diff(chain, prepend=-1) == 0
    # On a stretch's later sections, b dwells before it enters if it follows a, and after it leaves if it opposes.
    dwell_a, dwell_b = step_to[a], step_to[b + 2 * (opposing & goes_on)]
    shapes = (
        (~opposing, (one, trip_b, other, trip_a), (1, 1, -1, -1), 0),
        (opposing, (one, trip_b, other, trip_a), (1, 1, 1, 1), 1),
        (goes_on & ~opposing, (other - 1, dwell_b, one, dwell_a), (1, 1, -1, -1), 0),
        (goes_on & opposing, (dwell_a, trip_a, one, trip_b, dwell_b, one - 1), (1, 1, 1, 1, 1, -1), 0),
    )
    ties = [Ties(np.column_stack(arcs)[rows], signs, periods) for rows, arcs, signs, periods in shapes]
    return Arcs(tail, head, low + moved, high + moved), ties
