"""PESP instances as PESPlib files and LinTim folders give them, and their timetables as `event; time` lines."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from solver.engine.pesp.instance import Arc, Instance
from solver.formats.documents import decode_text, read_bytes, refuse_oversized, write_bytes
from solver.model import limits
from solver.model.errors import BadInputError, Fault

DEFAULT_PERIOD = 60
MAX_PERIOD = 86_400
MAX_ACTIVITIES = 250_000
MAX_EVENTS = 250_000
MAX_NUMBER = 10**9
MAX_LINE = 100_000

_ACTIVITIES, _EVENTS, _CONFIG = "Activities-periodic.giv", "Events-periodic.giv", "Config.cnf"
_COLUMNS = ("id", "from", "to", "lower", "upper", "weight")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[0-9]+,([0-9]{1,2}|[0-9]{4,})|0,[0-9]+")
_COMMENT = re.compile(r"#(?!N/A\b|[A-Z/0]+[!?]).*")  # Not a spreadsheet's #REF!, which would drop an activity unseen.
_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|$)")


@dataclass(frozen=True, kw_only=True)
class PespFile:
    instance: Instance
    event_ids: tuple[int, ...]
    """What the file calls each event."""
    sources: tuple[Path, ...]


class _Row(NamedTuple):
    path: Path
    line: int
    cells: list[str]

    def fault(self, cause: str) -> BadInputError:
        return BadInputError.at(f"{self.path}, line {self.line}", cause)

    def number(self, name: str, cell: str) -> float:
        text = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell.replace("−", "-")
        if not _NUMBER.fullmatch(text):
            raise self.fault(f"{name} must be a number, not {cell!r:.40}")
        if abs(value := float(text)) > MAX_NUMBER:
            raise self.fault(f"{name} is {cell:.40}, beyond the limit of {MAX_NUMBER:,}")
        return int(value) if value.is_integer() else value

    def whole(self, name: str, cell: str) -> int:
        if not isinstance(value := self.number(name, cell), int):
            raise self.fault(f"{name} must be a whole number, not {cell:.40}")
        return value


def read_pesp(path: Path | str, period: int | None = None) -> PespFile:
    """`period` is for files that state none, and must agree with those that do."""
    path = Path(path)
    if path.is_dir():
        if (activities := _find(path, _ACTIVITIES, "timetabling")) is None:
            raise BadInputError.at(str(path), f"a LinTim folder needs {_ACTIVITIES}, in itself or in timetabling/")
        return _read_lintim(activities, period)
    return _read_lintim(path, period) if path.name == _ACTIVITIES else _read_pesplib(path, period)


def write_times(path: Path | str, file: PespFile, times: Sequence[int]) -> None:
    write_bytes(path, "".join(f"{event}; {time}\n" for event, time in zip(file.event_ids, times, strict=True)).encode())


def _read_pesplib(path: Path, period: int | None) -> PespFile:
    rows = _data_rows(path, MAX_ACTIVITIES + 1)
    if not rows or len(rows[0].cells) != 3:
        return _assemble(path, rows, None, _settle_period(period, None), (path,))

    header, *rows = rows
    activities, events, stated = map(header.whole, ("activities", "events", "period"), header.cells)
    if not 0 <= events <= MAX_EVENTS:
        raise header.fault(f"the number of events must be from 0 to {MAX_EVENTS:,}, not {events:,}")
    if activities != len(rows):
        raise header.fault(f"announces {activities:,} activities, but the file holds {len(rows):,}")
    from_zero = any("0" in row.cells[-5:-3] for row in rows)
    event_ids = range(events) if from_zero else range(1, events + 1)
    return _assemble(path, rows, event_ids, _settle_period(period, (header, stated)), (path,))


def _read_lintim(activities: Path, period: int | None) -> PespFile:
    folder = activities.parent
    events, config = _find(folder, _EVENTS), _find(folder, _CONFIG, "../basis")
    event_ids = None
    if events:
        event_ids = sorted({row.whole("the event's id", row.cells[0]) for row in _data_rows(events, MAX_EVENTS)})
    period = _settle_period(period, _configured_period(config, set()) if config else None)
    sources = tuple(path for path in (activities, events, config) if path)
    return _assemble(activities, _data_rows(activities, MAX_ACTIVITIES), event_ids, period, sources)


def _find(folder: Path, name: str, elsewhere: str = ".") -> Path | None:
    return next((path for path in (folder / name, folder / elsewhere / name) if path.is_file()), None)


def _configured_period(config: Path, seen: set[Path]) -> tuple[_Row, int] | None:
    """The last `period_length`, following LinTim's includes where their files are at hand."""
    seen.add(config.resolve())
    found = None
    for row in _rows(config):
        key, value = row.cells[0], "".join(row.cells[1:2])
        if key == "period_length":
            found = row, row.whole(key, value)
        elif key in ("include", "include_if_exists"):
            included = config.parent / value
            if included.is_file() and included.resolve() not in seen:
                found = _configured_period(included, seen) or found
    return found


