"""What a declaration holds."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from solver.schema import kinds
from solver.text.message import template
from solver.text.values import NOTHING

_TEXTS = ("label", "short", "help", "unset", "placeholder")


@dataclass(frozen=True)
class Field:
    """One key of an object in a scenario file. Its texts are given in English, and its schema makes them messages."""

    key: str
    kind: kinds.Kind
    label: str
    _: KW_ONLY
    attribute: str = ""
    """Of the model. By default the key, with `_s` where the value is held in seconds."""
    required: bool = False
    derived: bool = False
    """The attribute depends on other keys too, so the reader and the differences have code of their own for it."""
    plain: bool = True
    """The operation `change` sets it, and the element's form shows it. Other keys have operations of their own."""
    binds: bool = True
    """A change can make a timetable break a rule. False for what only describes, or only weighs in the objective."""
    promised: bool | None = None
    """It cannot change while its run or link is offered or agreed. By default, whatever binds is promised."""
    planners_only: bool = False
    """An operator's request cannot set it."""
    folded: bool = False
    """Few planners need it, so a run's form keeps it under “More” until that is opened."""
    short: str = ""
    """The label in forms and above columns, if that is shorter."""
    help: str = ""
    unset: str = ""
    """What it means to leave the key out, such as "no limit"."""
    placeholder: str = ""
    """Shown in its empty field."""
    default: Any = dataclasses.field(default=None, repr=False)
    """The schema fills in the model's own default. State one only where that differs, or the key is derived."""

    @property
    def inner(self) -> "Schema | None":
        """The schema of the object, or the objects, that it holds."""
        return self.kind.schema if isinstance(self.kind, kinds.Object | kinds.Objects) else None

    def in_words(self, value: Any) -> str:
        return (self.unset or NOTHING()) if value is None or value in ("", ()) else self.kind.in_words(value)


class Schema:
    """The keys of one kind of object, in the order of the workbook's columns.

    `model` is the dataclass that has their attributes. `main` has the keys that forms show first and tables as columns.
    `identity` has the keys, all of text, that tell the objects of one list apart.
    """

    def __init__(
        self,
        name: str,
        model: type,
        *fields: Field,
        noun: str = "",
        main: tuple[str, ...] = (),
        identity: tuple[str, ...] = ("id",),
    ) -> None:
        self.name, self.model, self.main, self.identity = name, model, main, identity
        self.noun = noun or name
        """What faults call it on screen."""
        self._fields = {field.key: self._completed(field) for field in fields}
        self.required = tuple(field.key for field in self if field.required)
        self.keys = frozenset(self._fields)

    def __iter__(self) -> Iterator[Field]:
        return iter(self._fields.values())

    def __getitem__(self, key: str) -> Field:
        return self._fields[key]

    def plain_fields(self) -> dict[str, Field]:
        """Those that are set just by typing their value, the main ones first. An inner object's are `outer.inner`."""
        fields: dict[str, Field] = {}
        for field in (self[key] for key in dict.fromkeys((*self.main, *self._fields)) if self[key].plain):
            if isinstance(field.kind, kinds.Object):
                fields |= {f"{field.key}.{key}": one for key, one in field.kind.schema.plain_fields().items()}
            elif field.inner is None:
                fields[field.key] = field
        return fields

    def entry_lists(self) -> dict[str, "Schema"]:
        """Its lists of small objects, which need no code of their own, by their keys."""
        return {one.key: one.kind.schema for one in self if isinstance(one.kind, kinds.Objects) and not one.derived}

    def values(self, element: Any, chosen: Callable[[Field], object]) -> tuple[Any, ...]:
        """The element's values of the chosen fields, to compare it by. Of inner objects, too, only those count."""

        def value_of(field: Field) -> Any:
            value, inner = getattr(element, field.attribute), field.inner
            if inner is None or inner.model is self.model or value is None:
                return value
            is_list = isinstance(field.kind, kinds.Objects)
            return tuple(inner.values(one, chosen) for one in (value if is_list else [value]))

        return tuple(value_of(field) for field in self if chosen(field))

    def binding(self, element: Any) -> tuple[Any, ...]:
        """Equal for two elements that allow the same timetables."""
        return self.values(element, lambda field: field.binds)

    def promised(self, element: Any) -> tuple[Any, ...]:
        """Equal for two elements that keep the same promise."""
        return self.values(element, lambda field: field.promised)

    def _completed(self, field: Field) -> Field:
        attribute = field.attribute or field.key + "_s" * isinstance(field.kind, kinds.Duration | kinds.Clock)
        default = field.default
        if default is None and not field.derived:
            default = {one.name: one.default for one in dataclasses.fields(self.model)}[attribute]
        texts: dict[str, Any] = {
            name: template(f"field.{self.name}.{field.key}.{name}", english)()
            for name in _TEXTS
            if (english := getattr(field, name))
        }
        return replace(
            field,
            attribute=attribute,
            default=None if default is dataclasses.MISSING else default,
            promised=field.binds if field.promised is None else field.promised,
            **{"short": texts["label"]} | texts,
        )


ID = Field("id", kinds.Id(), "Id", required=True, derived=True, plain=False)
OPTIONAL_ID = replace(ID, required=False)
"""An element that has none gets one on reading."""
