"""PESP instances as PESPlib, LinTim and TimPassLib give them, and their timetables as `event; time` lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from solver.engine.pesp.instance import Arc, Instance
from solver.engine.pesp.routed.instance import RoutedInstance
from solver.formats.documents import write_bytes
from solver.formats.pesp_rows import MAX_ACTIVITIES, MAX_EVENTS, NUMBER, Row, data_rows, rows_of, settle_period
from solver.formats.timpass import find_timpass, read_timpass
from solver.model import limits
from solver.model.errors import BadInputError, Fault

_ACTIVITIES, _EVENTS, _CONFIG = "Activities-periodic.giv", "Events-periodic.giv", "Config.cnf"
_COLUMNS = ("id", "from", "to", "lower", "upper", "weight")


@dataclass(frozen=True, kw_only=True)
class PespFile:
    instance: Instance
    event_ids: tuple[int, ...]
    """What the file calls each event."""
    sources: tuple[Path, ...]
    routed: RoutedInstance | None = None
    """Of a TimPassLib folder, whose passengers take the place of weights."""


def read_pesp(path: Path | str, period: int | None = None) -> PespFile:
    """`period` is for files that state none, and must agree with those that do."""
    path = Path(path)
    if files := find_timpass(path):
        routed, event_ids = read_timpass(files, period)
        return PespFile(instance=routed.instance, event_ids=event_ids, sources=files, routed=routed)
    if path.is_dir():
        if (activities := _find(path, _ACTIVITIES, "timetabling")) is None:
            cause = f"a LinTim folder needs {_ACTIVITIES}, in itself or in timetabling/"
            raise BadInputError.at(str(path), f"{cause}; a TimPassLib folder needs Activities.csv")
        return _read_lintim(activities, period)
    return _read_lintim(path, period) if path.name == _ACTIVITIES else _read_pesplib(path, period)


def write_times(path: Path | str, file: PespFile, times: Sequence[int]) -> None:
    write_bytes(path, "".join(f"{event}; {time}\n" for event, time in zip(file.event_ids, times, strict=True)).encode())


def _read_pesplib(path: Path, period: int | None) -> PespFile:
    rows = data_rows(path, MAX_ACTIVITIES + 1)
    if not rows or len(rows[0].cells) != 3:
        return _assemble(path, rows, None, settle_period(period, None), (path,))

    header, *rows = rows
    activities, events, stated = map(header.whole, ("activities", "events", "period"), header.cells)
    if not 0 <= events <= MAX_EVENTS:
        raise header.fault(f"the number of events must be from 0 to {MAX_EVENTS:,}, not {events:,}")
    if activities != len(rows):
        raise header.fault(f"announces {activities:,} activities, but the file holds {len(rows):,}")
    from_zero = any("0" in row.cells[-5:-3] for row in rows)
    event_ids = range(events) if from_zero else range(1, events + 1)
    return _assemble(path, rows, event_ids, settle_period(period, (header, stated)), (path,))


def _read_lintim(activities: Path, period: int | None) -> PespFile:
    folder = activities.parent
    events, config = _find(folder, _EVENTS), _find(folder, _CONFIG, "../basis")
    event_ids = None
    if events:
        event_ids = sorted({row.whole("the event's id", row.cells[0]) for row in data_rows(events, MAX_EVENTS)})
    period = settle_period(period, _configured_period(config, set()) if config else None)
    sources = tuple(path for path in (activities, events, config) if path)
    return _assemble(activities, data_rows(activities, MAX_ACTIVITIES), event_ids, period, sources)


def _find(folder: Path, name: str, elsewhere: str = ".") -> Path | None:
    return next((path for path in (folder / name, folder / elsewhere / name) if path.is_file()), None)


def _configured_period(config: Path, seen: set[Path]) -> tuple[Row, int] | None:
    """The last `period_length`, following LinTim's includes where their files are at hand."""
    seen.add(config.resolve())
    found = None
    for row in rows_of(config):
        key, value = row.cells[0], "".join(row.cells[1:2])
        if key == "period_length":
            found = row, row.whole(key, value)
        elif key in ("include", "include_if_exists"):
            included = config.parent / value
            if included.is_file() and included.resolve() not in seen:
                found = _configured_period(included, seen) or found
    return found


def _assemble(
    path: Path, rows: Sequence[Row], event_ids: Sequence[int] | None, period: int, sources: tuple[Path, ...]
) -> PespFile:
    if not rows and not event_ids:
        raise BadInputError.at(str(path), f"holds no activities; each needs a line of {'; '.join(_COLUMNS)}")
    known = None if event_ids is None else set(event_ids)
    typed = bool(rows) and len(rows[0].cells) == len(_COLUMNS) + 1 and not NUMBER.fullmatch(rows[0].cells[1])
    arcs: list[Arc] = []
    faults: list[Fault] = []
    for row in rows:
        try:
            arcs.append(_activity(row, known, typed=typed))
        except BadInputError as error:
            faults += error.faults
            if len(faults) >= limits.FAULTS:
                faults.append(Fault(str(path), f"not read beyond line {row.line}"))
                break
    if faults:
        raise BadInputError(faults)

    ids = tuple(event_ids or sorted({end for arc in arcs for end in arc[:2]}))
    numbers = {event: number for number, event in enumerate(ids)}
    renumbered = tuple(Arc(numbers[arc.tail], numbers[arc.head], *arc[2:]) for arc in arcs)
    return PespFile(instance=Instance(period=period, events=len(ids), arcs=renumbered), event_ids=ids, sources=sources)


def _activity(row: Row, events: set[int] | None, *, typed: bool) -> Arc:
    """`typed` rows are LinTim's, with the kind of activity after the id."""
    columns = (_COLUMNS[0], "type", *_COLUMNS[1:]) if typed else _COLUMNS
    if len(row.cells) != len(columns):
        raise row.fault(f"needs {len(columns)} values ({'; '.join(columns)}), but has {len(row.cells)}")
    tail, head, low, high = map(row.whole, _COLUMNS[1:5], row.cells[-5:-1])
    weight = row.number("weight", row.cells[-1])
    if low > high:
        raise row.fault(f"the lower bound {low} is above the upper bound {high}")
    if weight < 0:
        raise row.fault(f"the weight {weight} is negative")
    for event in (tail, head):
        if events is not None and event not in events:
            raise row.fault(f"event {event} is not among the {len(events):,} events of the instance")
    return Arc(tail, head, low, high, weight)
