"""Proposes measures: of all that could be built, those that would ease a clash."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

from solver.diagnose.explain import find_clashes
from solver.engine.monitor import Monitor
from solver.formats.documents import Document
from solver.infrastructure.search import search_measures
from solver.model import limits
from solver.model.building import is_lifted, with_measures
from solver.model.clock import to_minutes
from solver.model.measures import Measure, MeasureKind, NodeUpgrade, SectionUpgrade
from solver.model.network import Node, Section
from solver.model.result import Options, ShouldStop
from solver.model.scenario import Scenario
from solver.text import measures as words
from solver.text.names import section_name

UnitCosts = Mapping[MeasureKind, float]
"""Double track and a shorter headway cost by the kilometre, the others by the piece. Only these are proposed."""

_DEFAULTS = Options(time_limit_s=10)
_SHORTER_HEADWAYS_S = (120, 90)
"""The first of these that is shorter than today's is proposed."""
_MOST_NEW_TRACKS = 2
_S_FOR_A_KM = 60
"""Of the quickest trip, where a section's length is not known."""
_SCHEMES_LOOKED_AT = 3


@dataclass(frozen=True)
class Candidate:
    measure: Measure
    kind: MeasureKind
    quantity: float
    """Kilometres or pieces."""

    @property
    def document(self) -> Document:
        """Its entry in a scenario's `measures`."""
        measure = self.measure
        sections = [
            {"id": one.section, "tracks": one.tracks, "headway": one.headway_s and to_minutes(one.headway_s)}
            for one in measure.sections
        ]
        keys = ("passing", "tracks", "platform_beside", "flyover")
        nodes = [{"id": one.node} | {key: getattr(one, key) for key in keys} for one in measure.nodes]
        lists = {"sections": list(map(_given, sections)), "nodes": list(map(_given, nodes))}
        return {"id": measure.id, "name": str(measure.name), "cost": measure.cost, **_given(lists)}


def propose(
    scenario: Scenario, unit_costs: UnitCosts, options: Options = _DEFAULTS, should_stop: ShouldStop | None = None
) -> list[Candidate]:
    """None if the runs fit as it is. A clash that nothing could ease is passed over."""
    monitor = Monitor(options, should_stop=should_stop)
    scenario = scenario.with_trains_only().keeping(scenario.runs)
    if (as_it_is := find_clashes(scenario, monitor.share(0.4), options.start_from)).fits:
        return []
    candidates = all_candidates(scenario, unit_costs)
    scenario = with_candidates_listed(scenario, candidates)
    with_all = with_measures(scenario, (measure for measure in scenario.measures if not measure.ruled_out))
    fitting = find_clashes(with_all, monitor.share(0.5), as_it_is.times or options.start_from).times
    _, helpful = search_measures(
        scenario.only(fitting), replace(options, start_from=fitting), monitor, _SCHEMES_LOOKED_AT
    )
    # In the time, the search may not have got round to trying a loop in place of double track.
    doubled = (one for one in candidates if one.kind is MeasureKind.DOUBLE_TRACK and one.measure.id in helpful)
    sections = [scenario.sections[one.measure.sections[0].section] for one in doubled]
    ends = {end for section in sections for end in (section.a, section.b)}
    return [
        one
        for one in candidates
        if one.measure.id in helpful or (one.kind is MeasureKind.LOOP and one.measure.nodes[0].node in ends)
    ]


def with_candidates(document: Document, candidates: Iterable[Candidate]) -> Document:
    measures = [*(document.get("measures") or ()), *(candidate.document for candidate in candidates)]
    return document | {"measures": measures} if measures else document


def with_candidates_listed(scenario: Scenario, candidates: Iterable[Candidate]) -> Scenario:
    return replace(scenario, measures=(*scenario.measures, *(candidate.measure for candidate in candidates)))


