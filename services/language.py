"""The language of whoever reads. Pages and the API word each message in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from gettext import NullTranslations
from typing import Any

from solver.text.message import ENGLISH, worded

_language: ContextVar[NullTranslations] = ContextVar("language", default=ENGLISH)


@contextmanager
def reading_in(language: NullTranslations) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def for_reader(value: Any) -> Any:
    """A text or JSON, with each message in it in the reader's language."""
    language = _language.get()
    if language is ENGLISH:  # A message is its English already, and a timetable's JSON is long.
        return value
    if isinstance(value, dict):
        return {key: for_reader(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(for_reader, value))
    return worded(value, language) if isinstance(value, str) else value
