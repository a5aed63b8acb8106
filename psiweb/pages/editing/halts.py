"""The choices in the dialogs that put a station into a section, and take one out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.analysis.line_tables import runs_by_line
from solver.editing.trains import busiest_first
from solver.model.network import Node
from solver.model.running_time import length_km
from solver.model.runs import Run
from solver.model.scenario import Scenario


class SectionChoice(NamedTuple):
    id: str
    start: Node
    """From which the distance counts."""
    end: Node
    km: float | None
    lines: list[str]


def section_choices(offer: Scenario, runs: Sequence[Run]) -> list[SectionChoice]:
    """Those that these runs use, along the longest of them."""
    longest_first = sorted(busiest_first(runs), key=lambda run: -len(run.stops))
    starts: dict[str, str] = {}
    for run in longest_first:
        for before, stop in zip(run.stops, run.stops[1:], strict=False):
            starts.setdefault(stop.section, before.node)
    return choices_from(offer, starts)


def choices_from(offer: Scenario, starts: dict[str, str]) -> list[SectionChoice]:
    """For these sections, each with the station from which the distance counts."""
    lines = defaultdict(list)
    for name, runs in runs_by_line(offer).items():
        for id_ in starts.keys() & {stop.section for run in runs for stop in run.stops}:
            lines[id_].append(name)
    choices = []
    for id_, start in starts.items():
        section = offer.sections[id_]
        end = section.b if section.a == start else section.a
        choices.append(SectionChoice(id_, offer.nodes[start], offer.nodes[end], length_km(offer, section), lines[id_]))
    return choices


def removable_halts(offer: Scenario, nodes: Iterable[str]) -> list[Node]:
    """Those of the stations that lie between just two sections, and where no run starts or ends."""
    sections = Counter(end for section in offer.sections.values() for end in (section.a, section.b))
    termini = {run.stops[k].node for run in offer.runs.values() for k in (0, -1)}
    return [offer.nodes[node] for node in dict.fromkeys(nodes) if sections[node] == 2 and node not in termini]
