"""A TimPassLib folder: a PESP instance with stops, and the passengers between them."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from solver.engine.pesp.instance import Arc, Instance
from solver.engine.pesp.routed.instance import LONGEST_ROUTE, Pair, RoutedInstance
from solver.formats.pesp_rows import MAX_ACTIVITIES, MAX_EVENTS, Row, data_rows, rows_of, settle_period
from solver.model import limits
from solver.model.errors import BadInputError, Fault

MAX_PAIRS = 1_000_000

_RIDES, _CHANGE = ("drive", "wait"), "change"

Value = TypeVar("Value")


class TimPassFiles(NamedTuple):
    config: Path
    events: Path
    activities: Path
    od: Path


_NAMES = ("Config.csv", "Events.csv", "Activities.csv", "OD.csv")


class _Event(NamedTuple):
    is_departure: bool
    stop: int


def find_timpass(path: Path) -> TimPassFiles | None:
    """In a folder, or beside its activities. Names may be in any letter case, and files gzipped."""
    is_activities = path.is_file() and _plain_name(path) == "activities.csv"
    if not (path.is_dir() or is_activities):
        return None
    folder = path.parent if is_activities else path
    try:
        files = {_plain_name(file): file for file in sorted(folder.iterdir(), reverse=True)}
    except OSError as error:
        raise BadInputError.at(str(folder), f"cannot be read: {error.strerror}") from error
    if "od.csv" not in files and (is_activities or not files.keys() & {"activities.csv", "events.csv"}):
        return None
    if missing := [name for name in _NAMES if name.lower() not in files]:
        if (folder / "Activities-periodic.giv").is_file() and not is_activities:
            return None
        raise BadInputError.at(str(folder), f"a TimPassLib folder also needs {' and '.join(missing)}")
    return TimPassFiles(*(files[name.lower()] for name in _NAMES))


def read_timpass(files: TimPassFiles, period: int | None) -> tuple[RoutedInstance, tuple[int, ...]]:
    """And what the files call each event."""
    period, penalty = _read_config(files.config, period)
    events: dict[int, _Event] = {}
    _each(data_rows(files.events, MAX_EVENTS), lambda row: _add_event(row, events))
    numbers = {id_: number for number, id_ in enumerate(events)}
    stops = {stop: number for number, stop in enumerate(dict.fromkeys(event.stop for event in events.values()))}
    activities = _each(data_rows(files.activities, MAX_ACTIVITIES), lambda row: _activity(row, numbers))
    pairs = _each(data_rows(files.od, MAX_PAIRS), lambda row: _pair(row, stops))
    for path, found, noun in zip(
        files[1:], (events, activities, pairs), ("events", "activities", "pairs"), strict=True
    ):
        if not found:
            raise BadInputError.at(str(path), f"holds no {noun}")
    routed = RoutedInstance(
        instance=Instance(period=period, events=len(events), arcs=tuple(arc for _, arc in activities)),
        rides=frozenset(number for number, (kind, _) in enumerate(activities) if kind in _RIDES),
        changes=frozenset(number for number, (kind, _) in enumerate(activities) if kind == _CHANGE),
        change_penalty=penalty,
        stop=tuple(stops[event.stop] for event in events.values()),
        is_departure=tuple(event.is_departure for event in events.values()),
        pairs=tuple(filter(None, pairs)),
    )
    if routed.longest_route() >= LONGEST_ROUTE:
        cause = f"its times are so large that a route could take {LONGEST_ROUTE:,} or more; use a coarser unit"
        raise BadInputError.at(str(files.activities), cause)
    return routed, tuple(events)


def _plain_name(path: Path) -> str:
    return path.name.lower().removesuffix(".gz")


def _read_config(path: Path, period: int | None) -> tuple[int, int]:
    rows = {row.cells[0].lower(): row for row in rows_of(path)}

    def stated(key: str) -> tuple[Row, int]:
        if key not in rows:
            raise BadInputError.at(str(path), f"needs a line for {key}")
        return rows[key], rows[key].whole(key, "".join(rows[key].cells[1:2]))

    period = settle_period(period, None if period and "period_length" not in rows else stated("period_length"))
    row, penalty = stated("ean_change_penalty")
    if penalty < 0:
        raise row.fault(f"the change penalty {penalty} is negative")
    return period, penalty


def _each(rows: Iterable[Row], read: Callable[[Row], Value]) -> list[Value]:
    """Raises `BadInputError` with the faults of all rows."""
    values: list[Value] = []
    faults: list[Fault] = []
    for row in rows:
        try:
            values.append(read(row))
        except BadInputError as error:
            faults += error.faults
            if len(faults) >= limits.FAULTS:
                faults.append(Fault(str(row.path), f"not read beyond line {row.line}"))
                break
    if faults:
        raise BadInputError(faults)
    return values


def _cells(row: Row, *columns: str) -> list[str]:
    """Further columns, such as an event's line, are not needed."""
    if len(row.cells) < len(columns):
        raise row.fault(f"needs {len(columns)} values ({'; '.join(columns)}), but has {len(row.cells)}")
    return row.cells[: len(columns)]


def _add_event(row: Row, events: dict[int, _Event]) -> None:
    id_, kind, stop = _cells(row, "id", "type", "stop")
    if kind.lower() not in ("departure", "arrival"):
        raise row.fault(f"the type must be departure or arrival, not {kind!r:.40}")
    event = _Event(kind.lower() == "departure", row.whole("the stop", stop))
    if events.setdefault(row.whole("the event's id", id_), event) != event:
        raise row.fault(f"another event has the id {id_} too")


def _activity(row: Row, numbers: dict[int, int]) -> tuple[str, Arc]:
    _, kind, *cells = _cells(row, "id", "type", "from", "to", "lower", "upper")
    tail, head, low, high = map(row.whole, ("from", "to", "lower", "upper"), cells)
    kind, meant = kind.lower(), _taken_by_passengers(kind.lower())
    if not kind or meant not in (None, kind):
        raise row.fault(f"the type is {kind!r:.40}; passengers take only drive, wait and change")
    if low > high:
        raise row.fault(f"the lower bound {low} is above the upper bound {high}")
    if low < 0 and meant:
        raise row.fault(f"passengers take this activity, so its lower bound cannot be {low}")
    for event in (tail, head):
        if event not in numbers:
            raise row.fault(f"event {event} is not among the {len(numbers):,} events of the instance")
    return kind, Arc(numbers[tail], numbers[head], low, high)


@lru_cache(maxsize=64)
def _taken_by_passengers(kind: str) -> str | None:
    """The type that this is, or is a slip for. Any other, such as sync or headway, only bounds the times."""
    return next(iter(get_close_matches(kind[:40], (*_RIDES, _CHANGE), n=1, cutoff=0.75)), None)


def _pair(row: Row, stops: dict[int, int]) -> Pair | None:
    """None where nobody travels: a full matrix also lists stops that no line serves."""
    columns = ("origin", "destination", "customers")
    origin, destination, passengers = map(row.whole, columns, _cells(row, *columns))
    if passengers < 0:
        raise row.fault(f"the number of customers, {passengers}, is negative")
    if not passengers or origin == destination:
        return None
    for stop in (origin, destination):
        if stop not in stops:
            raise row.fault(f"stop {stop} has no event")
    return Pair(stops[origin], stops[destination], passengers)
