"""The platforms of a problem, laid out for the compiled search. `seating.py` works on these records."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, offsets, unique
from solver.engine.projection.problem import Problem
from solver.engine.search.records import Records, record, records

BERTH = record(np.int64, "allowed", "like", "pair_start", "pair_end", "wish_start", "wish_end")
"""Visits that take one platform out of `allowed`. `like` is the berth of the run's train before, or else itself."""
_TIMING = ("begin", "end", "other_begin", "other_end", "lead", "follow", "other", "is_one_track")
PAIR = np.dtype([*((name, np.int32) for name in _TIMING), ("platforms", np.int64), ("other_platforms", np.int64)])
"""A row of `PlatformPairs`, seen from one of its berths. The two are apart if the delay of `other_begin` less that of
`end` is at least `lead`, or that of `begin` less that of `other_end` is at least `follow`."""
WISH = record(np.int64, "run", "platform", "price")


class Berths(NamedTuple):
    berths: Records
    pairs: Records
    wishes: Records
    own_berth_start: Ints
    own_berths: Ints
    """Those in which each run has a visit."""


def lay_out_berths(problem: Problem, base: Ints) -> Berths:
    visits, table = problem.visits, problem.platform_pairs
    count, run = len(visits.first_rows), problem.run_of[visits.event]
    a, b = visits.berth[table.a], visits.berth[table.b]

    def both(of_a: Ints, of_b: Ints) -> Ints:
        return np.append(of_a, of_b)

    a_leads = table.a_gap + base[table.a_end] - base[table.b_begin]
    b_leads = table.b_gap + base[table.b_end] - base[table.a_begin]
    pairs = records(
        PAIR,
        begin=both(table.a_begin, table.b_begin),
        end=both(table.a_end, table.b_end),
        other_begin=both(table.b_begin, table.a_begin),
        other_end=both(table.b_end, table.a_end),
        lead=both(a_leads, b_leads),
        follow=both(b_leads, a_leads),
        other=both(b, a),
        is_one_track=np.tile(table.is_one_track, 2),
        platforms=both(table.a_platforms, table.b_platforms),
        other_platforms=both(table.b_platforms, table.a_platforms),
    )
    wishing = np.flatnonzero(visits.price)
    pair_start, wish_start = (offsets(np.bincount(of, minlength=count)) for of in (both(a, b), visits.berth[wishing]))
    event, berth = visits.event[visits.first_rows], np.arange(count)
    owner, own_berths = np.divmod(unique(run * count + visits.berth), max(count, 1))
    return Berths(
        berths=records(
            BERTH,
            allowed=visits.allowed[visits.first_rows],
            like=berth - (np.diff(event, prepend=-1) == 0),
            pair_start=pair_start[:-1],
            pair_end=pair_start[1:],
            wish_start=wish_start[:-1],
            wish_end=wish_start[1:],
        ),
        pairs=pairs[np.argsort(both(a, b), kind="stable")],
        wishes=records(WISH, run=run[wishing], platform=visits.wanted[wishing], price=visits.price[wishing]),
        own_berth_start=offsets(np.bincount(owner, minlength=problem.run_count)),
        own_berths=own_berths,
    )
