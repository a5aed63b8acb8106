"""Turns the editor's repeating hour into a day's runs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from solver.formats.documents import Document
from solver.formats.inference.connections import Halt, connection_document, least_transfer_s, transfer
from solver.formats.inference.document import scenario_reading
from solver.formats.inference.published import Series, Service, Station, TimedCall
from solver.formats.inference.tracks import lay_tracks
from solver.formats.netzgrafik.chains import DirectedSection, backward, chains
from solver.formats.netzgrafik.clockwork import return_hour_s, unroll
from solver.formats.netzgrafik.graph import Graph, Trainrun, read_graph
from solver.formats.netzgrafik.ports import with_ports
from solver.formats.netzgrafik.symmetry import symmetry_keys
from solver.formats.reading import ImportJob, ImportReport, Reading, UniqueNames, without_blanks
from solver.model import limits
from solver.model.clock import DAY_S, LAST_S, short_clock, to_seconds
from solver.model.days import WEEK
from solver.model.errors import BadInputError
from solver.text.message import phrase

_SERVICE_S = (5 * 3600, 23 * 3600)
"""When trains start, where the file does not say. Unlike the editor's intervals, this excludes its end."""


def is_netzgrafik(document: Any) -> bool:
    return isinstance(document, dict) and bool(document.keys() & {"trainrunSections", "trainruns"})


def read(document: Document, job: ImportJob) -> Reading:
    graph = read_graph(document, job.source, job.report)
    if graph.sections and not graph.has_ports:
        graph = with_ports(graph)
        job.report.inferred(
            phrase("The file has no ports, so sections are chained by their nodes; no dwell means no stop")
        )
    stations, unique = _stations(graph, job.report), UniqueNames()
    ways: dict[Series, list[DirectedSection]] = {}
    calls = 0
    for chain in chains(graph, job.report):
        trainrun = graph.trainruns[chain[0].section.trainrun]
        for steps, events in _directions(trainrun, chain):
            _report_losses(steps, events, job.report)
            if series := _series(trainrun, _visits(graph, stations, steps, events), job.report):
                series.id = unique(series.id)
                ways[series] = steps
                if (calls := calls + series.repeat * len(series.visits)) > limits.CALLS:
                    raise BadInputError.at(
                        job.source,
                        phrase("its trains make more than the limit of {calls:number} calls", calls=limits.CALLS),
                    )
    if document.get("freeFloatingTexts") or document.get("labels"):
        job.report.left_out(phrase("The editor's notes, labels and filters"))
    if ways:
        job.report.inferred(phrase("Every section is double track, since the file knows no single track"))
    job.progress(0.6, phrase("Laying the tracks"))
    tracks = lay_tracks(list(ways), job.report)
    connections = list(_connections(graph, stations, ways, job))
    by_id = {station.id: station for station in stations.values()}
    reading = scenario_reading(by_id, tracks, list(ways), connections, job)
    if job.options.symmetry:
        reading.document.update(symmetry_keys(ways, job.report))
    return reading


def _stations(graph: Graph, report: ImportReport) -> dict[int, Station]:
    codes, unique = Counter(node.code for node in graph.nodes.values()), UniqueNames()
    stations = {}
    for id_, node in graph.nodes.items():
        code = unique(node.code if node.code and codes[node.code] == 1 else f"{node.code} {id_}".strip())
        if code != node.code:
            report.changed(phrase("Nodes whose code is empty or repeated have the editor's id added"), code)
        if node.platforms is not None:
            report.changed(phrase("Platform counts are kept in each node's meta, and set no limit"))
        stations[id_] = Station(
            id=code,
            name=node.name or code,
            x=node.x,
            y=node.y,
            has_box=True,
            min_transfer_s=node.transfer_s,
            meta=without_blanks({"platforms": node.platforms}),
        )
    return stations


def _directions(trainrun: Trainrun, chain: list[DirectedSection]) -> list[tuple[list[DirectedSection], list[int]]]:
    def events(start_s: int, steps: list[DirectedSection]) -> list[int]:
        minutes_s = [time_s for step in steps for time_s in (step.start.departure_s, step.end.arrival_s)]
        return unroll(start_s, minutes_s, [step.start.trip_s for step in steps])

    there = events(trainrun.offset_s, chain)
    both = [(chain, there), (backward(chain), events(return_hour_s(there[-1], trainrun.every_s), backward(chain)))]
    if trainrun.one_way:
        return [both[0 if chain[0].start == chain[0].section.source else 1]]
    return both


