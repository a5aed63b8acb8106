"""What has to be built to get from one network to another, and what that costs.

It is read off the two networks, so it is right however the second came about: by measures, or by hand.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.rates import Rates
from solver.model.building import with_measures
from solver.model.measures import Measure, MeasureKind
from solver.model.network import Node, Section
from solver.model.scenario import Scenario
from solver.text import construction as words
from solver.text.names import section_name

NEW_STATION, NEW_LINE = "station", "new_line"
_ON_SECTIONS = (MeasureKind.DOUBLE_TRACK, MeasureKind.HEADWAY, NEW_LINE)
ASSUMED_KM = 3
"""For a section whose length is not known."""


class Improvement(NamedTuple):
    kind: str
    """The name of its unit cost in `Rates`."""
    place: str
    """The id of a section or of a node."""

    @property
    def is_on_section(self) -> bool:
        return self.kind in _ON_SECTIONS


@dataclass(frozen=True, kw_only=True)
class Construction:
    name: str
    cost: float
    """In millions."""
    improvements: tuple[Improvement, ...]
    at_unit_cost: bool = False
    """Nobody has priced it as a measure."""

    @property
    def sections(self) -> list[str]:
        return [one.place for one in self.improvements if one.is_on_section]

    @property
    def nodes(self) -> list[str]:
        return [one.place for one in self.improvements if not one.is_on_section]


def construction_of(scenario: Scenario, measure: Measure) -> Construction:
    changes = improvements(scenario, with_measures(scenario, [measure]))
    return Construction(name=measure.name, cost=measure.cost, improvements=tuple(changes))


def to_be_built(today: Scenario, variant: Scenario, built: Iterable[Construction], rates: Rates) -> list[Construction]:
    """What was `built` on the way to the variant keeps its price, as does a listed measure that was built by hand.

    A built one counts even if today's network seems to have it, as an import does before its tracks are corrected.
    """
    left, found = Counter(improvements(today, variant)), []
    for one in built:
        if (own := Counter(one.improvements) & left) or any(_is_there(variant, each) for each in one.improvements):
            left -= own
            found.append(one)
    listed = (construction_of(today, measure) for measure in today.measures)
    for one in sorted(listed, key=lambda one: (-len(one.improvements), one.cost)):
        if one.improvements and Counter(one.improvements) <= left:
            left -= Counter(one.improvements)
            found.append(one)
    return found + [_at_unit_cost(variant, improvement, rates) for improvement in left.elements()]


def improvements(before: Scenario, after: Scenario) -> list[Improvement]:
    """One for each piece, so two more platforms at a station are there twice."""
    found = []
    for section in after.sections.values():
        if old := before.sections.get(section.id):
            found += [Improvement(kind, section.id) for kind in _on_section(old, section)]
        elif split := _split_from(before, after, section):
            found += [Improvement(kind, section.id) for kind in _on_section(split, section)]
        else:
            found.append(Improvement(NEW_LINE, section.id))
    for node in after.nodes.values():
        kinds = _at_node(before.nodes[node.id], node) if node.id in before.nodes else [NEW_STATION]
        found += [Improvement(kind, node.id) for kind in kinds]
    return found


def _is_there(scenario: Scenario, improvement: Improvement) -> bool:
    """As far as one network can tell."""
    kind, place = improvement
    if kind == MeasureKind.DOUBLE_TRACK:
        return place in scenario.sections and scenario.sections[place].tracks == 2
    return kind == MeasureKind.LOOP and place in scenario.nodes and scenario.nodes[place].passing


def _on_section(old: Section, new: Section) -> Iterator[str]:
    if new.tracks > old.tracks:
        yield MeasureKind.DOUBLE_TRACK
    if new.headway_s < old.headway_s:
        yield MeasureKind.HEADWAY


def _at_node(old: Node, new: Node) -> Iterator[str]:
    if gains_loop := new.passing and not old.passing:
        yield MeasureKind.LOOP
    before, after = (len(node.platforms) or node.tracks for node in (old, new))
    if before and after:
        yield from [MeasureKind.PLATFORM] * (after - before - gains_loop)
    flyovers = [sum(approach.flyover for approach in node.approaches) for node in (old, new)]
    is_eased = not new.approaches and len(new.exclusions) < len(old.exclusions)
    yield from [MeasureKind.FLYOVER] * max(flyovers[1] - flyovers[0], is_eased)


def _split_from(before: Scenario, after: Scenario, section: Section) -> Section | None:
    """The section that it is a part of, where a halt was put in or the section got another id."""
    ends, reached, ahead = set[str](), {section.id}, [section.a, section.b]
    while ahead:
        if (node := ahead.pop()) in before.nodes:
            ends.add(node)
            continue
        for other in after.sections.values():
            if node in (other.a, other.b) and other.id not in reached:
                reached.add(other.id)
                ahead += (other.a, other.b)
    untouched = after.sections.keys() - reached
    return next((one for one in before.sections.values() if {one.a, one.b} <= ends and one.id not in untouched), None)


def _at_unit_cost(scenario: Scenario, improvement: Improvement, rates: Rates) -> Construction:
    kind, place = improvement
    if improvement.is_on_section:
        name, quantity = section_name(scenario, place), scenario.sections[place].km or ASSUMED_KM
    else:
        name, quantity = scenario.nodes[place].name, 1
    cost = round(getattr(rates, kind) * quantity, 2)
    return Construction(name=words.NAMES[kind](place=name), cost=cost, improvements=(improvement,), at_unit_cost=True)
