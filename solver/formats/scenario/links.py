"""Reads connections, dependencies, turnarounds and couplings."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from solver.formats.fields import Fields
from solver.formats.scenario.naming import FileNaming
from solver.formats.scenario.network import ParsedNetwork
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.runs import Runs
from solver.model.clock import to_minutes
from solver.model.days import Days
from solver.model.scenario import End, Link, LinkKind, Range, Run, arrival_event, departure_event, occurrences
from solver.schema import ELEMENTS
from solver.schema.field import Field
from solver.schema.links import LINKS

LINK_LISTS = {key: LinkKind(schema.name) for key, schema in ELEMENTS.items() if schema.model is Link}


def read_links(document: Fields, network: ParsedNetwork, reader: ObjectReader, runs: Runs) -> tuple[Link, ...]:
    links: list[tuple[Link, Fields]] = []
    joined: list[list[str]] = []
    for key, kind in LINK_LISTS.items():
        for id_, fields in with_unique_ids(document, key, kind):
            if link := _read_link(id_, kind, fields, network, reader, runs):
                links.append((link, fields))
            ends = (fields.values.get(side) for side in ("from", "to"))
            joined.append([str(end.get("run")) for end in ends if isinstance(end, dict)])
    _refuse_double_turnarounds([pair for pair in links if pair[0].kind is LinkKind.TURNAROUND], runs)
    _refuse_runs_without_slot(joined, runs)
    return tuple(link for link, _ in links)


def _read_link(
    id_: str, kind: LinkKind, fields: Fields, network: ParsedNetwork, reader: ObjectReader, runs: Runs
) -> Link | None:
    schema = LINKS[kind]
    attributes = reader.attributes(fields, schema)
    node = reader.value(fields, schema["node"]) if "node" in schema.keys else None
    source, target = (_read_end(fields, schema[side], kind, node, reader, runs) for side in ("from", "to"))
    is_connection = kind is LinkKind.CONNECTION
    least_s = network.nodes[node].min_transfer_s if node and is_connection else 0
    faults_before = fields.faults.count
    low_s, high_s = reader.value(fields, schema["min"]), reader.value(fields, schema["max"])
    gap = Range(least_s if low_s is None else low_s, high_s or 0)
    is_stated = "max" in fields and ("min" in fields or is_connection) and fields.faults.count == faults_before
    if is_stated and gap.low > gap.high:
        least = "min" if "min" in fields else reader.naming.least_transfer(str(node))
        fields.fault("max", f"{to_minutes(gap.high)} min is below {least}, {to_minutes(gap.low)} min")
    if source is None or target is None:
        return None
    return Link(id=id_, kind=kind, source=source, target=target, gap=gap, **attributes)


def _read_end(
    link: Fields, side: Field, kind: LinkKind, node: str | None, reader: ObjectReader, runs: Runs
) -> End | None:
    if (fields := link.child(side.key)) is None or (schema := side.inner) is None:
        return None
    attributes: dict[str, Any] = {"node": node} | reader.attributes(fields, schema)
    node, run_id, repetition = attributes["node"], attributes["run"], attributes["repetition"]
    visit = reader.value(fields, schema["visit"]) if "visit" in schema.keys else 1
    if not run_id or run_id in runs.faulty:
        return None
    run = runs.by_id[run_id]
    if repetition > run.repeat:
        fields.fault("repetition", f"run '{run.id}' has no repetition {repetition}, only {run.repeat}")
    if not node:
        return None
    arrives = side.key == "from" and kind is not LinkKind.DEPENDENCY
    if kind is LinkKind.TURNAROUND:
        event = _terminal_event(fields, run, node, reader.naming, arrives=arrives)
    else:
        event = _visit_event(fields, run, node, visit, reader.naming, arrives=arrives)
    if event is None or repetition > run.repeat:
        return None
    return End(event=event, **attributes)


def _terminal_event(fields: Fields, run: Run, node: str, naming: FileNaming, *, arrives: bool) -> int | None:
    terminus = run.stops[-1 if arrives else 0].node
    if terminus != node:
        verb = "ends" if arrives else "starts"
        fields.fault("run", f"run '{run.id}' {verb} at {naming.node(terminus)}, not at {naming.node(node)}")
        return None
    return run.event_count - 1 if arrives else 0


def _visit_event(fields: Fields, run: Run, node: str, visit: int, naming: FileNaming, *, arrives: bool) -> int | None:
    event_at = arrival_event if arrives else departure_event
    events = [e for k, stop in enumerate(run.stops) if stop.node == node and 0 <= (e := event_at(k)) < run.event_count]
    if visit <= len(events):
        return events[visit - 1]
    if events:
        noun = "arrival at" if arrives else "departure from"
        fields.fault("visit", f"run '{run.id}' has no {noun} {naming.node(node)} number {visit}, only {len(events)}")
    else:
        fields.fault("run", f"run '{run.id}' does not {'arrive at' if arrives else 'depart from'} {naming.node(node)}")
    return None


def _refuse_double_turnarounds(turnarounds: Iterable[tuple[Link, Fields]], runs: Runs) -> None:
    taken: dict[tuple[str, str, int], list[tuple[Days, str]]] = defaultdict(list)
    for link, fields in turnarounds:
        source, target = runs.by_id[link.source.run], runs.by_id[link.target.run]
        ends = [
            (source.days(i) & target.days(j), end)
            for i, j, lapsed in occurrences(link, source, target)
            if not lapsed
            for end in (("from", source.id, i), ("to", target.id, j))
        ]
        clashes = ((end, days & used, other) for days, end in ends for used, other in taken[end] if days & used)
        if clash := next(clashes, None):
            (side, run_id, repetition), days, other = clash
            train = f"repetition {repetition} of run '{run_id}'"
            fields.fault(side, f"{train} already turns here by turnaround '{other}' ({days.describe()})")
            continue
        for days, end in ends:
            if days:
                taken[end].append((days, link.id))


def _refuse_runs_without_slot(joined: list[list[str]], runs: Runs) -> None:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for ends in joined:
        for run_id in ends:
            neighbours[run_id].update(ends)
    placed = {id_ for id_, fields in runs.fields.items() if _states_a_slot(fields)}
    frontier = list(placed)
    while frontier:
        reached = neighbours[frontier.pop()] - placed
        placed |= reached
        frontier += reached
    for id_, fields in runs.fields.items():
        if id_ not in placed:
            fields.fault_of_whole("has no slot, and no link to a run with one; give a stop a departure or arrival")


def _states_a_slot(run: Fields) -> bool:
    """Even a faulty one, or faulty stops: those are reported where they stand."""
    stops = run.values.get("stops")
    if not isinstance(stops, list) or len(stops) < 2:
        return True
    return any(not isinstance(stop, dict) or stop.get("departure") or stop.get("arrival") for stop in stops)
