"""Lays a file's trains on a network that the user gave, and which stays as it is.

Until the end, a train's way beyond the network leads to one extra node, over sections of its own. So the times at
which it passes the edge are estimated like any other passing time, and the perimeter's cut does the rest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from solver.formats.documents import Document
from solver.formats.inference.connections import suggest_connections
from solver.formats.inference.document import event_times, published_times, report_freedom, run_document
from solver.formats.inference.given_platforms import match_platforms
from solver.formats.inference.matching import match_stations
from solver.formats.inference.published import Series, Station
from solver.formats.inference.published_platforms import PublishedPlatforms
from solver.formats.inference.rerouting import Rerouter
from solver.formats.inference.tracks import precedence
from solver.formats.inference.traffic import NO_TRAFFIC, Traffic, least_gap, traffic_of
from solver.formats.inference.vehicles import TrainLink, link_documents
from solver.formats.perimeter import cut_to
from solver.formats.reading import (
    ImportJob,
    ImportReport,
    MatchedBy,
    Reading,
    StationMatch,
    UniqueNames,
    without_blanks,
)
from solver.formats.scenario import FORMAT, parse_scenario
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import stated_days, write_days
from solver.model.days import Calendar
from solver.model.errors import BadInputError
from solver.model.network import Section
from solver.model.scenario import Scenario
from solver.model.track_map import TrackMap
from solver.text.message import phrase

_NETWORK_KEYS = ("timezone", "nodes", "sections", "closures")

Legs = dict[tuple[Series, int], str]
"""The section on which a run reaches one of its stops."""


def lay_on_network(
    given: Document,
    calendar: Document | None,
    stations: Mapping[str, Station],
    series: Sequence[Series],
    links: Sequence[TrainLink],
    platforms: PublishedPlatforms,
    job: ImportJob,
) -> Reading:
    """`given` is a valid scenario document, whose runs do not count."""
    document = {"format": FORMAT, "name": job.stem, **{key: given[key] for key in _NETWORK_KEYS if key in given}}
    document |= without_blanks({"calendar": calendar})
    if given.get("calendar") and given.get("closures"):
        document["closures"] = list(_closures(given, calendar_of(document), job.report))
    network = parse_scenario(document | {"runs": []})
    nodes = _stations_of(network, document)
    matches = match_stations(stations, nodes, job.options.matches, job.report)
    job.on_matches(matches)
    _report_matches(matches, nodes, job.report)

    unique = UniqueNames([*network.nodes, *network.sections])
    outside = unique("outside")
    found = {match.station: match.node for match in matches if match.node}
    series = _rerouted(series, Rerouter(stations, nodes, TrackMap(network), found, outside, job.report), job)
    via, beyond = _choose_sections(network, series), []
    for one in series:
        for stop, (a, b) in enumerate(pairwise(visit.node for visit in one.visits), 1):
            if outside in (a, b):
                via[one, stop] = unique(outside)
                beyond.append({"id": via[one, stop], "a": a, "b": b, "headway": 0.1})
    document |= {"nodes": [*document["nodes"], {"id": outside}], "sections": [*document["sections"], *beyond]}

    job.progress(0.7, phrase("Estimating passing times"))
    _fit_passing_times(
        parse_scenario(document | {"runs": [run_document(one, via, job) for one in series]}), series, job
    )
    job.progress(0.8, phrase("Suggesting connections"))
    nodes[outside] = Station(id=outside, name=outside)
    platforms.translate(match_platforms(stations, network, found, job.report))
    platforms.give_to(series)
    document["runs"] = [run_document(one, via, job) for one in series]
    document |= link_documents(links, series, job, found)
    if connections := suggest_connections(nodes, series, job):
        document["connections"] = connections
    report_freedom(job)
    cut = cut_to(document, parse_scenario(document), network.nodes)
    cut.report(job.report)
    return Reading(cut.document, cut.times(published_times(series)))


def _closures(given: Document, calendar: Calendar, report: ImportReport) -> Iterator[Document]:
    """Those on dates keep the ones that the import has."""
    theirs = calendar_of(given)
    for closure in map(dict, given["closures"]):
        if closure.get("dates") is None and closure.get("except") is None:
            yield closure
        elif calendar.is_dated and (days := calendar.adopt(stated_days(closure, theirs))):
            write_days(closure, days)
            yield closure
        else:
            report.left_out(phrase("The network's closures on dates that are not imported"), closure["section"])


def _stations_of(network: Scenario, document: Document) -> dict[str, Station]:
    metas = {element["id"]: element.get("meta") or {} for element in document["nodes"]}
    return {
        id_: Station(
            id=id_,
            name=node.name,
            lat=node.lat,
            lon=node.lon,
            min_transfer_s=node.min_transfer_s,
            stop_id=node.stop_id,
            meta=metas[id_],
        )
        for id_, node in network.nodes.items()
    }


def _report_matches(matches: Sequence[StationMatch], nodes: Mapping[str, Station], report: ImportReport) -> None:
    for match in matches:
        if match.node is None:
            report.left_out(phrase("Stations of the file that the network does not have"), match.name)
        elif match.by is MatchedBy.PLACE:
            report.inferred(
                phrase("Stations that were matched by their place alone"), f"{match.name} = {nodes[match.node].name}"
            )
    found = {match.node for match in matches}
    if unmatched := [node.name for node in nodes.values() if node.id not in found]:
        report.inferred(
            phrase("Stations of the network that match none in the file, so that no train calls there"), *unmatched
        )


def _rerouted(series: Iterable[Series], rerouter: Rerouter, job: ImportJob) -> list[Series]:
    on_network = []
    for one in series:
        if visits := rerouter.visits(one):
            on_network.append(replace(one, visits=visits))
        else:
            job.report.left_out(phrase("Runs that use no section of the network"), one.id)
    if not on_network:
        cause = phrase(
            "none of its trains runs between two stations of the network; match their stations, or choose another"
        )
        raise BadInputError.at(job.source, cause)
    return on_network


def _choose_sections(network: Scenario, series: Iterable[Series]) -> Legs:
    """Of parallel sections a run takes the first on which it is in nobody's way, or else the least so."""
    parallel: dict[frozenset[str], list[Section]] = defaultdict(list)
    for section in network.sections.values():
        parallel[frozenset((section.a, section.b))].append(section)
    traffic: dict[tuple[str, str], Traffic] = defaultdict(lambda: NO_TRAFFIC)

    def missing_s(section: Section, ours: Traffic, start: str, end: str) -> int:
        following = section.headway_s - least_gap(ours, traffic[section.id, start], section.headway_s)
        opposing = section.crossing_s - least_gap(ours, traffic[section.id, end], section.crossing_s, opposing=True)
        return max(0, following, opposing if section.tracks == 1 else 0)

    via: Legs = {}
    for one in sorted(series, key=precedence):
        for stop, (a, b) in enumerate(pairwise(one.visits), 1):
            if len(sections := parallel[frozenset((a.node, b.node))]) > 1:
                ours = traffic_of(one, a.departure_s, b.arrival_s)
                costs = [missing_s(section, ours, a.node, b.node) for section in sections]
                via[one, stop] = chosen = sections[costs.index(min(costs))].id
                traffic[chosen, a.node] = traffic[chosen, a.node].joined(ours)
    return via


def _fit_passing_times(scenario: Scenario, series: Sequence[Series], job: ImportJob) -> None:
    from solver.engine.passing_times import estimate_passing_times  # It loads CP-SAT, which other imports do not need.

    movable = {one.id: [index for index, visit in enumerate(one.visits) if visit.estimated] for one in series}
    estimate = estimate_passing_times(scenario, {one.id: event_times(one) for one in series}, movable)
    for one in series:
        if movable[one.id]:
            job.report.inferred(phrase("Runs that pass through stations which they skip, at estimated times"), one.id)
        if one.id in estimate.moved:
            job.report.inferred(
                phrase("Runs that go unevenly, or wait at a loop, to keep out of other trains' way"), one.id
            )
            for index in movable[one.id]:
                arrival_s, departure_s = estimate.times[one.id][2 * index - 1 : 2 * index + 1]
                one.visits[index] = one.visits[index]._replace(arrival_s=arrival_s, departure_s=departure_s)
