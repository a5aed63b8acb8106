"""Reads connections, dependencies, turnarounds and couplings."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from solver.formats.fields import Fields
from solver.formats.scenario.earlier import Earlier
from solver.formats.scenario.naming import FileNaming
from solver.formats.scenario.network import ParsedNetwork
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.runs import Runs
from solver.model.clock import to_minutes
from solver.model.days import Days
from solver.model.links import End, Link, LinkKind, occurrences
from solver.model.runs import Range, Run, arrival_event, departure_event
from solver.schema import ELEMENTS
from solver.schema.field import Field
from solver.schema.links import LINKS
from solver.text.message import phrase, template, value_phrase

LINK_LISTS = {key: LinkKind(schema.name) for key, schema in ELEMENTS.items() if schema.model is Link}

_ENDS_ELSEWHERE = template("reading.ends_elsewhere", "run '{run}' ends at {terminus}, not at {node}")
_STARTS_ELSEWHERE = template("reading.starts_elsewhere", "run '{run}' starts at {terminus}, not at {node}")
_TOO_FEW_ARRIVALS = template(
    "reading.too_few_arrivals", "run '{run}' has no arrival at {node} number {visit:digits}, only {visits:digits}"
)
_TOO_FEW_DEPARTURES = template(
    "reading.too_few_departures", "run '{run}' has no departure from {node} number {visit:digits}, only {visits:digits}"
)
_NO_ARRIVAL = template("reading.no_arrival", "run '{run}' does not arrive at {node}")
_NO_DEPARTURE = template("reading.no_departure", "run '{run}' does not depart from {node}")


def read_links(
    document: Fields, network: ParsedNetwork, reader: ObjectReader, runs: Runs, earlier: Earlier | None = None
) -> tuple[Link, ...]:
    links: list[tuple[Link, Fields]] = []
    joined: list[list[str]] = []
    for key, kind in LINK_LISTS.items():
        kept = _between_kept_runs(earlier, kind, runs) if earlier and earlier.keeps(key) else {}
        for id_, fields in with_unique_ids(document, key, kind):
            if link := kept.get(id_) or _read_link(id_, kind, fields, network, reader, runs):
                links.append((link, fields))
            ends = (fields.values.get(side) for side in ("from", "to"))
            joined.append([str(end.get("run")) for end in ends if isinstance(end, dict)])
    _refuse_double_turnarounds([pair for pair in links if pair[0].kind is LinkKind.TURNAROUND], runs)
    _refuse_runs_without_slot(joined, runs)
    return tuple(link for link, _ in links)


def _between_kept_runs(earlier: Earlier, kind: LinkKind, runs: Runs) -> dict[str, Link]:
    return {
        link.id: link
        for link in earlier.scenario.links_of(kind)
        if earlier.has(runs.by_id.get(link.source.run)) and earlier.has(runs.by_id.get(link.target.run))
    }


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
        fields.fault(
            "max",
            phrase(
                "{high} min is below {least}, {low} min",
                high=to_minutes(gap.high),
                least=least,
                low=to_minutes(gap.low),
            ),
        )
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
        fields.fault(
            "repetition",
            phrase(
                "run '{run}' has no repetition {repetition}, only {repeat}",
                run=run.id,
                repetition=repetition,
                repeat=run.repeat,
            ),
        )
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
        facts = {"run": run.id, "terminus": naming.node(terminus), "node": naming.node(node)}
        fields.fault("run", (_ENDS_ELSEWHERE if arrives else _STARTS_ELSEWHERE)(**facts))
        return None
    return run.event_count - 1 if arrives else 0


def _visit_event(fields: Fields, run: Run, node: str, visit: int, naming: FileNaming, *, arrives: bool) -> int | None:
    event_at = arrival_event if arrives else departure_event
    events = [e for k, stop in enumerate(run.stops) if stop.node == node and 0 <= (e := event_at(k)) < run.event_count]
    if visit <= len(events):
        return events[visit - 1]
    if events:
        too_few = _TOO_FEW_ARRIVALS if arrives else _TOO_FEW_DEPARTURES
        fields.fault("visit", too_few(run=run.id, node=naming.node(node), visit=visit, visits=len(events)))
    else:
        fields.fault("run", (_NO_ARRIVAL if arrives else _NO_DEPARTURE)(run=run.id, node=naming.node(node)))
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
            cause = phrase(
                "repetition {repetition} of run '{run}' already turns here by turnaround '{other}' ({days})",
                repetition=repetition,
                run=run_id,
                other=other,
                days=value_phrase(days.describe()),
            )
            fields.fault(side, cause)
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
            fields.fault_of_whole(
                phrase("has no slot, and no link to a run with one; give a stop a departure or arrival")
            )


def _states_a_slot(run: Fields) -> bool:
    """Even a faulty one, or faulty stops: those are reported where they stand."""
    stops = run.values.get("stops")
    if not isinstance(stops, list) or len(stops) < 2:
        return True
    return any(not isinstance(stop, dict) or stop.get("departure") or stop.get("arrival") for stop in stops)
