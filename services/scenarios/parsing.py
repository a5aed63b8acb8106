"""Stored documents as the solver's types."""

import json
from collections import deque
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from services.scenarios.elements import SharedElement, text_of
from services.scenarios.models import Version
from solver.editing.summary import Summary, summarise
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.earlier import Earlier
from solver.model.runs import Run
from solver.model.scenario import Scenario as ParsedScenario

__all__ = ["ParsedScenario", "parsed", "parsed_version", "summary_of"]


class _Read(NamedTuple):
    texts: dict[str, Any]
    """The JSON of each key's value; of a list, that of each element. Unlike `==`, it tells `true` from 1."""
    scenario: ParsedScenario

    def changed(self, texts: dict[str, Any]) -> set[str]:
        return {key for key in self.texts | texts if self.texts.get(key) != texts.get(key)}


_recent: deque[_Read] = deque(maxlen=8)
_summaries: deque[tuple[ParsedScenario, ParsedScenario, Summary]] = deque(maxlen=4)


def parsed(document: Document) -> ParsedScenario:
    """Validate and freeze.

    Every viewer asks for the same document, so the last few are kept. An edit leaves most of it as it was, and that
    is not read again.
    """
    if not isinstance(document, dict) or not isinstance(document.get("runs"), list):
        return parse_scenario(document)
    texts = {key: list(map(text_of, own)) if isinstance(own, list) else text_of(own) for key, own in document.items()}
    recent = list(_recent)
    if same := next((read for read in recent if read.texts == texts), None):
        return same.scenario
    runs: dict[str, Run] = {}
    recent.sort(key=lambda read: -len(read.changed(texts)))  # The one that is most alike comes last, and prevails.
    for read in recent:
        runs.update(zip(read.texts["runs"], read.scenario.runs.values(), strict=True))
    known = {runs[text].id: runs[text] for text in texts["runs"] if text in runs}
    earlier = Earlier(recent[-1].scenario, recent[-1].changed(texts)) if recent else None
    scenario = parse_scenario({key: _as_stored(document[key], own) for key, own in texts.items()}, known, earlier)
    _recent.append(_Read(texts, scenario))
    return scenario


def summary_of(before: ParsedScenario, after: ParsedScenario) -> Summary:
    """An edit is worked out before its scenario is locked, and asks for the same again under the lock."""
    for old, new, summary in list(_summaries):
        if old is before and new is after:
            return summary
    _summaries.append((before, after, summary := summarise(before, after)))
    return summary


def parsed_version(version: Version) -> ParsedScenario:
    """A version never changes, so its document is read once."""
    return _parsed_version(version.pk, version.created_at)


@lru_cache(maxsize=8)
def _parsed_version(pk: int, _created_at: datetime) -> ParsedScenario:
    """The time tells apart two versions that had one id, before and after a restore."""
    return parsed(Version.objects.values_list("document", flat=True).get(pk=pk))


def _as_stored(value: Any, text: str | list[str]) -> Any:
    if isinstance(text, list):
        return list(map(_as_stored, value, text))
    return value if isinstance(value, SharedElement) else json.loads(text)
