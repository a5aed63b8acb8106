"""Stored documents as the solver's types."""

import json
from functools import lru_cache

from services.fields import json_text
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.scenario import Scenario as ParsedScenario

__all__ = ["ParsedScenario", "parsed"]


def parsed(document: Document) -> ParsedScenario:
    """Validate and freeze. Every viewer of a live solve asks for the same document, so the last few are kept."""
    return _parse(json_text(document))


@lru_cache(maxsize=8)
def _parse(text: str) -> ParsedScenario:
    return parse_scenario(json.loads(text))
