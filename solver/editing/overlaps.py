"""Whether two edits of one element touch the same field."""

from collections.abc import Hashable, Iterator
from typing import Any

from solver.editing.alignment import interval_s, trains_put_in_front, way_of
from solver.editing.edits import DEMAND, Edit
from solver.editing.entries import by_identity, entry_lists, order_among
from solver.editing.flows import with_keyed_flows
from solver.editing.train_days import USUAL_DAYS, TrainDays, read_train_days, usual_days
from solver.formats.documents import Document
from solver.model.days import WEEK, Calendar
from solver.model.errors import BadInputError
from solver.schema.calendar import DAY_KEYS

Field = tuple[Hashable, ...]
"""The keys that lead to it. It includes every field whose keys begin with these."""

_TRAINS: tuple[Field, ...] = (
    ("every",),
    ("repeat",),
    *((key,) for key in DAY_KEYS),
    ("omit",),
    tuple(USUAL_DAYS.split(".")),
)


def overlap(one: Edit, other: Edit, calendar: Calendar = WEEK) -> bool:
    if (one.kind, one.id) != (other.kind, other.id):
        return False
    try:
        ours, theirs = set(_touched(one, calendar)), set(_touched(other, calendar))
    except BadInputError:  # One of them has dates that the calendar can no longer read.
        return True
    return _includes_any(ours, theirs) or _includes_any(theirs, ours)


def _includes_any(fields: set[Field], others: set[Field]) -> bool:
    return any(other[:length] in fields for other in others for length in range(len(other) + 1))


def _touched(edit: Edit, calendar: Calendar) -> Iterator[Field]:
    if (edit.kind, edit.id) == DEMAND:
        yield from _differing(with_keyed_flows(edit.before), with_keyed_flows(edit.after))
    elif edit.before is None or edit.after is None:
        yield ()
    elif edit.kind == "runs":
        yield from (field for field in _differing(edit.before, edit.after) if field not in (("stops",), *_TRAINS))
        yield from _touched_stops(edit.before, edit.after)
        yield from _touched_trains(edit.before, edit.after, calendar)
    else:
        lists = entry_lists(edit.kind)
        yield from (field for field in _differing(edit.before, edit.after) if not lists.keys() & field[:1])
        for key, schema in lists.items():
            before, after = (by_identity(element.get(key), schema) for element in (edit.before, edit.after))
            yield from _differing(before, after, key)
            if order_among(before, after) != order_among(after, before):
                yield key, "order"


def _differing(before: Any, after: Any, *path: Hashable) -> Iterator[Field]:
    if before == after:
        return
    if isinstance(before, dict | None) and isinstance(after, dict | None):
        before, after = before or {}, after or {}
        for key in before | after:
            yield from _differing(before.get(key), after.get(key), *path, key)
    else:
        yield path


def _touched_stops(before: Document, after: Document) -> Iterator[Field]:
    if way_of(before) != way_of(after):
        yield ("stops",)
    else:
        for position, stops in enumerate(zip(before["stops"], after["stops"], strict=True)):
            yield from _differing(*stops, "stops", position)


def _touched_trains(before: Document, after: Document, calendar: Calendar) -> Iterator[Field]:
    """Another first train gives each train another index, and so counts as touching each."""
    if interval_s(before) != interval_s(after):
        yield ("trains",)
        return
    usual = usual_days(before, calendar), usual_days(after, calendar)
    old, new = read_train_days(before, calendar), read_train_days(after, calendar)
    in_front = trains_put_in_front(before, after)
    if usual[0] != usual[1]:
        yield "trains", "days"
    if in_front:
        yield "trains", "first"
        yield "trains", "each"
    if len(old) + in_front != len(new):
        yield "trains", "last"
    for index, (was, now) in enumerate(() if in_front else zip(old, new, strict=False)):
        if was != now and (was, now) != (TrainDays(usual[0]), TrainDays(usual[1])):
            yield "trains", "each", index
