"""Moves many runs at once, each a little: with all orders and the heavy changes kept, that is a linear program.

Its costs are the slopes of the passenger minutes. They hold only nearby, so the outcome must be priced like any other.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.passengers.moves import Anchored
from solver.engine.passengers.usage import Usage
from solver.engine.projection.costs import Links, Wishes
from solver.engine.search.retime import retime
from solver.model.result import ShouldStop


class Reach(NamedTuple):
    minutes: int
    """That an event may move."""
    firmness: float
    """How firmly a departure keeps to a whole minute, as a share of what those lose who would miss it."""
    slight: float
    """A change may be lost if fewer make it, as a share of the mean."""
    rounding: float
    """From 0, to keep to the minute before, to 1, for the minute after."""


def retimed(anchored: Anchored, usage: Usage, state: Ints, is_free: Flags, reach: Reach, stop: ShouldStop) -> Ints:
    problem = anchored.without_anchors
    times, minute = state[: len(problem.earliest)], 60 // problem.tick_s
    radius = reach.minutes * minute
    earliest = np.maximum(problem.earliest, times - radius * is_free)
    latest = np.minimum(problem.latest, times + radius * is_free)

    # A wish for either end of its range gives an event a slope.
    event = np.tile(np.arange(len(times)), 2)
    on_the_minute = (times + int(reach.rounding * minute)) // minute * minute
    wanted = np.append(np.where(usage.slope > 0, earliest, latest), on_the_minute)
    weight = np.round(anchored.passenger * np.append(abs(usage.slope), reach.firmness * usage.missing)).astype(np.int64)
    wishes = Wishes(event=event, time=wanted, weight=weight, origin=0 * event)

    gap = times[usage.departure] - times[usage.arrival]
    low, none = np.minimum(usage.least, gap), np.zeros_like(gap)
    changes = Links(tail=usage.arrival, head=usage.departure, low=low, high=gap + 2 * radius, weight=none, origin=none)
    is_heavy = usage.changing * len(gap) >= reach.slight * usage.changing.sum()
    nearby = replace(
        problem,
        earliest=earliest,
        latest=latest,
        wishes=problem.wishes.followed_by(wishes.keep((weight > 0) & (earliest < latest)[event])),
        links=problem.links.followed_by(changes.keep(is_heavy & (gap - 2 * radius < usage.least))),
    )
    return retime(nearby, state, stop)
