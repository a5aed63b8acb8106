"""The exact projection: a variable for each event of each run's first repetition, and no timetable lost."""

from dataclasses import replace
from itertools import chain

import numpy as np

from solver.engine.columns import Ints
from solver.engine.events import Events
from solver.engine.projection.closures import find_closed_legs
from solver.engine.projection.costs import whole_costs
from solver.engine.projection.encounters import KeepsOrder, in_chains, real_meetings, without_time_to_pass
from solver.engine.projection.legs import describe_legs
from solver.engine.projection.mirrors import find_mirrors
from solver.engine.projection.platforms import find_visits, platform_capacities
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import find_stays
from solver.engine.projection.restrictions import find_restrictions
from solver.engine.projection.station_pairs import find_station_pairs
from solver.engine.projection.stations import station_tracks, survey_stations
from solver.engine.propagate import Slots


def project_exactly(events: Events, slots: Slots, *also: Ints) -> Problem:
    """The problem that the engines solve. Its grid also fits the seconds in `also`."""
    problem = in_seconds(events, slots, without_time_to_pass, with_implied=True)
    return problem.with_settled_choices().on_coarsest_grid(*also)


def in_seconds(events: Events, slots: Slots, keeps_order: KeepsOrder, *, with_implied: bool = False) -> Problem:
    """With every choice still open. The periodic projection, explanations and waits start from this too.

    `with_implied` adds the capacities that follow from the platforms. They speed a solve up, but explain nothing.
    """
    legs = describe_legs(events)
    costs = whole_costs(events)
    links = costs.links
    stations = survey_stations(events)
    visits = find_visits(stations, costs.scale)
    crossing_routes, platform_pairs = find_station_pairs(stations, visits, slots)
    implied = platform_capacities(stations, visits) if with_implied else ()
    longest_step = np.maximum(slots.latest - np.roll(slots.earliest, 1), 0)
    return Problem(
        tick_s=1,
        cost_unit=1 / (60 * costs.scale),
        first=events.first,
        run_weight=costs.run_weight,
        earliest=slots.earliest,
        latest=slots.latest,
        step_low=events.step_low,
        step_high=np.minimum(events.step_high, longest_step),
        no_loop=legs.no_loop,
        links=replace(links, high=np.minimum(links.high, slots.latest[links.head] - slots.earliest[links.tail])),
        wishes=costs.wishes,
        encounters=in_chains(legs, real_meetings(legs, slots), keeps_order),
        stays=find_stays(chain(station_tracks(stations), implied), slots),
        crossing_routes=crossing_routes,
        visits=visits.table,
        platform_pairs=platform_pairs,
        closed_legs=find_closed_legs(events, slots),
        alternatives=find_restrictions(legs, slots),
        mirrors=find_mirrors(events),
    )
