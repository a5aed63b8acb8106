"""What planners call a station. Files may hold two stations of one name; each of them then goes by “name (id)”."""

from collections.abc import Mapping
from unicodedata import normalize


def full_name(name: str, id_: str) -> str:
    return f"{name} ({id_})"


def _folded(text: str) -> str:
    """Some systems write “ü” as two signs, a “u” and its dots."""
    return normalize("NFC", text.strip().casefold())


def matching_stations(names: Mapping[str, str], text: str, *, is_typed: bool = False) -> list[str]:
    """The id of the station that the text means, or of all that it may mean. `names` holds each station's by id.

    An id goes before a name, and an exact match before one in another case. But in what a planner typed into a field,
    a name goes first, and its beginning is enough.
    """
    by_id = [text] if text in names else []
    if by_id and not is_typed:
        return by_id
    exact, folded = text.strip(), _folded(text)
    spellings = {id_: (name, full_name(name, id_)) for id_, name in names.items()}
    matches = [
        [id_ for id_, own in spellings.items() if exact in own],
        by_id,
        [id_ for id_, own in spellings.items() if folded in map(_folded, (id_, *own))],
    ]
    if is_typed:
        matches.append([id_ for id_, (_, full) in spellings.items() if _folded(full).startswith(folded)])
    return next((found for found in matches if len(found) == 1), None) or next(filter(None, matches), [])
