"""The plain keys of each kind of element, and how typed text becomes their value in the document."""

from collections.abc import Callable, Mapping
from typing import Any

from solver.editing import typed
from solver.formats.documents import Document
from solver.model.clock import short_clock, to_minutes
from solver.model.errors import BadInputError, Fault
from solver.schema import ELEMENTS, SCENARIO, kinds
from solver.schema.field import Field, Schema
from solver.text.faults import reason_of
from solver.text.message import phrase

Reader = Callable[[Any], Any]


def minutes(value: Any) -> int | float:
    return to_minutes(typed.duration(value))


def signed_minutes(value: Any) -> int | float:
    return to_minutes(typed.signed_duration(value))


def minute_range(value: Any) -> Any:
    return typed.written_range(typed.duration_range(value))


def clock(value: Any) -> str:
    return short_clock(typed.clock(value))


def slot(value: Any) -> list[str]:
    return typed.written_slot(typed.slot(value))


def days(value: Any) -> list[str] | None:
    return typed.written_days(typed.days(value))


def texts(value: Any) -> list[str]:
    """Separated by commas. An empty place in the list stays, as for a train without a number."""
    return [typed.text(one) for one in (value if isinstance(value, list) else typed.text(value).split(","))]


def ids(value: Any) -> list[str] | None:
    """A list, or separated by commas."""
    return [one for one in (typed.names(value) if isinstance(value, list) else texts(value)) if one] or None


def margins(value: Any) -> Any:
    """`2`, `3/2` or `[3, 2]`."""
    both = [minutes(one) for one in (value if isinstance(value, list) else typed.text(value).split("/"))]
    if len(both) not in (1, 2):
        raise typed.UnreadableError(phrase("write minutes, such as 2, or 3/2 where the order matters"))
    return both[0] if both[0] == both[-1] else both


TYPED: dict[type[kinds.Kind], Reader] = {
    kinds.Text: typed.text,
    kinds.Texts: texts,
    kinds.Id: typed.text,
    kinds.Reference: typed.name,
    kinds.Ids: ids,
    kinds.References: ids,
    kinds.Margins: margins,
    kinds.Flag: typed.flag,
    kinds.Number: typed.number,
    kinds.Whole: typed.whole,
    kinds.Choice: typed.whole,
    kinds.Word: typed.text,
    kinds.Duration: minutes,
    kinds.DurationRange: minute_range,
    kinds.Clock: clock,
    kinds.Slot: slot,
    kinds.Weekdays: days,
    kinds.Date: lambda value: str(typed.one_date(value)),
    kinds.Dates: typed.dates,
}


def plain_keys(schema: Schema) -> dict[str, Reader]:
    """The keys that are set just by typing their value. Those of an inner object are called like `wanted.arrival`."""
    return {name: _reader(field) for name, field in schema.plain_fields().items()}


def _reader(field: Field) -> Reader:
    if isinstance(field.kind, kinds.Duration) and field.kind.signed:
        return signed_minutes
    if field.default is False:
        return lambda value: typed.flag(value) or None
    if isinstance(field.kind, kinds.Word):
        return lambda value: None if typed.text(value) == field.default else typed.text(value)
    return TYPED[type(field.kind)]


SCENARIO_KEYS = plain_keys(SCENARIO)
KEYS = {kind: plain_keys(schema) for kind, schema in ELEMENTS.items()}


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_all(given: Mapping[str, Any], readers: Mapping[str, Reader]) -> dict[str, Any]:
    """Each value through its reader, a blank one as None. Faults have the argument's name as their path."""
    values, faults = {}, []
    for key, value in given.items():
        try:
            if key not in readers:
                raise typed.UnreadableError(phrase("is unknown here; use {keys}", keys=", ".join(readers)))
            values[key] = None if is_blank(value) else readers[key](value)
        except typed.UnreadableError as error:
            faults.append(Fault(key[:60], reason_of(error), (key[:60],)))
    if faults:
        raise BadInputError(faults)
    return values


def fill(element: Document, given: Mapping[str, Any], readers: Mapping[str, Reader]) -> None:
    for key, value in read_all(given, readers).items():
        put(element, key, value)


def put(element: Document, key: str, value: Any) -> None:
    """None removes the key. `wanted.arrival` is a key of an inner object, which goes with its last key."""
    outer, _, inner = key.partition(".")
    if inner:
        nested = dict(element.get(outer) or {})
        put(nested, inner, value)
        value = nested or None
    if value is None:
        element.pop(outer, None)
    else:
        element[outer] = value
