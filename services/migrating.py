"""Steps that migrations of several apps share. What they do must stay as it is."""

import json
from collections.abc import Callable
from typing import Any

from django.db import migrations
from django.db.migrations.operations.base import Operation

from services.fields import MessageField, json_text


def json_to_messages(model: str, name: str, **options: Any) -> Operation:
    """A `JsonTextField` becomes a `MessageField`. The column and what it holds stay."""
    return migrations.SeparateDatabaseAndState(
        state_operations=[migrations.AlterField(model, name, MessageField(**options))]
    )


def text_to_messages(app: str, model: str, name: str, **options: Any) -> list[Operation]:
    """A `TextField` becomes a `MessageField`, in which each text is a JSON string."""

    def rewriting(change: Callable[[str], str]) -> Callable[..., None]:
        def rewrite(apps: Any, _: Any) -> None:
            rows = apps.get_model(app, model).objects
            for pk, text in list(rows.values_list("pk", name)):
                rows.filter(pk=pk).update(**{name: change(text)})

        return rewrite

    return [migrations.RunPython(rewriting(json_text), rewriting(_english)), json_to_messages(model, name, **options)]


def _english(column: str) -> str:
    value = json.loads(column)
    return str(value["text"] if isinstance(value, dict) else value)
