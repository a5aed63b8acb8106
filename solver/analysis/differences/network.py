from collections.abc import Iterator

from solver.analysis.differences.described import Described, by_content, by_id, by_identity, described_differences
from solver.analysis.differences.difference import Difference
from solver.model.days import describe_days
from solver.model.scenario import Closure, Node, Range, Scenario, Section
from solver.text.names import section_name
from solver.text.words import NONE, clock_range, minutes, plain


def network_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if (before.nodes, before.sections, before.closures) == (after.nodes, after.sections, after.closures):
        return
    old_nodes, new_nodes = ([_node(node) for node in side.nodes.values()] for side in (before, after))
    yield from described_differences("node", old_nodes, new_nodes, by_id)
    # A node under a new name is one change, not one for each section that ends there.
    names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
    old, new = ([_section(section, names) for section in side.sections.values()] for side in (before, after))
    yield from described_differences("section", old, new, _same_id_and_ends, by_content, by_identity, by_id)
    old, new = ([_closure(side, closure) for closure in side.closures] for side in (before, after))
    yield from described_differences("closure", old, new, by_content, _same_id_and_ends, by_identity)


def _same_id_and_ends(element: Described) -> tuple[object, ...]:
    return element.id, element.identity


def _node(node: Node) -> Described:
    fields = {
        "Name": node.name,
        "Least transfer time": minutes(node.min_transfer_s),
        "Passing loop": plain(node.passing),
        "Tracks": str(node.tracks or "no limit"),
        "Clearance": minutes(node.clearance_s),
        "Coordinates": _point(node.lat, node.lon),
        "Place on the schematic": _point(node.x, node.y),
    }
    return Described(node.id, f"Node {node.name}", "" if node.passing else "No passing loop", fields)


def _point(a: float | None, b: float | None) -> str:
    return NONE if a is None and b is None else f"{plain(a)}, {plain(b)}"


def _section(section: Section, names: dict[str, str]) -> Described:
    ends = tuple(sorted((section.a, section.b)))
    track = "single track" if section.tracks == 1 else "double track"
    fields = {
        "Ends": "–".join(names[end] for end in ends),
        "Tracks": track,
        "Headway": minutes(section.headway_s),
        "Crossing margin": minutes(section.crossing_s),
        "Length": NONE if section.km is None else f"{plain(section.km)} km",
    }
    summary = f"{track.capitalize()}, headway {fields['Headway']}"
    return Described(section.id, f"Section {names[section.a]}–{names[section.b]}", summary, fields, ends)


def _closure(scenario: Scenario, closure: Closure) -> Described:
    fields = {"Closed": clock_range(Range(closure.start_s, closure.end_s)), "Days": describe_days(closure.days)}
    subject = f"Closure of {section_name(scenario, closure.section)}"
    return Described(closure.id, subject, ", ".join(fields.values()), fields, closure.section)