def _report_losses(steps: list[DirectedSection], events: list[int], report: ImportReport) -> None:
    for step, departure_s, arrival_s in zip(steps, events[::2], events[1::2], strict=True):
        if abs(arrival_s - departure_s - step.start.trip_s) > 1:
            stated, taken = step.start.trip_s, arrival_s - departure_s
            subject = phrase(
                "section {section} states {stated:minutes} and takes {taken:minutes}",
                section=step.section.id,
                stated=stated,
                taken=taken,
            )
            report.changed(phrase("Travel times that contradict the clock minutes, which win"), subject)
        if step.section.halts:
            report.left_out(
                phrase("Unnamed halts, whose time stays in the trip"),
                phrase("section {section}", section=step.section.id),
            )


def _visits(
    graph: Graph, stations: Mapping[int, Station], steps: list[DirectedSection], events: list[int]
) -> list[TimedCall]:
    times = [events[0], *events, events[-1]]
    ports = [steps[0].start, *(step.end for step in steps)]
    stops = [True, *(graph.nodes[port.node].transitions[port.id or 0][1] for port in ports[1:-1]), True]
    return list(map(TimedCall, (stations[port.node].id for port in ports), times[::2], times[1::2], stops))


def _series(trainrun: Trainrun, visits: list[TimedCall], report: ImportReport) -> Series | None:
    category, every_s = trainrun.category, trainrun.every_s
    named = trainrun.name.startswith(category.name)
    line = trainrun.name if named else f"{category.name} {trainrun.name}".strip()
    name = f"{line} {visits[0].node}–{visits[-1].node}".strip()
    if not trainrun.hours.intervals_s:
        first, last = map(short_clock, _SERVICE_S)
        report.inferred(
            phrase("Trains start from {first} until {last} where the file gives no hours", first=first, last=last)
        )
    if not trainrun.hours.days:
        report.inferred(phrase("Trainruns that run only at times, without weekdays, are set to run daily"), name)
    stated = [(a, b + DAY_S * (b < a)) for a, b in trainrun.hours.intervals_s]
    intervals = [(a, min(b + 1, a + DAY_S)) for a, b in stated] or [_SERVICE_S]
    base_s, latest_s = visits[0].departure_s, LAST_S - (visits[-1].arrival_s - visits[0].departure_s)
    starts = {t for a, b in intervals for t in range(a + (base_s - a) % every_s, min(b, latest_s + 1), every_s)}
    if not starts:
        report.left_out(phrase("Trainruns with no train in their hours, or none that ends by 47:59:59"), name)
        return None
    first_s = min(starts)
    within_a_day = sorted(start_s for start_s in starts if start_s == first_s or start_s + every_s - first_s <= DAY_S)
    if len(within_a_day) < len(starts):
        report.left_out(phrase("Trains that would meet their own run's trains of the next day"), name)
    return Series(
        id=name,
        service=Service(
            line=line or None,
            category=category.name or None,
            color=category.color,
            days=trainrun.hours.days or WEEK.every_day,
        ),
        visits=[visit.shifted(first_s - base_s) for visit in visits],
        every_s=every_s,
        numbers={(start_s - first_s) // every_s + 1: "" for start_s in within_a_day},
        headway_s=category.headway_s,
        meta={"trainrun": trainrun.id},
    )


def _connections(
    graph: Graph, stations: Mapping[int, Station], ways: Mapping[Series, list[DirectedSection]], job: ImportJob
) -> Iterator[Document]:
    steps = [(series, index, step) for series, way in ways.items() for index, step in enumerate(way)]
    arriving = {(step.end.node, step.end.id): Halt(series, index + 1) for series, index, step in steps}
    leaving = {(step.start.node, step.start.id): Halt(series, index) for series, index, step in steps}
    for id_, node in graph.nodes.items():
        for ports in node.connections:
            halts = [(arriving.get((id_, a)), leaving.get((id_, b))) for a, b in (ports, ports[::-1])]
            changes = [transfer(a, b, least_transfer_s(stations[id_])) for a, b in halts if a and b]
            if not any(changes):
                subject = phrase(
                    "ports {one} and {other} at {station}", one=ports[0], other=ports[1], station=stations[id_].id
                )
                job.report.left_out(phrase("Connections whose trains do not exist, or never meet"), subject)
            yield from (connection_document(change, to_seconds(job.options.window)) for change in changes if change)
