"""Symmetries laid out for the compiled search."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, each_row
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.problem import Problem
from solver.engine.search.records import AtEvents, Records, record, records

MIRROR = record(np.int64, "other", "low", "width", "period")
"""The event's delay plus that of the event `other` lies from `low` to `low` + `width`, plus some periods."""
IMAGE = record(np.int32, "other", "low", "width", "period", "least")
"""The same for each event of a run that has an opposite. The step that ends with it must add `least` to mirror."""
NO_OPPOSITE = -1


class Opposites(NamedTuple):
    opposite: Ints
    """For each run, the one that is lifted and put back along with it. Its further symmetries bind as links do."""
    images: Records


def mirrors_at_events(table: Mirrors, base: Ints) -> AtEvents:
    event, other = np.append(table.one, table.other), np.append(table.other, table.one)
    low, width, period = (np.tile(column, 2) for column in (table.low, table.high - table.low, table.period))
    return event, records(MIRROR, other=other, low=low - base[event] - base[other], width=width, period=period)


def pair_opposites(problem: Problem, base: Ints, slack: Ints) -> Opposites:
    """Also lowers the `slack` of each step to what the opposite run can mirror."""
    table, opposite = problem.mirrors, np.full(problem.run_count + 1, NO_OPPOSITE)
    heads = np.flatnonzero(np.diff(table.origin, prepend=-1))
    origins = []
    for origin, one, other in each_row((table.origin[heads], *problem.run_of[[table.one[heads], table.other[heads]]])):
        if one != other and opposite[one] == opposite[other] == NO_OPPOSITE:
            opposite[one], opposite[other] = other, one
            origins.append(origin)
    paired = table.take(np.isin(table.origin, origins))
    event, rows = mirrors_at_events(paired, base)
    images = np.zeros(len(base), IMAGE)
    for name in ("other", "low", "width", "period"):
        images[name][event] = rows[name]
    row = np.flatnonzero(np.diff(paired.group) == 0)
    ends, width = (paired.one[row + 1], paired.other[row]), (paired.high - paired.low)[row]
    for own, theirs in (ends, ends[::-1]):
        images["least"][own] = np.maximum(problem.step_low[theirs] - width - problem.step_low[own], 0)
        slack[own] = np.minimum(slack[own], np.maximum(problem.step_high[theirs] + width - problem.step_low[own], 0))
    return Opposites(opposite, images)
