"""The fields of an element's form and the cells of its row, from the declarations in `solver.schema`."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NamedTuple

from django import template

from solver.editing.routing import station_labels
from solver.model.clock import format_duration, short_clock
from solver.model.scenario import Scenario
from solver.schema import ELEMENTS, kinds
from solver.schema.field import Field, Schema
from solver.text.message import template as message_template
from solver.text.names import section_name
from solver.text.numbers import for_locale

register = template.Library()

_WITH_UNIT = message_template("control.with_unit", "{label}, {unit}")
_IN_MINUTES = message_template("control.in_minutes", "{label}, min")
_AT_STATION = message_template("control.at_station", "{field} at {place}")
_ON_SECTION = message_template("control.on_section", "{field} on {place}")
_YES, _NO = message_template("control.yes", "Yes")(), message_template("control.no", "No")()

_TYPED: dict[type[kinds.Kind], Callable[[Any], str]] = {
    kinds.Texts: ", ".join,
    kinds.Ids: ", ".join,
    kinds.References: ", ".join,
    kinds.Flag: lambda flag: "true" if flag else "false",
    kinds.Number: "{:.10g}".format,
    kinds.Duration: format_duration,
    kinds.Clock: short_clock,
}
"""A value as a planner would type it, where that is not just its text."""


@dataclass(frozen=True)
class Control:
    """One key of one element. `editing/control.html` draws it in a form, and `editing/cell.html` in a table."""

    name: str
    field: Field
    value: Any
    scenario: Scenario | None = None
    """Needed for a reference, to list what it can name."""

    @property
    def label(self) -> str:
        kind = self.field.kind
        if isinstance(kind, kinds.Duration):
            return _IN_MINUTES(label=self.field.short)
        unit = kind.unit if isinstance(kind, kinds.Number) else ""
        return _WITH_UNIT(label=self.field.short, unit=unit) if unit else self.field.short

    @property
    def typed(self) -> str:
        return "" if self.value is None else _TYPED.get(type(self.field.kind), str)(self.value)

    @property
    def shown(self) -> str:
        """As it is typed, but for the reader's decimal sign."""
        is_number = isinstance(self.field.kind, kinds.Number)
        return for_locale(self.typed) if is_number else self.typed

    @property
    def kind(self) -> str:
        return type(self.field.kind).__name__

    @property
    def is_tick(self) -> bool:
        """A flag that is off unless somebody sets it."""
        return self.field.default is False

    @property
    def options(self) -> list[tuple[str, str]]:
        """Each value to choose from, as it is sent and as it is shown. Empty where the value is typed."""
        match self.field.kind, self.scenario:
            case kinds.Flag(), _:
                unset = [("", self.field.unset)] if self.field.default is None else []
                return [*unset, ("true", _YES), ("false", _NO)]
            case kinds.Choice(options), _:
                return [(str(value), option.in_form) for value, option in options.items()]
            case kinds.Word(labels), _:
                return [(str(word), label) for word, label in labels.items()]
            case kinds.Reference("nodes"), Scenario() as scenario:
                return sorted(station_labels(scenario).items(), key=lambda pair: pair[1].casefold())
            case kinds.Reference("sections"), Scenario() as scenario:
                return [(id_, f"{section_name(scenario, id_)} ({id_})") for id_ in scenario.sections]
        return []


@register.simple_tag
def controls(kind: str, element: Any, scenario: Scenario | None = None, *, for_operator: bool = False) -> list[Control]:
    """Of every plain key of an element in the list `kind`."""
    fields = ELEMENTS[kind].plain_fields().items()
    return [
        Control(name, field, getattr(element, field.attribute), scenario)
        for name, field in fields
        if (not field.derived or field.attribute == name == "days") and not (for_operator and field.planners_only)
    ]


class EntryRow(NamedTuple):
    name: str
    """For ids in the page. It stays while other rows come and go, and so does what is typed in its dialog."""
    seen: list[str]
    words: str
    controls: list[Control]


class EntryList(NamedTuple):
    """For `editing/entries.html`."""

    field: Field
    blank: list[Control]
    rows: list[EntryRow]


@register.simple_tag
def entry_lists(kind: str, element: Any, scenario: Scenario) -> list[EntryList]:
    fields = (ELEMENTS[kind][key] for key in ELEMENTS[kind].entry_lists() if ELEMENTS[kind][key].plain)
    return [_entry_list(one, one.kind, element, scenario) for one in fields if isinstance(one.kind, kinds.Objects)]


def _entry_list(field: Field, kind: kinds.Objects, element: Any, scenario: Scenario) -> EntryList:
    schema, rows = kind.schema, list[EntryRow]()
    for entry in getattr(element, field.attribute):
        seen = [getattr(entry, schema[key].attribute) or "" for key in schema.identity]
        twins = sum(row.seen == seen for row in rows)
        name = f"{field.key}-{sha256(ascii((seen, twins)).encode()).hexdigest()[:12]}"
        own = [Control(one.key, one, getattr(entry, one.attribute), scenario) for one in schema]
        rows.append(EntryRow(name, seen, kind.entry_in_words(entry), own))
    return EntryList(field, [Control(one.key, one, one.default, scenario) for one in schema], rows)


@register.filter
def categories(scenario: Scenario) -> list[str]:
    return sorted({run.category for run in scenario.runs.values() if run.category})


@register.simple_tag
def columns(kind: str) -> list[Field]:
    return _columns(ELEMENTS[kind])


@register.simple_tag
def cells(kind: str, element: Any) -> list[Control]:
    return [Control(field.key, field, getattr(element, field.attribute)) for field in _columns(ELEMENTS[kind])]


@register.simple_tag
def cell_label(control: Control, row_name: str, kind: str) -> str:
    """What a screen reader calls the cell."""
    return (_AT_STATION if kind == "nodes" else _ON_SECTION)(field=control.field.short, place=row_name)


def _columns(schema: Schema) -> list[Field]:
    """The main keys, without those that name the row."""
    return [schema[key] for key in schema.main if key != "name" and not isinstance(schema[key].kind, kinds.Reference)]
