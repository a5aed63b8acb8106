from collections.abc import Iterator, Mapping
from typing import Any

from solver.analysis.differences.described import Described, by_content, by_id, by_identity, described_differences
from solver.analysis.differences.difference import Difference, describe
from solver.analysis.differences.layout import BOX_KEYS
from solver.model.network import Closure, Node, Section
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.model.works import Possession
from solver.schema.network import CLOSURE, NODE, SECTION
from solver.schema.works import POSSESSION
from solver.text import differences as words
from solver.text.names import section_name
from solver.text.values import ALL_DAYS, CLOCK_RANGE, DAYS, LISTED, NOTHING


def network_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if (before.nodes, before.sections, before.closures) == (after.nodes, after.sections, after.closures):
        return
    old_nodes, new_nodes = (list(map(_node, side)) for side in _without_equals(before.nodes, after.nodes))
    yield from described_differences("node", old_nodes, new_nodes, by_id)
    # A node under a new name is one change, not one for each section that ends there.
    names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
    old, new = ([_section(one, names) for one in side] for side in _without_equals(before.sections, after.sections))
    yield from described_differences("section", old, new, _same_id_and_ends, by_content, by_identity, by_id)
    old, new = ([_closure(side, closure) for closure in side.closures] for side in (before, after))
    yield from described_differences("closure", old, new, by_content, _same_id_and_ends, by_identity)


def possession_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if before.possessions != after.possessions:
        old, new = ([_possession(side, one) for one in side.possessions] for side in (before, after))
        yield from described_differences("possession", old, new, by_id)


def _without_equals(before: Mapping[str, Any], after: Mapping[str, Any]) -> tuple[list[Any], list[Any]]:
    """Putting a whole network in words takes long."""
    return (
        [element for id_, element in before.items() if after.get(id_) != element],
        [element for id_, element in after.items() if before.get(id_) != element],
    )


def _same_id_and_ends(element: Described) -> tuple[object, ...]:
    return element.id, element.identity


def _node(node: Node) -> Described:
    fields = describe(NODE, node, but=("lat", "lon", "x", "y", *BOX_KEYS))
    fields[words.COORDINATES()] = _point(node, "lat", "lon")
    fields[words.ON_SCHEMATIC()] = _point(node, "x", "y")
    return Described(node.id, words.NODE(name=node.name), "" if node.passing else words.NO_LOOP(), fields)


def _point(node: Node, *keys: str) -> str:
    if all(getattr(node, key) is None for key in keys):
        return NOTHING()
    return LISTED(items=[NODE[key].in_words(getattr(node, key)) for key in keys])


def _section(section: Section, names: dict[str, str]) -> Described:
    ends = tuple(sorted((section.a, section.b)))
    fields = {words.ENDS(): "–".join(names[end] for end in ends), **describe(SECTION, section, but=("a", "b"))}
    summary = (words.SINGLE_TRACK if section.tracks == 1 else words.DOUBLE_TRACK)(headway=section.headway_s)
    return Described(section.id, words.SECTION(a=names[section.a], b=names[section.b]), summary, fields, ends)


def _closure(scenario: Scenario, closure: Closure) -> Described:
    closed = CLOCK_RANGE(span=Range(closure.start_s, closure.end_s))
    fields = {words.CLOSED(): closed, **describe(CLOSURE, closure, but=("section", "from", "to"))}
    fields[CLOSURE["days"].label] = ALL_DAYS(days=closure.days)
    subject = words.CLOSURE(section=section_name(scenario, closure.section))
    return Described(closure.id, subject, LISTED(items=[closed, DAYS(days=closure.days)]), fields, closure.section)


def _possession(scenario: Scenario, possession: Possession) -> Described:
    fields = describe(POSSESSION, possession)
    fields[POSSESSION["stations"].label] = LISTED(items=[scenario.nodes[one].name for one in possession.stations])
    fields[POSSESSION["days"].label] = ALL_DAYS(days=possession.days)
    hours = CLOCK_RANGE(span=Range(possession.start_s, possession.end_s))
    summary = LISTED(items=[POSSESSION["tracks"].in_words(possession.tracks), hours, DAYS(days=possession.days)])
    return Described(possession.id, words.POSSESSION(name=possession.id), summary, fields)
