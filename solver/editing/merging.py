"""Combines two changes that were made to one element, field by field.

A field is a key, or a key of an inner object. A run's stops are matched by their stations and its trains by their
times, so each keeps its own changes when others are put in front of it.
"""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any, TypeVar

from solver.editing import series
from solver.editing.alignment import interval_s, same_stops, trains_put_in_front, way_of
from solver.editing.entries import by_identity, entry_lists, order_among, woven
from solver.editing.flows import with_keyed_flows, with_listed_flows
from solver.editing.keys import put
from solver.editing.train_days import USUAL_DAYS, TrainDays, read_train_days, usual_days, write_train_days
from solver.formats.documents import Document
from solver.model.days import WEEK, Calendar, Days
from solver.model.errors import BadInputError
from solver.schema.calendar import DAY_KEYS
from solver.schema.field import Schema
from solver.schema.runs import RUN

Value = TypeVar("Value")

_TRAINS_AND_STOPS = {field.key for field in RUN if field.attribute in ("train_days", "stops")}


class OverlapError(Exception):
    """Both changes set one field, each in its own way."""


def merge(kind: str, base: Any, mine: Any, theirs: Any, theirs_in_front: int = 0, calendar: Calendar = WEEK) -> Any:
    """`base` with the changes that led to `mine` and those that led to `theirs`. None stands for "not there".

    `theirs_in_front` counts the trains that they put before a run's first. After several changes, only the log tells.
    """
    if None in (base, mine, theirs):
        return _either(base, mine, theirs)
    if kind != "runs":
        return _either(base, mine, theirs, combine=partial(_merged_element, kind))
    try:
        return _either(base, mine, theirs, combine=partial(_merged_run, calendar, theirs_in_front))
    except BadInputError as error:  # One of them has dates that the calendar can no longer read.
        raise OverlapError from error


def merge_demand(base: Document | None, mine: Document | None, theirs: Document | None) -> Document | None:
    """As `merge`, flow by flow."""

    def combine(*sides: Document | None) -> Document | None:
        return with_listed_flows(_merged_value(*map(with_keyed_flows, sides)))

    return _either(base, mine, theirs, combine=combine)


def _either(base: Value, mine: Value, theirs: Value, *, combine: Callable[..., Value] | None = None) -> Value:
    if base == mine or mine == theirs:
        return theirs
    if base == theirs:
        return mine
    if combine is None:
        raise OverlapError
    return combine(base, mine, theirs)


def _merged_value(base: Any, mine: Any, theirs: Any) -> Any:
    if not all(isinstance(value, dict | None) for value in (base, mine, theirs)):
        raise OverlapError
    base, mine, theirs = base or {}, mine or {}, theirs or {}
    values = {
        key: _either(base.get(key), mine.get(key), theirs.get(key), combine=_merged_value) for key in theirs | mine
    }
    return {key: value for key, value in values.items() if value is not None} or None


def _merged_element(kind: str, *sides: Any) -> Any:
    """Entries of a list are matched by what identifies them, so each keeps its own changes."""
    if not (lists := entry_lists(kind)):
        return _merged_value(*sides)
    merged = _merged_value(*({key: value for key, value in side.items() if key not in lists} for side in sides))
    for key, schema in lists.items():
        put(merged, key, _either(*(side.get(key) for side in sides), combine=partial(_merged_entries, schema)))
    return merged


def _merged_entries(schema: Schema, *lists: list[Document] | None) -> list[Document] | None:
    base, mine, theirs = sides = [by_identity(entries, schema) for entries in lists]
    merged = {}
    for one in theirs | mine:
        entries = [side.get(one) for side in sides]
        merged[one] = _either(*entries, combine=None if None in entries else _merged_value)
    common = base.keys() & mine.keys() & theirs.keys()
    is_theirs = _either(*(order_among(side, common) for side in sides)) == order_among(theirs, common)
    order = woven(list(theirs), list(mine)) if is_theirs else woven(list(mine), list(theirs))
    return [entry for one in order if (entry := merged[one])] or None


