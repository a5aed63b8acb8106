"""Columns that hold what users wrote, alike on SQLite and PostgreSQL."""

import json
import re
from typing import TYPE_CHECKING, Any

from django.db import models

from solver.text.message import with_texts
from solver.text.storing import restored, stored

if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field


def json_text(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def storable(text: str) -> str:
    """JSON can spell NUL and half a surrogate pair; a text column can hold neither."""
    return with_texts(text, lambda plain: re.sub("[\0\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", plain))


class JsonTextField(_Field):
    """JSON that comes back as it was given. PostgreSQL's `jsonb` would reorder its keys and refuse some strings."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json_text(value)

    def value_to_string(self, obj: models.Model) -> Any:
        return self.value_from_object(obj)


class MessageField(JsonTextField):
    """A message or a plain text, or JSON that has messages in it. They come back as messages, not yet worded."""

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return restored(super().from_db_value(value))

    def get_prep_value(self, value: Any) -> str | None:
        return super().get_prep_value(stored(value))

    def value_to_string(self, obj: models.Model) -> Any:
        return stored(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return restored(value)
