"""Reads runs and their stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from solver.formats.fields import Fields
from solver.formats.scenario.earlier import Earlier
from solver.formats.scenario.network import ParsedNetwork
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.platforms import refuse_unknown_platforms
from solver.model import limits
from solver.model.clock import LAST_S
from solver.model.days import Days
from solver.model.runs import NO_TIME, Run, Stop
from solver.schema.runs import NUMBERING, OMISSION, RUN, STOP
from solver.text.message import joined, phrase, value_phrase

_REQUIRED_AFTER_THE_FIRST = (*STOP.required, "trip")


@dataclass(frozen=True)
class Runs:
    by_id: dict[str, Run] = field(default_factory=dict)
    fields: dict[str, Fields] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)
    """Runs that were read only in part: what a link says of their stops and trains cannot be judged."""


def read_runs(
    document: Fields,
    network: ParsedNetwork,
    reader: ObjectReader,
    known: Mapping[str, Run],
    earlier: Earlier | None = None,
) -> Runs:
    runs = Runs()
    for id_, fields in with_unique_ids(document, "runs", "run"):
        if earlier and earlier.has(known.get(id_)):
            runs.by_id[id_], runs.fields[id_] = known[id_], fields
            continue
        is_known = id_ in known and known[id_].calendar is reader.calendar
        is_known = is_known and _has_its_way(known[id_], fields, network)
        run, whole = (known[id_], True) if is_known else _read_run(id_, fields, network, reader)
        refuse_unknown_platforms(run, fields, network.nodes, reader.naming)
        if id_:
            runs.by_id[id_], runs.fields[id_] = run, fields
            if not whole:
                runs.faulty.add(id_)
    reader.ids["runs"] = runs.by_id
    for run in runs.by_id.values():
        if run.bundle and "drop_cost" not in runs.fields[run.id]:
            runs.fields[run.id].fault(
                "drop_cost",
                phrase("is missing; every run of the bundle '{bundle}' needs one", bundle=f"{run.bundle:.60}"),
            )
    return runs


def _has_its_way(run: Run, fields: Fields, network: ParsedNetwork) -> bool:
    for index, (before, stop) in enumerate(pairwise(run.stops), 1):
        joining = network.joining.get((before.node, stop.node), ())
        if stop.section not in joining or (len(joining) > 1 and not _names_its_section(fields, index)):
            return False
    return True


def _names_its_section(fields: Fields, index: int) -> bool:
    # With an id twice in the list, these may be the fields of another run.
    stops = fields.values.get("stops")
    stop = stops[index] if isinstance(stops, list) and index < len(stops) else None
    return isinstance(stop, dict) and bool(stop.get("via"))


def _read_run(id_: str, fields: Fields, network: ParsedNetwork, reader: ObjectReader) -> tuple[Run, bool]:
    attributes = reader.attributes(fields, RUN)
    faults_before = fields.faults.count
    every_s, train_days = _read_trains(fields, reader)
    trains_are_clear = fields.faults.count == faults_before
    stops = _read_stops(fields, network, reader)
    if numbering := fields.child("number"):
        attributes |= reader.attributes(numbering, NUMBERING)
    run = Run(id=id_, stops=stops, every_s=every_s, train_days=train_days, **attributes)
    return run, trains_are_clear and len(stops) > 1 and all(stop.node for stop in stops)


def _read_trains(fields: Fields, reader: ObjectReader) -> tuple[int, tuple[Days, ...]]:
    """The run's period, and the days of each of its repetitions."""
    stated = reader.value(fields, RUN["repeat"]) if "repeat" in fields else 1
    repeat = stated or 1
    every_s = reader.value(fields, RUN["every"]) or 0
    if repeat > 1 and "every" not in fields:
        fields.fault("every", phrase("is missing; {repeat} trains need the minutes between them", repeat=repeat))
    if (repeat - 1) * every_s > LAST_S:
        fields.fault(
            "repeat",
            phrase(
                "{repeat} trains, one every {every:minutes}, do not fit in 48 hours",
                repeat=repeat,
                every=every_s,
            ),
        )
    train_days = [reader.days(fields)] * repeat
    for omission in fields.children("omit", "omission"):
        days = reader.days(omission.expect(OMISSION.required, OMISSION.keys))
        for value in omission.items("repetitions"):
            if value is None:
                omission.fault("repetitions", phrase("must hold numbers, not null"))
            elif (n := omission.whole_value("repetitions", value, 1, stated or limits.TRAINS)) and stated:
                train_days[n - 1] = train_days[n - 1].without(days)
    if not any(train_days) and not reader.calendar.is_dated:
        fields.fault("omit", phrase("every train is cancelled; remove the run instead"))
    return every_s, tuple(train_days)


