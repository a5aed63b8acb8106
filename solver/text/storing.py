"""Messages to JSON and back, wherever they stand in lists and objects."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import solver.text
from solver.text.message import TEMPLATES, Message, Template, phrase_template

# A stored message can only be worded once its template is declared, and all of the solver's are in this package.
for _module in iter_modules(solver.text.__path__):
    import_module(f"solver.text.{_module.name}")

_KEYS = {"message", "parameters", "text"}


def stored(value: Any) -> Any:
    """Each message keeps its English too, for a later release whose template is gone or takes other parameters."""
    if isinstance(value, Message):
        return {"message": _name_of(value.template), "parameters": stored(dict(value.parameters)), "text": str(value)}
    if isinstance(value, dict):
        return {key: stored(item) for key, item in value.items()}
    return [stored(item) for item in value] if isinstance(value, list | tuple) else value


def restored(value: Any) -> Any:
    if isinstance(value, list):
        return [restored(item) for item in value]
    if not isinstance(value, dict):
        return value
    items = {key: restored(item) for key, item in value.items()}
    if (
        items.keys() != _KEYS
        or not isinstance(items["message"], str | list)
        or not isinstance(items["parameters"], dict)
    ):
        return items
    try:
        name = items["message"]
        template = TEMPLATES.get(name) if isinstance(name, str) else phrase_template(*name)
        if template is None or template.types.keys() != items["parameters"].keys():
            return items["text"]
        return Message(template, items["parameters"])
    except (TypeError, ValueError):  # A parameter has another type by now.
        return items["text"]


def _name_of(template: Template) -> str | list[str | None]:
    return template.id or [template.english, template.plural, template.context]
