"""Stored documents as the solver's types."""

import json
import marshal
from collections import deque
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from services.fields import json_text
from services.scenarios.models import Version
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.scenario import Scenario as ParsedScenario

__all__ = ["ParsedScenario", "parsed", "parsed_version"]


class _Read(NamedTuple):
    rest: bytes
    runs: list[bytes]
    scenario: ParsedScenario


_recent: deque[_Read] = deque(maxlen=8)


def parsed(document: Document) -> ParsedScenario:
    """Validate and freeze.

    Every viewer asks for the same document, so the last few are kept. An edit leaves most runs as they were, so those
    are not read again.
    """
    if not isinstance(document, dict) or not isinstance(listed := document.get("runs"), list):
        return parse_scenario(document)
    rest, runs = _fingerprint(document | {"runs": None}), list(map(_fingerprint, listed))
    recent = list(_recent)
    if same := next((read for read in recent if read.rest == rest and read.runs == runs), None):
        return same.scenario
    earlier = {key: run for read in recent for key, run in zip(read.runs, read.scenario.runs.values(), strict=True)}
    known = {earlier[key].id: earlier[key] for key in runs if key in earlier}
    stored_runs = [run if key in earlier else _as_stored(run) for key, run in zip(runs, listed, strict=True)]
    scenario = parse_scenario(_as_stored(document | {"runs": None}) | {"runs": stored_runs}, known)
    _recent.append(_Read(rest, runs, scenario))
    return scenario


def parsed_version(version: Version) -> ParsedScenario:
    """A version never changes, so its document is read once."""
    return _parsed_version(version.pk, version.created_at)


@lru_cache(maxsize=8)
def _parsed_version(pk: int, _created_at: datetime) -> ParsedScenario:
    """The time tells apart two versions that had one id, before and after a restore."""
    return parsed(Version.objects.values_list("document", flat=True).get(pk=pk))


def _fingerprint(value: Any) -> bytes:
    """Unlike `==`, it tells `true` from 1. Version 2 knows no shared objects, and is faster than JSON by far."""
    try:
        return marshal.dumps(value, 2)
    except ValueError:
        return json_text(value).encode()


def _as_stored(value: Any) -> Any:
    return json.loads(json_text(value))