def all_candidates(scenario: Scenario, unit_costs: UnitCosts) -> list[Candidate]:
    """Wherever trains run, but for what a listed measure does by itself."""
    quickest_s: dict[str, int] = {}
    for stop in (stop for run in scenario.runs.values() for stop in run.stops[1:]):
        quickest_s[stop.section] = min(stop.trip.low, quickest_s.get(stop.section, stop.trip.low))
    visited = {node for run in scenario.runs.values() for node in run.way}
    possible = [
        *(
            candidate
            for section in scenario.sections.values()
            if section.id in quickest_s
            for candidate in _on_section(scenario, section, section.km or max(quickest_s[section.id] / _S_FOR_A_KM, 1))
        ),
        *(one for node in scenario.nodes.values() if node.id in visited for one in _at_node(scenario, node)),
    ]
    listed, taken = {(one.sections, one.nodes) for one in scenario.measures}, {one.id for one in scenario.measures}
    found = []
    for candidate in possible:
        measure = candidate.measure
        if candidate.kind in unit_costs and (measure.sections, measure.nodes) not in listed:
            wish = measure.id[: limits.TEXT_LENGTH - 10]
            taken.add(id_ := next(id_ for n in count(1) if (id_ := wish if n == 1 else f"{wish} {n}") not in taken))
            cost = round(unit_costs[candidate.kind] * candidate.quantity, 2)
            found.append(replace(candidate, measure=replace(measure, id=id_, cost=cost)))
    return found


def _on_section(scenario: Scenario, section: Section, km: float) -> Iterator[Candidate]:
    def candidate(kind: MeasureKind, name: str, upgrade: SectionUpgrade) -> Candidate:
        measure = Measure(id=f"{kind} {section.id}", name=name, cost=0, sections=(upgrade,))
        return Candidate(measure, kind, round(km, 1))

    place = section_name(scenario, section.id)
    if section.tracks == 1:
        doubled = SectionUpgrade(section=section.id, tracks=2)
        yield candidate(MeasureKind.DOUBLE_TRACK, words.DOUBLE_TRACK(section=place), doubled)
    if headway_s := next((one for one in _SHORTER_HEADWAYS_S if one < section.headway_s), None):
        shorter = SectionUpgrade(section=section.id, headway_s=headway_s)
        yield candidate(MeasureKind.HEADWAY, words.HEADWAY(section=place, headway=headway_s), shorter)


def _at_node(scenario: Scenario, node: Node) -> Iterator[Candidate]:
    def candidate(kind: MeasureKind, name: str, upgrade: NodeUpgrade, pieces: int = 1) -> Candidate:
        return Candidate(Measure(id=f"{kind} {node.id}", name=name, cost=0, nodes=(upgrade,)), kind, pieces)

    if not node.passing:
        second = node.platforms[0].id if len(node.platforms) == 1 else None
        loop = NodeUpgrade(node=node.id, passing=True, tracks=2 if node.tracks == 1 else None, platform_beside=second)
        yield candidate(MeasureKind.LOOP, words.LOOP(station=node.name), loop)
    for more in range(1, _MOST_NEW_TRACKS + 1) if node.tracks else ():
        tracks = NodeUpgrade(node=node.id, tracks=min((node.tracks or 0) + more, limits.TRACKS))
        yield candidate(MeasureKind.PLATFORM, words.TRACKS(station=node.name, count=more), tracks, more)
    for platform in {(one.sections, one.length, one.boarding, one.towards): one for one in node.platforms}.values():
        beside = NodeUpgrade(node=node.id, platform_beside=platform.id)
        yield candidate(MeasureKind.PLATFORM, words.PLATFORM(station=node.name, platform=platform.id), beside)
    for section in scenario.sections.values() if node.exclusions else ():
        if any(is_lifted(exclusion, section.id) for exclusion in node.exclusions):
            towards = scenario.nodes[section.b if section.a == node.id else section.a].name
            flyover = NodeUpgrade(node=node.id, flyover=section.id)
            yield candidate(MeasureKind.FLYOVER, words.FLYOVER(station=node.name, towards=towards), flyover)


def _given(values: Document) -> Document:
    return {key: value for key, value in values.items() if value}
