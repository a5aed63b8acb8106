"""The exact projection: a variable for each event of each run's first repetition, and no timetable lost."""

from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints
from solver.engine.events import Events
from solver.engine.projection.closures import find_blocks
from solver.engine.projection.costs import whole_costs
from solver.engine.projection.encounters import Tie, describe_legs, in_chains, real_meetings, without_time_to_pass
from solver.engine.projection.problem import Orders, Problem
from solver.engine.projection.stations import find_crowds
from solver.engine.propagate import Slots


def project_exactly(events: Events, slots: Slots) -> Problem:
    return on_coarsest_grid(in_seconds(events, slots, without_time_to_pass).with_settled_orders())


def in_seconds(events: Events, slots: Slots, tie: Tie) -> Problem:
    """With every real encounter, and every order still open. The periodic projection starts from this too."""
    legs = describe_legs(events)
    encounters = in_chains(legs, real_meetings(legs, slots), tie)
    chains = int(encounters.chain.max(initial=-1)) + 1
    costs = whole_costs(events)
    links = costs.links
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
        links=links._replace(high=np.minimum(links.high, slots.latest[links.head] - slots.earliest[links.tail])),
        wishes=costs.wishes,
        encounters=encounters,
        orders=Orders(np.ones(chains, bool), np.ones(chains, bool)),
        blocks=find_blocks(events, slots),
        crowds=find_crowds(events, slots),
    )


def on_coarsest_grid(problem: Problem, *also: Ints) -> Problem:
    """Divide all times by their greatest common divisor. With the orders fixed, some optimum lies on that grid.

    The grid fits the times in `also` too.
    """
    timed = {
        "links": ("low", "high"),
        "wishes": ("time",),
        "encounters": ("shift", "margin"),
        "blocks": ("start", "end"),
        "crowds": ("begin_shift", "end_shift"),
    }
    own = {name: getattr(problem, name) for name in ("earliest", "latest", "step_low", "step_high")}
    columns: list[Ints] = [getattr(getattr(problem, table), name) for table, names in timed.items() for name in names]
    tick_s = int(np.gcd.reduce([np.gcd.reduce(column) for column in (*own.values(), *columns, *also)])) or 1
    tables = {
        table: getattr(problem, table)._replace(**{n: getattr(getattr(problem, table), n) // tick_s for n in names})
        for table, names in timed.items()
    }
    divided = {name: column // tick_s for name, column in own.items()}
    return replace(problem, tick_s=tick_s, cost_unit=problem.cost_unit * tick_s, **divided, **tables)
