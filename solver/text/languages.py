"""The languages that psiweb speaks, their catalogues, and the language of whoever reads just now.

A catalogue is a gettext `.po` file. It is compiled on first use, so nobody needs the gettext tools.
"""

import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

LANGUAGES = {"en": "English", "de": "Deutsch", "fr": "Français", "it": "Italiano"}
"""Each by its own name."""
ENGLISH = NullTranslations()
CATALOGUES = Path(__file__).with_name("locale")

_reader: ContextVar[NullTranslations] = ContextVar("language", default=ENGLISH)
_loaded = {"en": ENGLISH}


def catalogue(code: str) -> NullTranslations:
    if code not in LANGUAGES:
        raise ValueError(f"There is no language “{code}”, only {', '.join(LANGUAGES)}.")
    if code not in _loaded:
        _loaded[code] = GNUTranslations(io.BytesIO(_compiled(CATALOGUES / f"{code}.po")))
    return _loaded[code]


def code_of(language: NullTranslations) -> str:
    return language.info().get("language", "en")


def readers_language() -> NullTranslations:
    return _reader.get()


def readers_code() -> str:
    """Whatever keeps worded text for later must keep it under this too."""
    return code_of(_reader.get())


@contextmanager
def reading_in(language: NullTranslations | str) -> Iterator[None]:
    token = _reader.set(catalogue(language) if isinstance(language, str) else language)
    try:
        yield
    finally:
        _reader.reset(token)


def _compiled(source: Path) -> bytes:
    """Compiling takes a second, so the result is kept where the folder can be written."""
    text = source.read_bytes()
    kept = source.parent / "__pycache__" / f"{source.stem}-{hashlib.sha256(text).hexdigest()[:16]}.mo"
    with suppress(OSError):
        return kept.read_bytes()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    write_mo(compiled := io.BytesIO(), read_po(io.BytesIO(text)))
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        unfinished = kept.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(compiled.getvalue())
        unfinished.replace(kept)
    return compiled.getvalue()
