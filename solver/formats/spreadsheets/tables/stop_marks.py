"""Marks at a time that say how the train serves the station: on request, only to set down or pick up, or about then."""

import re

from solver.formats.inference.published import StopMarks
from solver.formats.spreadsheets.words import plain
from solver.model.runs import Access

MEANINGS = {
    "request": StopMarks(pick_up=Access.REQUEST, set_down=Access.REQUEST),
    "set-down": StopMarks(pick_up=Access.NO),
    "pick-up": StopMarks(set_down=Access.NO),
    "approximate": StopMarks(approximate=True),
}
_USUAL = {"x": "request", "×": "request", "s": "set-down", "u": "pick-up"}
_USUAL |= dict.fromkeys(("~", "≈", "ca"), "approximate")
_OFF = r"\b(sets?[- ]?down|setting down|alight\w*|drops?[- ]?off|discharge|aus(?:zu)?st[ie]+g\w*|descen\w+|discesa)"
_ON = r"\b(picks?[- ]?up|picking up|takes? up|board\w*|receive|(?:ein|zu)(?:zu)?st[ie]+g\w*|monte\w+|salita)"
_ONLY = r"\b(only|nur|seul\w*|uniquement|que|solo|sola)\b"
_NOT = r"\b(no|not|kein\w*|nicht|pas|interdit\w*|non|vietat\w+)\b"
_ON_REQUEST = r"request|on demand|flag stop|on signal|verlangen|bedarf|sur demande|facultati|richiesta"
_ABOUT = r"approx|estimated|may (leave|depart) (early|ahead)|ungefahr|\b(circa|etwa|environ)\b|indicati[fv]|approssim"


def stop_meaning(mark: str, footnote: str) -> str | None:
    """A key of `MEANINGS`, by the mark's footnote or, where it has none, by the custom of printed timetables."""
    if not footnote:
        return _USUAL.get(mark)
    text = plain(footnote)
    is_off, is_on = (re.search(pattern, text) is not None for pattern in (_OFF, _ON))
    if re.search(_ON_REQUEST, text):
        return "request"
    if is_off != is_on and re.search(_ONLY, text):
        return "set-down" if is_off else "pick-up"
    if is_off != is_on and re.search(_NOT, text):
        return "pick-up" if is_off else "set-down"
    return "approximate" if re.search(_ABOUT, text) else None


def with_meaning(marks: StopMarks, meaning: str) -> StopMarks:
    """A time may have several marks. One that bars passengers wins over one that lets them ask."""
    added = MEANINGS[meaning]
    pick_up, set_down = (
        old if old is Access.NO or new is Access.YES else new
        for old, new in ((marks.pick_up, added.pick_up), (marks.set_down, added.set_down))
    )
    return StopMarks(pick_up, set_down, marks.approximate or added.approximate)
