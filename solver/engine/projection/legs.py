"""What the rules between stations need to know of each leg, which is a run's way over one section."""

from dataclasses import dataclass

import numpy as np

from solver.engine.columns import Flags, Ints, distinct, each_row, ints
from solver.engine.events import Events


@dataclass(frozen=True, kw_only=True)
class Legs:
    """One value for each event. A leg's values stand at both its departure and its arrival."""

    events: Events
    section: Ints
    node: Ints
    single_track: Flags
    longest_headway: Ints
    headway_varies: Flags
    """Whether the section's headway depends on which runs follow each other."""
    crossing: Ints
    no_loop: Flags
    is_first: Flags
    is_last: Flags

    def margins(self, a: Ints, b: Ints, opposing: Flags) -> tuple[Ints, Ints]:
        """The headway or crossing margin on a's section: if a's run goes first, and if b's run does."""
        a_first = np.where(opposing, self.crossing[a], self.longest_headway[a])
        if not self.headway_varies.any():
            return a_first, a_first
        b_first, rows = a_first.copy(), np.flatnonzero(self.headway_varies[a] & ~opposing)
        section, run_a, run_b = self.section[a[rows]], self.events.run_of[a[rows]], self.events.run_of[b[rows]]
        a_first[rows], b_first[rows] = self._headways(section, run_a, run_b), self._headways(section, run_b, run_a)
        return a_first, b_first

    def _headways(self, section: Ints, ahead: Ints, behind: Ints) -> Ints:
        """Asks each section once for each pair of runs."""
        sections, runs = list(self.events.scenario.sections.values()), self.events.runs
        example, which = distinct(section, ahead, behind)
        asked = each_row((section[example], ahead[example], behind[example]))
        return ints(sections[index].headway_between(runs[one], runs[other]) for index, one, other in asked)[which]


def describe_legs(events: Events) -> Legs:
    nodes, sections = list(events.scenario.nodes.values()), list(events.scenario.sections.values())
    node_index = {node.id: index for index, node in enumerate(nodes)}
    section_index = {section.id: index for index, section in enumerate(sections)}
    section = ints(section_index[stop.section] for run in events.runs for stop in run.stops[1:]).repeat(2)
    node = np.empty(len(events), np.int64)
    node[0::2] = ints(node_index[stop.node] for run in events.runs for stop in run.stops[:-1])
    node[1::2] = ints(node_index[stop.node] for run in events.runs for stop in run.stops[1:])
    leg = np.arange(len(events)) // 2 * 2
    return Legs(
        events=events,
        section=section,
        node=node,
        single_track=ints(s.tracks for s in sections)[section] == 1,
        longest_headway=ints(max(s.possible_headways_s) for s in sections)[section],
        headway_varies=ints(len(s.possible_headways_s) for s in sections)[section] > 1,
        crossing=ints(s.crossing_s for s in sections)[section],
        no_loop=ints(n.passing for n in nodes)[node] == 0,
        is_first=leg == events.first[events.run_of],
        is_last=leg == events.first[events.run_of + 1] - 2,
    )
