"""What is left to decide after the exact projection, as arrays. Every engine works on this."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, renumbered, select, spread, true_of_all
from solver.engine.projection.closures import Blocks
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters, Precedences, precedences
from solver.engine.projection.stations import Crowds


class Orders(NamedTuple):
    """For each chain of encounters, who may go first. Where neither may, there is no timetable."""

    a_may_lead: Flags
    b_may_lead: Flags

    @property
    def is_open(self) -> Flags:
        return self.a_may_lead & self.b_may_lead


@dataclass(frozen=True, kw_only=True)
class Problem:
    """One time for each event of each run's first repetition, in ticks of `tick_s` seconds."""

    tick_s: int
    cost_unit: float
    """The minutes of excess in one unit of cost."""
    first: Ints
    """Run r has the events from `first[r]` up to `first[r + 1]`."""
    run_weight: Ints
    earliest: Ints
    latest: Ints
    step_low: Ints
    """The trip or dwell that ends with each event; 0 for a run's first."""
    step_high: Ints
    no_loop: Flags
    """Whether each event is at a node without a loop."""
    links: Links
    wishes: Wishes
    encounters: Encounters
    orders: Orders
    blocks: Blocks
    crowds: Crowds

    @property
    def run_count(self) -> int:
        return len(self.run_weight)

    @cached_property
    def run_of(self) -> Ints:
        return spread(np.diff(self.first))[0]

    @cached_property
    def least_elapsed(self) -> Ints:
        """A running sum of the least steps: its differences within one run are least times."""
        return np.cumsum(self.step_low)

    @cached_property
    def most_elapsed(self) -> Ints:
        return np.cumsum(self.step_high)

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints]:
        """For each run, where its stretch of the second array begins; there, the runs that it can affect."""
        crowds, count = self.crowds, max(self.run_count, 1)
        at_station = np.unique(np.tile(crowds.crowd, 2) * count + self.run_of[np.append(crowds.begin, crowds.end)])
        crowd, member = np.divmod(at_station, count)
        one, position = spread(np.bincount(crowd)[crowd])
        runs = np.concatenate((self.run_of[self.links.tail], self.run_of[self.encounters.a], member[one]))
        fellows = member[offsets(np.bincount(crowd))[crowd[one]] + position]
        others = np.concatenate((self.run_of[self.links.head], self.run_of[self.encounters.b], fellows))
        pairs = np.unique(np.append(runs * count + others, others * count + runs)[np.tile(runs != others, 2)])
        return offsets(np.bincount(pairs // count, minlength=self.run_count)), pairs % count

    def events_of(self, runs: Ints) -> Ints:
        run, position = spread(np.diff(self.first)[runs])
        return self.first[runs][run] + position

    def least_gap(self, tail: Ints, head: Ints) -> Ints:
        """A lower bound on time of head − time of tail, from the slots and, within one run, from its steps."""
        by_slots = self.earliest[head] - self.latest[tail]
        least, most = self.least_elapsed, self.most_elapsed
        by_steps = np.where(head >= tail, least[head] - least[tail], most[head] - most[tail])
        return np.where(self.run_of[tail] == self.run_of[head], np.maximum(by_slots, by_steps), by_slots)

    def open_precedences(self, *, a_first: bool) -> Precedences:
        """What one order asks beyond what holds anyway, for the chains that may take it."""
        asked = precedences(self.encounters, a_first=a_first)
        may_lead = self.orders.a_may_lead if a_first else self.orders.b_may_lead
        is_open = self.least_gap(asked.tail, asked.head) < asked.gap
        return select(asked, is_open & may_lead[self.encounters.chain[asked.row]])

    def costs_by_run(self, times: Ints) -> Ints:
        """The excess in units of cost. A link's counts for the run that it leads to."""
        start, end = self.first[:-1], self.first[1:] - 1
        delay = times - self.least_elapsed
        costs: Ints = self.run_weight * (delay[end] - delay[start])
        links, wishes = self.links, self.wishes
        np.add.at(costs, self.run_of[links.head], links.weight * (times[links.head] - times[links.tail] - links.low))
        np.add.at(costs, self.run_of[wishes.event], wishes.weight * np.abs(times[wishes.event] - wishes.time))
        return costs

    def cost(self, times: Ints) -> int:
        return int(self.costs_by_run(times).sum())

    def with_settled_orders(self) -> "Problem":
        """Rule out the orders that the slots cannot give, and drop the encounters that then ask nothing."""
        encounters, chains = self.encounters, len(self.orders.a_may_lead)
        may_lead = []
        for a_first, allowed in zip((True, False), self.orders, strict=True):
            tail, head, gap, row = precedences(encounters, a_first=a_first)
            may_lead.append(allowed & true_of_all(-self.least_gap(head, tail) >= gap, encounters.chain[row], chains))
        settled = replace(self, orders=Orders(*may_lead))
        # An open choice keeps its whole chain, and so does one without any answer.
        is_needed = (may_lead[0] == may_lead[1])[encounters.chain]
        for a_first in (True, False):
            is_needed[settled.open_precedences(a_first=a_first).row] = True
        return settled.with_encounters(is_needed)

    def only(self, runs: Ints) -> "Problem":
        """The problem of these runs, given in rising order, as if the others did not exist."""
        events = self.events_of(runs)
        new = np.full(len(self.earliest), -1)
        new[events] = np.arange(len(events))
        links = self.links._replace(tail=new[self.links.tail], head=new[self.links.head])
        wishes = self.wishes._replace(event=new[self.wishes.event])
        blocks = self.blocks._replace(leg=new[self.blocks.leg])
        kept = self.with_encounters((new[self.encounters.a] >= 0) & (new[self.encounters.b] >= 0))
        return replace(
            kept,
            first=offsets(np.diff(self.first)[runs]),
            run_weight=self.run_weight[runs],
            earliest=self.earliest[events],
            latest=self.latest[events],
            step_low=self.step_low[events],
            step_high=self.step_high[events],
            no_loop=self.no_loop[events],
            links=select(links, (links.tail >= 0) & (links.head >= 0)),
            wishes=select(wishes, wishes.event >= 0),
            encounters=kept.encounters._replace(a=new[kept.encounters.a], b=new[kept.encounters.b]),
            blocks=select(blocks, blocks.leg >= 0),
            crowds=_crowds_among(self.crowds, new),
        )

    def with_encounters(self, rows: Flags) -> "Problem":
        kept = select(self.encounters, rows)
        chains = kept.chain[np.diff(kept.chain, prepend=-1) != 0]
        return replace(self, encounters=kept._replace(chain=renumbered(kept.chain)), orders=select(self.orders, chains))


def _crowds_among(crowds: Crowds, new: Ints) -> Crowds:
    """A turnaround that loses one of its trains is left out, which can only make the problem easier."""
    begin, end = new[crowds.begin], new[crowds.end]
    kept = select(crowds._replace(begin=begin, end=end), (begin >= 0) & (end >= 0))
    kept = select(kept, np.bincount(kept.crowd)[kept.crowd] > kept.tracks)
    return kept._replace(crowd=renumbered(kept.crowd))
