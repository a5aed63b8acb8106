"""The timetable file, `psi-timetable/1`, as docs/programmers/format.md describes it."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from solver.formats.documents import Document, encode_json, read_json, write_bytes
from solver.formats.fields import Fields, open_document
from solver.model import limits
from solver.model.clock import format_clock, parse_clock, to_minutes
from solver.model.date_lists import parse_date
from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Calendar, Days
from solver.model.timetable import Call, Conflict, Status, Timetable, Train
from solver.text.message import phrase

FORMAT = "psi-timetable/1"

_CONFLICT_LISTS = ("runs", "links", "closures", "nodes", "sections", "reasons", "advice")
_LATEST_READABLE_S = 100 * 3600  # A time beyond the two days is a violation for the check to list, not a bad file.
_LARGEST_FIGURE = 1e18


def write_timetable(path: Path | str, timetable: Timetable) -> None:
    write_bytes(path, encode_json(timetable_document(timetable)))


def timetable_document(timetable: Timetable) -> Document:
    document: Document = {"format": FORMAT}
    if timetable.status is not None:
        document |= {"status": str(timetable.status), "objective": timetable.objective, "bound": timetable.bound}
    if timetable.passenger_minutes is not None:
        document["passenger_minutes"] = timetable.passenger_minutes
    if timetable.conflicts:
        document["conflict"], *more = map(conflict_document, timetable.conflicts)
        if more:
            document["more_conflicts"] = more
    if timetable.notes:
        document["notes"] = list(timetable.notes)
    if timetable.closest:
        document["closest"] = conflict_document(timetable.closest)
    if timetable.dropped:
        document["dropped"] = list(timetable.dropped)
    if timetable.trains is not None:
        document["trains"] = train_documents(timetable.trains)
    elif timetable.partial is not None:
        document["partial"] = train_documents(timetable.partial)
    return document


def conflict_document(conflict: Conflict) -> Document:
    return {key: list(getattr(conflict, key)) for key in _CONFLICT_LISTS} | {
        "smallest": conflict.is_smallest,
        "trains": [{"run": run, "repetition": repetition} for run, repetition in conflict.trains],
        "days": conflict.days.written(),
        "time": None if conflict.time_s is None else format_clock(conflict.time_s),
        "occurrences": conflict.occurrences,
        "missing": None if conflict.missing_s is None else to_minutes(conflict.missing_s),
        "near_miss": [
            {"run": run, "times": list(map(format_clock, times))} for run, times in conflict.near_miss.items()
        ],
    }


def parse_conflict(document: Document, calendar: Calendar = WEEK) -> Conflict:
    return _read_conflict(open_document(document, "conflict", FORMAT), calendar)


def train_documents(trains: Iterable[Train]) -> list[Document]:
    @cache
    def clock(time_s: int | None) -> str | None:
        return None if time_s is None else format_clock(time_s)

    def stops_of(train: Train) -> list[Document]:
        stops = [
            {"node": node, "arrival": clock(arrival_s), "departure": clock(departure_s)}
            for node, arrival_s, departure_s in train.calls
        ]
        for stop, platform in zip(stops, train.platforms, strict=False):
            if platform is not None:
                stop["platform"] = platform
        return stops

    return [{"run": train.run, "repetition": train.repetition, "stops": stops_of(train)} for train in trains]


def read_timetable(path: Path | str) -> Timetable:
    return parse_timetable(read_json(path, limits.TIMETABLE_BYTES))


def parse_timetable(document: Any) -> Timetable:
    """Read a timetable document. Other tools write these too, so keys that we do not know are passed over."""
    fields = open_document(document, "timetable", FORMAT)
    if not any(key in fields for key in ("format", "status", "trains")):
        fields.fault("trains", phrase("is missing; this is not a timetable file"))
    status = fields.reference("status", list(Status), "status")
    first = fields.child("conflict")
    conflicts = [*([] if first is None else [first]), *fields.children("more_conflicts", "conflict")]
    timetable = Timetable(
        trains=_read_trains(fields, "trains"),
        status=None if status is None else Status(status),
        objective=fields.number("objective", -_LARGEST_FIGURE, _LARGEST_FIGURE),
        bound=fields.number("bound", -_LARGEST_FIGURE, _LARGEST_FIGURE),
        passenger_minutes=fields.number("passenger_minutes", 0, _LARGEST_FIGURE),
        conflicts=tuple(map(_read_conflict, conflicts)),
        partial=_read_trains(fields, "partial"),
        closest=_read_conflict(closest) if (closest := fields.child("closest")) else None,
        dropped=tuple(map(str, fields.items("dropped"))),
        notes=tuple(map(str, fields.items("notes"))),
    )
    fields.faults.raise_any()
    return timetable


def _read_conflict(fields: Fields, calendar: Calendar = WEEK) -> Conflict:
    lists: dict[str, Any] = {key: tuple(map(_text, fields.items(key))) for key in _CONFLICT_LISTS}
    trains, paths = fields.children("trains", "train"), fields.children("near_miss", "path")
    return Conflict(
        **lists,
        is_smallest=fields.flag("smallest", default=False),
        trains=tuple((train.text("run") or "", train.whole("repetition", 1, limits.TRAINS) or 1) for train in trains),
        days=_read_days(fields, calendar),
        time_s=fields.clock("time", _LATEST_READABLE_S),
        occurrences=fields.whole("occurrences", 1, limits.CALLS) or 1,
        missing_s=fields.duration("missing") or None,
        near_miss={
            path.text("run") or "": [parse_clock(str(time)) or 0 for time in path.items("times")] for path in paths
        },
    )


def _read_days(fields: Fields, calendar: Calendar) -> Days:
    """A timetable file has no calendar, so without the scenario's, its dates get one that just holds them."""
    dates = [when for text in fields.items("days") if (when := parse_date(text))]
    if not dates or (max(dates) - min(dates)).days >= limits.DATES:
        return calendar.adopt(fields.days())
    dated = calendar if isinstance(calendar, DatedCalendar) else DatedCalendar(first=min(dates), last=max(dates))
    return dated.on_dates(dates)


def _text(value: object) -> str:
    """`str` would take a stored message's parameters away."""
    return value if isinstance(value, str) else str(value)


def _read_trains(document: Fields, key: str) -> tuple[Train, ...] | None:
    if key not in document:
        return None
    return tuple(map(_read_train, document.children(key, "train", named_by="run")))


def _read_train(fields: Fields) -> Train:
    fields.expect(("run", "repetition", "stops"), optional=fields.values)
    stops = list(fields.children("stops", "stop", named_by="node"))
    # Other tools wrote this key before we read it, so a number is as good as text.
    platforms = tuple(None if (one := stop.values.get("platform")) is None else str(one) for stop in stops)
    calls = tuple(map(_read_call, stops))
    run, repetition = fields.identifier("run") or "", fields.whole("repetition", 0, limits.TRAINS) or 0
    return Train(run, repetition, calls, platforms if any(platforms) else ())


def _read_call(fields: Fields) -> Call:
    fields.expect(("node",), optional=fields.values)
    arrival_s, departure_s = (fields.clock(key, _LATEST_READABLE_S) for key in ("arrival", "departure"))
    return Call(fields.identifier("node") or "", arrival_s, departure_s)