def _read_stops(run: Fields, network: ParsedNetwork, reader: ObjectReader) -> tuple[Stop, ...]:
    listed = run.values.get("stops")
    count = len(listed) if isinstance(listed, list) else 0
    if isinstance(listed, list) and count < 2:
        run.fault("stops", phrase("a run needs two stops or more, not {count}", count=count))
    stops = [Stop(node="")] * count
    for fields in run.children("stops", "stop", named_by="node"):
        index = int(fields.path[-1])
        before = stops[index - 1] if index else None
        stops[index] = _read_stop(fields, network, reader, before, last=0 < index == count - 1)
    return tuple(stops)


def _read_stop(
    fields: Fields, network: ParsedNetwork, reader: ObjectReader, before: Stop | None, *, last: bool
) -> Stop:
    first = before is None
    attributes = reader.attributes(fields, STOP, STOP.required if first else _REQUIRED_AFTER_THE_FIRST)
    for key in ("trip", "via") if first else ():
        if key in fields:
            fields.fault(key, phrase("does not belong on the first stop, which has no stop before it"))
    if first or last:
        attributes["dwell"] = NO_TIME
        _refuse_missing_event(fields, first=first, last=last)
        if attributes["wanted"] and (wish := fields.child("wanted")):
            _refuse_missing_event(wish, first=first, last=last)
    elif "stop" not in fields:
        attributes["boarding"] = attributes["dwell"].low > 0
    if before is not None:
        attributes["section"] = _read_section(fields, network, reader, before.node, attributes["node"])
    return Stop(**attributes)


def _refuse_missing_event(fields: Fields, *, first: bool, last: bool) -> None:
    if first and "arrival" in fields:
        fields.fault("arrival", phrase("the run starts here, so it has no arrival"))
    if last and "departure" in fields:
        fields.fault("departure", phrase("the run ends here, so it has no departure"))


def _read_section(fields: Fields, network: ParsedNetwork, reader: ObjectReader, origin: str, node: str) -> str:
    via: str | None = reader.value(fields, STOP["via"])
    if not (origin and node) or ("via" in fields and via is None):
        return ""
    joining = network.joining.get((origin, node), [])
    if via is None and len(joining) == 1:
        return joining[0]
    one, other = reader.naming.node(origin), reader.naming.node(node)
    if via is not None:
        if via not in joining:
            fields.fault(
                "via", phrase("section '{section}' does not join {one} and {other}", section=via, one=one, other=other)
            )
        return via
    if not joining:
        cause = reader.naming.either(
            phrase("no section joins {one} and {other}; list every node on the way", one=one, other=other),
            phrase("no section joins {one} and {other}; list every station on the way", one=one, other=other),
        )
        fields.fault("node", cause)
        return ""
    if len(named := [f"'{section}'" for section in joining if section]) > 1:
        sections = joined(value_phrase(" and "), named[:8])
        fields.fault(
            "via",
            phrase("is missing; {one} and {other} are joined by {sections}", one=one, other=other, sections=sections),
        )
    return joining[0]
