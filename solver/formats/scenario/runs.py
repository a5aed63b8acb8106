"""Reads runs and their stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from solver.formats.fields import Fields
from solver.formats.scenario.network import ParsedNetwork, with_unique_ids
from solver.model import limits
from solver.model.clock import LAST_S, format_duration
from solver.model.days import Days
from solver.model.scenario import NO_TIME, Run, Stop, Wish

_LARGEST_NUMBER = 10**9
_LABEL_KEYS = ("line", "category", "operator", "color")
_RUN_KEYS = ("repeat", "every", "weight", "days", "omit", "number", "numbers", "pinned", "passengers", *_LABEL_KEYS)
_STOP_KEYS = frozenset(("trip", "via", "dwell", "departure", "arrival", "wanted", "stop"))


@dataclass(frozen=True)
class Runs:
    by_id: dict[str, Run] = field(default_factory=dict)
    fields: dict[str, Fields] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)
    """Runs that were read only in part: what a link says of their stops and trains cannot be judged."""


def read_runs(document: Fields, network: ParsedNetwork, known: Mapping[str, Run]) -> Runs:
    runs = Runs()
    for id_, fields in with_unique_ids(document, "runs", "run"):
        is_known = id_ in known and _has_its_way(known[id_], fields, network)
        run, whole = (known[id_], True) if is_known else _read_run(id_, fields, network)
        if id_:
            runs.by_id[id_], runs.fields[id_] = run, fields
            if not whole:
                runs.faulty.add(id_)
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


def _read_run(id_: str, fields: Fields, network: ParsedNetwork) -> tuple[Run, bool]:
    fields.expect(("id", "stops"), _RUN_KEYS)
    faults_before = fields.faults.count
    every_s, train_days = _read_trains(fields)
    trains_are_clear = fields.faults.count == faults_before
    stops = _read_stops(fields, network)
    first_number, number_step = _read_number(fields)
    run = Run(
        id=id_,
        stops=stops,
        every_s=every_s,
        train_days=train_days,
        weight=fields.weight(),
        first_number=first_number,
        number_step=number_step,
        numbers=_read_numbers(fields),
        pinned=fields.flag("pinned", default=False),
        line=fields.text("line"),
        category=fields.text("category"),
        operator=fields.text("operator"),
        color=fields.text("color"),
        passengers=fields.flag("passengers", default=True) if "passengers" in fields else None,
    )
    return run, trains_are_clear and len(stops) > 1 and all(stop.node for stop in stops)


def _read_trains(fields: Fields) -> tuple[int, tuple[Days, ...]]:
    """The run's period, and the days of each of its repetitions."""
    stated = fields.whole("repeat", 1, limits.TRAINS) if "repeat" in fields else 1
    repeat = stated or 1
    every_s = fields.positive_duration("every") or 0
    if repeat > 1 and "every" not in fields:
        fields.fault("every", f"is missing; {repeat} trains need the minutes between them")
    if (repeat - 1) * every_s > LAST_S:
        fields.fault("repeat", f"{repeat} trains, one every {format_duration(every_s)} min, do not fit in 48 hours")
    train_days = [fields.days()] * repeat
    for omission in fields.children("omit", "omission"):
        days = omission.expect(("repetitions",), ("days",)).days()
        for value in omission.items("repetitions"):
            if value is None:
                omission.fault("repetitions", "must hold numbers, not null")
            elif (n := omission.whole_value("repetitions", value, 1, stated or limits.TRAINS)) and stated:
                train_days[n - 1] &= ~days
    if not any(train_days):
        fields.fault("omit", "every train is cancelled; remove the run instead")
    return every_s, tuple(train_days)


def _read_number(run: Fields) -> tuple[int | None, int]:
    if (fields := run.child("number")) is None:
        return None, 2
    fields.expect(("first",), ("step",))
    step = fields.whole("step", -_LARGEST_NUMBER, _LARGEST_NUMBER)
    return fields.whole("first", 0, _LARGEST_NUMBER), 2 if step is None else step


def _read_numbers(run: Fields) -> tuple[str, ...]:
    numbers = run.items("numbers")
    if not all(isinstance(number, str) and len(number) <= limits.TEXT_LENGTH for number in numbers):
        run.fault("numbers", 'must hold a short text in quotes for each train, such as ["1A23", "1A27"]')
        return ()
    return tuple(numbers)


def _read_stops(run: Fields, network: ParsedNetwork) -> tuple[Stop, ...]:
    listed = run.values.get("stops")
    count = len(listed) if isinstance(listed, list) else 0
    if isinstance(listed, list) and count < 2:
        run.fault("stops", f"a run needs two stops or more, not {count}")
    stops = [Stop(node="")] * count
    for fields in run.children("stops", "stop", named_by="node"):
        index = int(fields.path[-1])
        stops[index] = _read_stop(fields, network, stops[index - 1] if index else None, last=0 < index == count - 1)
    return tuple(stops)


def _read_stop(fields: Fields, network: ParsedNetwork, before: Stop | None, *, last: bool) -> Stop:
    first = before is None
    fields.expect(("node",) if first else ("node", "trip"), _STOP_KEYS)
    node = network.read_node(fields) or ""
    for key in ("trip", "via") if first else ():
        if key in fields:
            fields.fault(key, "does not belong on the first stop, which has no stop before it")
    _refuse_missing_event(fields, first=first, last=last)
    dwell = fields.duration_range("dwell")
    dwell = NO_TIME if dwell is None or first or last else dwell
    return Stop(
        node=node,
        section="" if before is None else _read_section(fields, network, before.node, node),
        trip=fields.duration_range("trip") or NO_TIME,
        dwell=dwell,
        arrival=fields.slot("arrival"),
        departure=fields.slot("departure"),
        wanted=_read_wish(fields, first=first, last=last),
        boarding=fields.flag("stop", default=first or last or dwell.low > 0),
    )


def _refuse_missing_event(fields: Fields, *, first: bool, last: bool) -> None:
    if first and "arrival" in fields:
        fields.fault("arrival", "the run starts here, so it has no arrival")
    if last and "departure" in fields:
        fields.fault("departure", "the run ends here, so it has no departure")


def _read_wish(stop: Fields, *, first: bool, last: bool) -> Wish | None:
    if (fields := stop.child("wanted")) is None:
        return None
    fields.expect((), ("arrival", "departure", "weight"))
    _refuse_missing_event(fields, first=first, last=last)
    return Wish(arrival_s=fields.clock("arrival"), departure_s=fields.clock("departure"), weight=fields.weight())


def _read_section(fields: Fields, network: ParsedNetwork, origin: str, node: str) -> str:
    via = fields.reference("via", network.sections, "section")
    if not (origin and node) or ("via" in fields and via is None):
        return ""
    joining = network.joining.get((origin, node), [])
    ends = f"{network.naming.node(origin)} and {network.naming.node(node)}"
    if via is not None:
        if via not in joining:
            fields.fault("via", f"section '{via}' does not join {ends}")
        return via
    if not joining:
        fields.fault("node", f"no section joins {ends}; list every {network.naming.noun} on the way")
        return ""
    if len(named := [f"'{section}'" for section in joining if section]) > 1:
        fields.fault("via", f"is missing; {ends} are joined by {' and '.join(named[:8])}")
    return joining[0]
