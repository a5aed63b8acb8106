"""Reads connections, dependencies and turnarounds."""

from collections import defaultdict
from collections.abc import Iterable

from solver.formats.fields import Fields
from solver.formats.scenario.naming import FileNaming
from solver.formats.scenario.network import ParsedNetwork, with_unique_ids
from solver.formats.scenario.runs import Runs
from solver.model import limits
from solver.model.clock import to_minutes
from solver.model.days import describe_days
from solver.model.scenario import End, Link, LinkKind, Range, Run, arrival_event, departure_event, occurrences

LINK_LISTS = {
    "connections": LinkKind.CONNECTION,
    "dependencies": LinkKind.DEPENDENCY,
    "turnarounds": LinkKind.TURNAROUND,
}
_KEYS = {
    LinkKind.CONNECTION: (("node", "from", "to", "max"), ("id", "min", "weight")),
    LinkKind.DEPENDENCY: (("from", "to", "min", "max"), ("id",)),
    LinkKind.TURNAROUND: (("node", "from", "to", "min", "max"), ("id",)),
}
_END_KEYS = {
    LinkKind.CONNECTION: (("run",), ("repetition", "visit")),
    LinkKind.DEPENDENCY: (("run", "node"), ("repetition", "visit")),
    LinkKind.TURNAROUND: (("run",), ("repetition",)),
}


def read_links(document: Fields, network: ParsedNetwork, runs: Runs) -> tuple[Link, ...]:
    links: list[tuple[Link, Fields]] = []
    joined: list[list[str]] = []
    for key, kind in LINK_LISTS.items():
        for id_, fields in with_unique_ids(document, key, kind):
            if link := _read_link(id_, kind, fields, network, runs):
                links.append((link, fields))
            ends = (fields.values.get(side) for side in ("from", "to"))
            joined.append([str(end.get("run")) for end in ends if isinstance(end, dict)])
    _refuse_double_turnarounds([pair for pair in links if pair[0].kind is LinkKind.TURNAROUND], runs)
    _refuse_runs_without_slot(joined, runs)
    return tuple(link for link, _ in links)


def _read_link(id_: str, kind: LinkKind, fields: Fields, network: ParsedNetwork, runs: Runs) -> Link | None:
    fields.expect(*_KEYS[kind])
    node = None if kind is LinkKind.DEPENDENCY else network.read_node(fields)
    source, target = (_read_end(fields.child(side), kind, node, network, runs) for side in ("from", "to"))
    is_connection = kind is LinkKind.CONNECTION
    least_s = network.nodes[node].min_transfer_s if node and is_connection else 0
    faults_before = fields.faults.count
    signed = kind is LinkKind.DEPENDENCY
    gap = Range(fields.duration("min", least_s, signed=signed), fields.duration("max", signed=signed))
    is_stated = "max" in fields and ("min" in fields or is_connection) and fields.faults.count == faults_before
    if is_stated and gap.low > gap.high:
        least = "min" if "min" in fields else network.naming.least_transfer(str(node))
        fields.fault("max", f"{to_minutes(gap.high)} min is below {least}, {to_minutes(gap.low)} min")
    weight = fields.weight() if is_connection else 0
    if source is None or target is None:
        return None
    return Link(id=id_, kind=kind, source=source, target=target, gap=gap, weight=weight)


def _read_end(
    fields: Fields | None, kind: LinkKind, node: str | None, network: ParsedNetwork, runs: Runs
) -> End | None:
    if fields is None:
        return None
    fields.expect(*_END_KEYS[kind])
    if kind is LinkKind.DEPENDENCY:
        node = network.read_node(fields)
    run_id = fields.reference("run", runs.by_id, "run")
    repetition = fields.whole("repetition", 1, limits.TRAINS) or 1
    visit = fields.whole("visit", 1, limits.STOPS) or 1
    if run_id is None or run_id in runs.faulty:
        return None
    run = runs.by_id[run_id]
    if repetition > run.repeat:
        fields.fault("repetition", f"run '{run.id}' has no repetition {repetition}, only {run.repeat}")
    if node is None:
        return None
    arrives = fields.path[-1] == "from" and kind is not LinkKind.DEPENDENCY
    if kind is LinkKind.TURNAROUND:
        event = _terminal_event(fields, run, node, network.naming, arrives=arrives)
    else:
        event = _visit_event(fields, run, node, visit, network.naming, arrives=arrives)
    if event is None or repetition > run.repeat:
        return None
    return End(run=run.id, node=node, event=event, repetition=repetition)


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
    taken: dict[tuple[str, str, int], list[tuple[int, str]]] = defaultdict(list)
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
            fields.fault(side, f"{train} already turns here by turnaround '{other}' ({describe_days(days)})")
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
