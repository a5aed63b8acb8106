"""Reads an object of a scenario file by its schema. What depends on several keys is left to the caller."""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any

from solver.formats.fields import Fields
from solver.formats.scenario.naming import FileNaming
from solver.model import limits
from solver.model.days import WEEK, Calendar, DayRule, Days
from solver.model.network import Margins
from solver.schema import ELEMENTS, kinds
from solver.schema.field import Field, Schema
from solver.text.message import joined, phrase
from solver.text.places import noun_in_words


class ObjectReader:
    def __init__(self, naming: FileNaming) -> None:
        self.naming = naming
        self.ids: dict[str, Collection[str]] = {}
        """Of each list that has been read so far, and so can be referred to."""
        self.calendar: Calendar = WEEK

    def attributes(self, fields: Fields, schema: Schema, required: Collection[str] | None = None) -> dict[str, Any]:
        """Checks the object's keys, and reads all that are not derived. What is missing or faulty has its default."""
        fields.expect(schema.required if required is None else required, schema.keys)
        start, steps = _plan(schema)
        found, given = start.copy(), fields.values
        for key, attribute, kind, read in steps:
            if key in given and (value := read(self, fields, key, kind)) is not None:
                found[attribute] = value
        return found

    def value(self, fields: Fields, field: Field) -> Any:
        """Of one key, or its default."""
        value = READERS[type(field.kind)](self, fields, field.key, field.kind) if field.key in fields else None
        return field.default if value is None else value

    def days(self, fields: Fields) -> Days:
        """Those on which the object applies, by its `days`, `dates` and `except`."""
        return self.calendar.applying(self.day_rule(fields))

    def day_rule(self, fields: Fields) -> DayRule:
        if not self.calendar.is_dated:
            for key in filter(fields.__contains__, ("dates", "except")):
                fields.fault(key, phrase("needs a calendar, and the scenario has none"))
            return DayRule(fields.days())
        weekdays, periods = fields.days(), self.calendar.named_days
        return DayRule(weekdays, fields.dates("dates", periods), fields.dates("except", periods) or ())


def with_unique_ids(document: Fields, key: str, noun: str) -> Iterator[tuple[str, Fields]]:
    """The elements of a list with their ids; the empty id for one whose own is missing or taken."""
    seen: set[str] = set()
    for fields in document.children(key, noun):
        own_id = fields.identifier("id") or ""
        if own_id in seen:
            fields.fault("id", phrase("another {noun} has this id too", noun=noun_in_words(noun)))
            own_id = ""
        elif own_id:
            seen.add(own_id)
        yield own_id, fields


Read = Callable[[ObjectReader, Fields, str, Any], Any]


@cache
def _plan(schema: Schema) -> tuple[dict[str, Any], list[tuple[str, str, kinds.Kind, Read]]]:
    """The attributes' defaults, and how to read each key. Worked out once, since a file may have 400,000 stops."""
    own = [field for field in schema if not field.derived]
    start = {field.attribute: field.kind.stand_in if field.required else field.default for field in own}
    return start, [(field.key, field.attribute, field.kind, READERS[type(field.kind)]) for field in own]


def _reference(reader: ObjectReader, fields: Fields, key: str, kind: kinds.Reference) -> str | None:
    if kind.to == "nodes":
        return reader.naming.read_node(fields, key, reader.ids["nodes"])
    return fields.reference(key, reader.ids[kind.to], ELEMENTS[kind.to].name)


def _texts(_: ObjectReader, fields: Fields, key: str, _kind: kinds.Texts) -> tuple[str, ...] | None:
    texts = fields.items(key)
    if not all(isinstance(text, str) and len(text) <= limits.TEXT_LENGTH for text in texts):
        fields.fault(key, phrase('must hold a short text in quotes for each train, such as ["1A23", "1A27"]'))
        return None
    return tuple(texts)


def _ids(_: ObjectReader, fields: Fields, key: str, _kind: kinds.Kind) -> tuple[str, ...] | None:
    if (listed := fields.values[key]) is None:
        return None
    if not isinstance(listed, list) or not all(isinstance(one, str) and one for one in listed):
        fields.fault(key, phrase('must be a list of ids in quotes, such as ["1", "2"]'))
        return None
    if len(listed) > limits.ENTRIES:
        fields.fault(
            key,
            phrase("has {count:number} entries; the limit is {limit:number}", count=len(listed), limit=limits.ENTRIES),
        )
        return None
    return tuple(listed)


