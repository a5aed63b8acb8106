"""Large documents are stored in pieces, which a scenario's working copy and versions have in common.

A piece is some neighbouring elements of one list, compressed and named by its digest. The elements themselves say
where a piece ends, so an edit changes one piece, also when it adds or removes an element. The document's own column
then holds its `Contents`. An edit or a version so stores a few kilobytes, however large the scenario is.
"""

import threading
import zlib
from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import Any, NamedTuple

from django.apps import apps
from django.db import models

from services.errors import NotFoundError
from services.fields import JsonTextField
from services.scenarios.elements import SharedElement, shared, text_of
from solver.formats.documents import Document
from solver.text.message import phrase

SMALLEST_IN_PIECES = 100_000
USUAL_PIECE = 30_000
MOST_KEPT_READ = 24_000_000
"""All three count characters of JSON."""

Elements = tuple[SharedElement, ...]


class Contents(NamedTuple):
    """It is stored as a JSON list, which no document is."""

    scenario: int
    keys: dict[str, tuple[str, Any]]
    """For each of the document's keys: `list` or `object` with the digests of its pieces, or `value` with that."""

    @property
    def digests(self) -> set[str]:
        return {digest for form, held in self.keys.values() if form != "value" for digest in held}


class DocumentField(JsonTextField):
    """A scenario document, of a row that is a scenario or has one. Equal documents of a scenario have equal columns.

    Write it by `save`, under the scenario's lock: unused pieces are cleared under that lock too.
    """

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        stored = super().from_db_value(value)
        return joined(Contents(*stored), _pieces()) if isinstance(stored, list) else stored

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        document = super().pre_save(model_instance, add)
        scenario = getattr(model_instance, "scenario_id", model_instance.pk)
        return as_stored(document, scenario, _pieces()) if scenario else document


def as_stored(document: Document, scenario: int, pieces: Any) -> Document | Contents:
    """What goes into the column. Adds the pieces that the scenario lacks to `pieces`, the manager of their table."""
    lists = {key: [value] if isinstance(value, dict) else value for key, value in document.items()}
    lists = {key: own for key, own in lists.items() if isinstance(own, list) and all(isinstance(e, dict) for e in own)}
    texts = {key: list(map(text_of, own)) for key, own in lists.items()}
    if sum(sum(map(len, own)) for own in texts.values()) < SMALLEST_IN_PIECES:
        return document
    keys: dict[str, tuple[str, Any]] = {key: ("value", value) for key, value in document.items()}
    made: dict[str, bytes] = {}
    for key, elements in lists.items():
        keys[key] = ("object" if isinstance(document[key], dict) else "list", digests := [])
        for span in _spans(texts[key]):
            content = "\n".join(texts[key][span]).encode()
            digests.append(digest := blake2b(content, digest_size=16).hexdigest())
            made[digest] = content
            if _read.get(digest) is None:
                _read.keep(digest, map(shared, elements[span]))
    present = set(pieces.filter(scenario=scenario, digest__in=made).values_list("digest", flat=True))
    pieces.bulk_create(
        pieces.model(scenario_id=scenario, digest=digest, content=zlib.compress(content))
        for digest, content in made.items()
        if digest not in present
    )
    return Contents(scenario, keys)


def joined(contents: Contents, pieces: Any) -> Document:
    """The document and its lists are the caller's own. The elements are shared."""
    read = {digest: elements for digest in contents.digests if (elements := _read.get(digest))}
    if missing := contents.digests - read.keys():
        rows = pieces.filter(scenario=contents.scenario, digest__in=missing).values_list("digest", "content")
        for digest, content in rows:
            read[digest] = _read.keep(digest, map(SharedElement, zlib.decompress(content).decode().split("\n")))
        if missing - read.keys():
            raise NotFoundError(phrase("This version has just been deleted."))
    document: Document = {}
    for key, (form, held) in contents.keys.items():
        value = held if form == "value" else [element for digest in held for element in read[digest]]
        document[key] = value[0] if form == "object" else value
    return document


def _spans(texts: Sequence[str]) -> Iterator[slice]:
    start = 0
    for end, text in enumerate(texts, 1):
        if end == len(texts) or zlib.crc32(text.encode()) % USUAL_PIECE < len(text):
            yield slice(start, end)
            start = end


def _pieces() -> Any:
    return apps.get_model("scenarios", "Piece").objects


class _ReadPieces:
    """Those that were used last, by their digests. Only who has read a row that names one gets it."""

    def __init__(self) -> None:
        self._pieces: dict[str, Elements] = {}
        self._size = 0
        self._lock = threading.Lock()

    def get(self, digest: str) -> Elements | None:
        with self._lock:
            if elements := self._pieces.pop(digest, None):
                self._pieces[digest] = elements
            return elements

    def keep(self, digest: str, elements: Iterable[SharedElement]) -> Elements:
        piece = tuple(elements)
        with self._lock:
            if digest not in self._pieces:
                self._pieces[digest] = piece
                self._size += _size_of(piece)
            while self._size > MOST_KEPT_READ:
                self._size -= _size_of(self._pieces.pop(next(iter(self._pieces))))
        return piece


def _size_of(piece: Elements) -> int:
    return sum(len(element.text) for element in piece)


_read = _ReadPieces()
