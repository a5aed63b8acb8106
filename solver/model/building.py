"""The scenario with some measures built. Building only ever eases a rule, so every timetable still fits afterwards."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from string import ascii_lowercase

from solver.model import limits
from solver.model.measures import Measure, NodeUpgrade, SectionUpgrade
from solver.model.network import Exclusion, Node, Section, StationMove
from solver.model.runs import Run, Stop
from solver.model.scenario import Scenario


def with_measures(scenario: Scenario, measures: Iterable[Measure]) -> Scenario:
    """Of today's value and those of the measures, the easiest holds."""
    sections, at_nodes = dict(scenario.sections), defaultdict[str, list[NodeUpgrade]](list)
    for measure in measures:
        for on_section in measure.sections:
            sections[on_section.section] = _upgraded_section(sections[on_section.section], on_section)
        for at_node in measure.nodes:
            at_nodes[at_node.node].append(at_node)
    added = {id_: new for id_, upgrades in at_nodes.items() if (new := new_platforms(scenario.nodes[id_], upgrades))}
    nodes = {id_: _upgraded_node(scenario.nodes[id_], each, added.get(id_, {})) for id_, each in at_nodes.items()}
    runs = {id_: _taking(run, added) for id_, run in scenario.runs.items()} if added else scenario.runs
    return replace(scenario, nodes={**scenario.nodes, **nodes}, sections=sections, runs=runs)


def new_platforms(node: Node, upgrades: Iterable[NodeUpgrade]) -> dict[str, str]:
    """For each platform that gets a neighbour, that one's id: `2a` beside `2`."""
    asked, taken = {upgrade.platform_beside for upgrade in upgrades}, {platform.id for platform in node.platforms}
    found: dict[str, str] = {}
    for old in [platform.id for platform in node.platforms if platform.id in asked][: limits.PLATFORMS - len(taken)]:
        endings = chain(ascii_lowercase, (f".{n}" for n in count(2)))
        found[old] = next(old + ending for ending in endings if old + ending not in taken)
        taken.add(found[old])
    return found


def is_lifted(exclusion: Exclusion, flyover: str) -> bool:
    one, other = (flyover in (move.from_section, move.to_section) for move in (exclusion.one, exclusion.other))
    return one != other


def with_neighbours(platforms: Sequence[str], added: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(id_ for old in platforms for id_ in (old, added.get(old)) if id_)


def _upgraded_section(section: Section, upgrade: SectionUpgrade) -> Section:
    return replace(
        section,
        tracks=max(section.tracks, upgrade.tracks or 0),
        headway_s=min(section.headway_s, upgrade.headway_s or section.headway_s),
    )


def _upgraded_node(node: Node, upgrades: Sequence[NodeUpgrade], added: Mapping[str, str]) -> Node:
    def taking_added(move: StationMove) -> StationMove:
        return replace(move, platforms=move.platforms and with_neighbours(move.platforms, added))

    flyovers = {upgrade.flyover for upgrade in upgrades if upgrade.flyover}
    return replace(
        node,
        passing=node.passing or any(upgrade.passing for upgrade in upgrades),
        tracks=node.tracks and max(node.tracks, *(upgrade.tracks or 0 for upgrade in upgrades)),
        platforms=tuple(
            platform if id_ == platform.id else replace(platform, id=id_, stop_id=None)
            for platform in node.platforms
            for id_ in with_neighbours([platform.id], added)
        ),
        exclusions=tuple(
            replace(exclusion, one=taking_added(exclusion.one), other=taking_added(exclusion.other))
            for exclusion in node.exclusions
            if not any(is_lifted(exclusion, flyover) for flyover in flyovers)
        ),
        approaches=tuple(replace(one, flyover=one.flyover or one.section in flyovers) for one in node.approaches),
    )


def _taking(run: Run, added: Mapping[str, Mapping[str, str]]) -> Run:
    """A pinned run's platforms may have been promised."""

    def widened(stop: Stop) -> Stop:
        if not stop.platforms or stop.node not in added:
            return stop
        return replace(stop, platforms=with_neighbours(stop.platforms, added[stop.node]))

    stops = tuple(map(widened, run.stops))
    return run if run.pinned or stops == run.stops else replace(run, stops=stops)