def _references(reader: ObjectReader, fields: Fields, key: str, kind: kinds.References) -> tuple[str, ...] | None:
    listed = _ids(reader, fields, key, kind)
    return listed and fields.known(key, listed, reader.ids[kind.to], ELEMENTS[kind.to].name)


def _margins(_: ObjectReader, fields: Fields, key: str, _kind: kinds.Margins) -> Margins | None:
    both = fields.two_durations(key, "[after one, after other]")
    return both and Margins(*both)


def _choice(reader: ObjectReader, fields: Fields, key: str, kind: kinds.Choice) -> int | None:
    value = fields.whole(key, -limits.NUMBER, limits.NUMBER)
    if value is None or value in kind.options:
        return value
    advice = reader.naming.either(kind.advice, kind.advice_on_screen or kind.advice)
    cause = phrase("must be {allowed:or}, not {value}", allowed=map(str, sorted(kind.options)), value=value)
    fields.fault(key, joined("; ", [cause, advice]))
    return None


def _word(_: ObjectReader, fields: Fields, key: str, kind: kinds.Word) -> Any:
    given = fields.values[key]
    word = next((word for word in kind.labels if word == given), None)
    if word is None and given is not None:
        fields.fault(key, phrase("must be one of {choices:commas}", choices=[f'"{word}"' for word in kind.labels]))
    return word


def _duration(_: ObjectReader, fields: Fields, key: str, kind: kinds.Duration) -> int | None:
    return fields.positive_duration(key) if kind.positive else fields.optional_duration(key, signed=kind.signed)


def _object(reader: ObjectReader, fields: Fields, key: str, kind: kinds.Object) -> Any:
    inner = fields.child(key)
    return None if inner is None else kind.schema.model(**reader.attributes(inner, kind.schema))


def _objects(reader: ObjectReader, fields: Fields, key: str, kind: kinds.Objects) -> tuple[Any, ...] | None:
    schema, listed = kind.schema, fields.values[key]
    if isinstance(listed, list) and len(listed) > limits.ENTRIES:
        fields.fault(
            key,
            phrase("has {count:number} entries; the limit is {limit:number}", count=len(listed), limit=limits.ENTRIES),
        )
        return None
    if "id" in schema.keys:
        named = with_unique_ids(fields, key, schema.noun)
        if not schema["id"].derived:
            return tuple(schema.model(**reader.attributes(one, schema)) for _, one in named)
        return tuple(schema.model(id=id_, **reader.attributes(one, schema)) for id_, one in named)
    return tuple(schema.model(**reader.attributes(one, schema)) for one in fields.children(key, schema.noun))


READERS: dict[type[kinds.Kind], Read] = {
    kinds.Text: lambda _, fields, key, kind: fields.text(key, kind.longest),
    kinds.Texts: _texts,
    kinds.Reference: _reference,
    kinds.Ids: _ids,
    kinds.References: _references,
    kinds.Margins: _margins,
    kinds.Flag: lambda _, fields, key, _kind: fields.optional_flag(key),
    kinds.Number: lambda _, fields, key, kind: fields.number(key, kind.least, kind.most),
    kinds.Whole: lambda _, fields, key, kind: fields.whole(key, kind.least, kind.most),
    kinds.Choice: _choice,
    kinds.Word: _word,
    kinds.Duration: _duration,
    kinds.DurationRange: lambda _, fields, key, _kind: fields.duration_range(key),
    kinds.Clock: lambda _, fields, key, kind: fields.clock(key, kind.latest_s),
    kinds.Slot: lambda _, fields, key, _kind: fields.slot(key),
    kinds.Weekdays: lambda _, fields, key, _kind: fields.days(key),
    kinds.Date: lambda _, fields, key, _kind: fields.one_date(key),
    kinds.Dates: lambda reader, fields, key, _kind: fields.dates(key, reader.calendar.named_days),
    kinds.Object: _object,
    kinds.Objects: _objects,
}
"""Each gives None for a value that is missing or faulty."""