def _settle_period(given: int | None, stated: tuple[_Row, int] | None) -> int:
    if given is not None and not 1 <= given <= MAX_PERIOD:
        raise BadInputError.at("--period", f"must be from 1 to {MAX_PERIOD:,}, not {given:,}")
    if stated is None:
        return given or DEFAULT_PERIOD
    row, period = stated
    if not 1 <= period <= MAX_PERIOD:
        raise row.fault(f"the period must be from 1 to {MAX_PERIOD:,}, not {period:,}")
    if given not in (None, period):
        raise row.fault(f"states a period of {period}, but --period is {given}; change one, or leave the flag out")
    return period


def _assemble(
    path: Path, rows: Sequence[_Row], event_ids: Sequence[int] | None, period: int, sources: tuple[Path, ...]
) -> PespFile:
    if not rows and not event_ids:
        raise BadInputError.at(str(path), f"holds no activities; each needs a line of {'; '.join(_COLUMNS)}")
    known = None if event_ids is None else set(event_ids)
    typed = bool(rows) and len(rows[0].cells) == len(_COLUMNS) + 1 and not _NUMBER.fullmatch(rows[0].cells[1])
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


def _activity(row: _Row, events: set[int] | None, *, typed: bool) -> Arc:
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


def _data_rows(path: Path, limit: int) -> list[_Row]:
    """Without the titles and column names that a spreadsheet leaves on top."""
    rows: list[_Row] = []
    for row in _rows(path):
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in row.cells)
        if rows or _NUMBER.fullmatch(row.cells[0]) or 2 * numbers > len(row.cells):
            rows.append(row)
        if len(rows) > limit:
            raise row.fault(f"the file holds more than the limit of {limit // 1000 * 1000:,} lines")
    return rows


def _rows(path: Path) -> Iterator[_Row]:
    """Values stand between semicolons, or else between tabs, commas or spaces. `#` starts a comment."""
    for number, match in enumerate(_LINE.finditer(decode_text(_unpacked(path)).rstrip("\x1a")), 1):
        line = _COMMENT.sub("", match[1]).strip()
        if "\0" in line:
            raise BadInputError.at(str(path), "is not a text file")
        if len(line) > MAX_LINE:
            raise BadInputError.at(f"{path}, line {number}", f"is longer than the limit of {MAX_LINE:,} characters")
        separator = next((sign for sign in ";\t," if sign in line), None)
        cells = [cell.strip().strip('"').strip() for cell in line.split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1:
            cells = cells[0].split()
        if cells:
            yield _Row(path, number, cells)


def _unpacked(path: Path) -> bytes:
    data = read_bytes(path)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInputError.at(str(path), "the gzip file is damaged or cut short") from error
    refuse_oversized(len(data), f"{path}, unpacked")
    return data
