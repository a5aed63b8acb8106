"""Finds an operation by its name, reads its arguments by their annotations, and collects its edits."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any, TypeVar, get_args, get_origin

from solver.editing import operations
from solver.editing.corridors import mend_corridors
from solver.editing.editor import Editor, TimesOnShow, refuse
from solver.editing.edits import Edit, differences
from solver.editing.flows import mend_flows
from solver.editing.keys import Reader, read_all
from solver.editing.measures import mend_measures
from solver.editing.possessions import mend_possessions
from solver.editing.symmetry import mend_symmetries
from solver.editing.track_plans import mend_stations
from solver.formats.documents import Document
from solver.model.errors import BadInputError, Fault
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.message import phrase

Operation = TypeVar("Operation", bound=Callable[..., None])
_OPERATIONS: dict[str, Callable[..., None]] = {}


@dataclass(frozen=True)
class OperationResult:
    document: Document
    """Not yet validated."""
    edits: list[Edit]
    selected: str | None = None
    notes: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    times: Times | None = None
    """The timetable on show, if it has been corrected along with the network."""
    line: str | None = None


def operation(function: Operation) -> Operation:
    """It takes a `Editor`, then keywords with the types of `typed.py`. `**values` gets the others unread."""
    _OPERATIONS[function.__name__] = function
    return function


@cache
def known_operations() -> Mapping[str, Callable[..., None]]:
    for module in iter_modules(operations.__path__):
        import_module(f"{operations.__name__}.{module.name}")
    return dict(sorted(_OPERATIONS.items()))


def perform(
    document: Document, scenario: Scenario, name: str, arguments: Mapping[str, Any], shown: TimesOnShow | None = None
) -> OperationResult:
    """`scenario` is `document`, parsed. Without `shown`, its provisional times are taken to be on show."""
    if (function := known_operations().get(name)) is None:
        refuse("operation", phrase("is unknown; use one of {choices}", choices=", ".join(known_operations())))
    editor = Editor(document, scenario, shown)
    function(editor, **read_arguments(function, arguments))
    mend_corridors(editor, frozenset(scenario.nodes))
    mend_flows(editor, frozenset(scenario.nodes))
    mend_stations(editor)
    mend_measures(editor)
    mend_symmetries(editor, scenario)
    mend_possessions(editor, scenario)
    edits = differences(document, editor.document)
    notes, hints = tuple(editor.notes), tuple(editor.hints)
    return OperationResult(editor.document, edits, editor.selected, notes, hints, editor.new_times, editor.line)


def parameters_of(function: Callable[..., object]) -> dict[str, inspect.Parameter]:
    """By the names that a caller gives. The parameter `except_` takes the argument `except`."""
    found: dict[str, inspect.Parameter] = {}
    for parameter in inspect.signature(function).parameters.values():
        if _is_group(parameter.annotation):
            found |= parameters_of(parameter.annotation)
        elif parameter.annotation is not Editor and parameter.kind is not parameter.VAR_KEYWORD:
            found[parameter.name.removesuffix("_")] = parameter
    return found


def read_arguments(function: Callable[..., None], given: Mapping[str, Any]) -> dict[str, Any]:
    """A blank argument counts as left out."""
    editor, *own = inspect.signature(function).parameters.values()
    named, takes_others = parameters_of(function), any(one.kind is one.VAR_KEYWORD for one in own)
    unread = {key: given[key] for key in given if key not in (*named, editor.name)} if takes_others else {}
    readers = {key: _reader(parameter.annotation) for key, parameter in named.items()}
    read = read_all({key: value for key, value in given.items() if key not in unread}, readers)
    values = {named[key].name: value for key, value in read.items() if value is not None}
    if missing := [one.name for one in named.values() if one.default is one.empty and one.name not in values]:
        raise BadInputError(Fault(key, phrase("is needed"), (key,)) for key in missing)
    for group in (one for one in own if _is_group(one.annotation)):
        members = {name: values.pop(name) for name in group.annotation._fields if name in values}
        values[group.name] = group.annotation(**members)
    return values | unread


def _is_group(annotation: Any) -> bool:
    """A named tuple stands for its fields, which several operations share."""
    return isinstance(annotation, type) and hasattr(annotation, "_fields")


def _reader(annotation: Any) -> Reader:
    for option in (annotation, *get_args(annotation)):
        if get_origin(option) is Annotated:
            reader: Reader = option.__metadata__[0]
            return reader
    return lambda value: value