def _merged_run(calendar: Calendar, theirs_in_front: int, base: Document, mine: Document, theirs: Document) -> Document:
    in_front = [0, trains_put_in_front(base, mine), theirs_in_front]
    wanted = _either(*in_front)
    every_s = _either(*map(interval_s, (base, mine, theirs)))
    runs = [
        _begun_earlier(run, wanted - n, every_s, calendar)
        for run, n in zip((base, mine, theirs), in_front, strict=True)
    ]
    merged: Document = _merged_value(*map(_without_trains_and_stops, runs))
    merged["stops"] = _merged_stops(*runs)
    # The days are written anew below, but keep this wording where it is still right.
    spelled = [{key: deepcopy(run[key]) for key in (*DAY_KEYS, "omit") if key in run} for run in runs]
    merged |= spelled[1 if spelled[2] == spelled[0] else 2]
    if interval_s(runs[1]) == interval_s(runs[2]) == (interval_s(runs[0]) or every_s):
        _merge_trains(merged, calendar, *runs)
    else:
        # At another interval they are other trains, so only one side may have changed them.
        whole = [(interval_s(run), read_train_days(run, calendar), usual_days(run, calendar)) for run in runs]
        _, trains, usual = _either(*whole)
        _write_trains(merged, trains, usual)
    return merged


def _begun_earlier(run: Document, count: int, every_s: int, calendar: Calendar) -> Document:
    """With `count` more trains in front, as the other side has them."""
    if not count:
        return run
    usual, trains = usual_days(run, calendar), read_train_days(run, calendar)
    if -count >= len(trains) or interval_s(run) not in (0, every_s):
        raise OverlapError
    run, trains = deepcopy(run), [TrainDays(usual)] * count + trains[max(-count, 0) :]
    series.shift(run, -count * every_s)
    series.write_pattern(run, every_s, len(trains))
    write_train_days(run, trains, usual)
    if (number := run.get("number")) and (first := number["first"] - count * number.get("step", 2)) >= 0:
        number["first"] = first
    if numbers := run.get("numbers"):
        run["numbers"] = [""] * count + numbers[max(-count, 0) :]
    return run


def _without_trains_and_stops(run: Document) -> Document:
    rest = {key: value for key, value in run.items() if key not in _TRAINS_AND_STOPS}
    put(rest, USUAL_DAYS, None)
    return rest


def _merge_trains(merged: Document, calendar: Calendar, *runs: Document) -> None:
    usual, trains = [usual_days(run, calendar) for run in runs], [read_train_days(run, calendar) for run in runs]
    repeat = _either(*map(len, trains))
    longest = max(map(len, trains))
    padded = [own + [TrainDays(days)] * (longest - len(own)) for own, days in zip(trains, usual, strict=True)]
    for index in range(repeat, longest):
        # One side dropped this train, so the other must not have given it days of its own.
        kept = [(own[index], days) for own, days in zip(trains, usual, strict=True) if index < len(own)]
        if len(kept) == 2 and kept[1][0] not in (kept[0][0], TrainDays(kept[1][1])):
            raise OverlapError
    result = [
        TrainDays(_merged_days(*(one.days for one in train)), _either(*(one.cancelled for one in train)))
        for train in zip(*(own[:repeat] for own in padded), strict=True)
    ]
    _write_trains(merged, result, _merged_days(*usual))


def _merged_days(base: Days, mine: Days, theirs: Days) -> Days:
    if not (days := base ^ ((base ^ mine) | (base ^ theirs))):
        raise OverlapError
    return days


def _write_trains(run: Document, trains: list[TrainDays], usual: Days) -> None:
    put(run, "repeat", len(trains) if len(trains) > 1 else None)
    write_train_days(run, trains, usual)


def _merged_stops(base: Document, mine: Document, theirs: Document) -> list[Document]:
    """The changes of the side that kept the way go onto the stops of the other."""
    way = _either(*map(way_of, (base, mine, theirs)))
    if way_of(mine) == way_of(theirs) != way_of(base):
        same: list[Document] = _either(base["stops"], mine["stops"], theirs["stops"])
        return same
    kept, rerouted = (mine, theirs) if way_of(mine) == way_of(base) else (theirs, mine)
    stops, now_at = list(rerouted["stops"]), same_stops(way_of(base), way)
    for position, (old, new) in enumerate(zip(base["stops"], kept["stops"], strict=True)):
        if old == new:
            continue
        if (now := now_at.get(position)) is None:
            raise OverlapError
        comes_another_way = now_at.get(position - 1) != now - 1
        if comes_another_way and any(old.get(key) != new.get(key) for key in ("trip", "via")):
            raise OverlapError
        stops[now] = _merged_value(old, new, stops[now])
    return stops
