"""How a run is drawn. Colour tells the category; width and dashes tell it again in grey."""

import re
from dataclasses import dataclass, replace
from zlib import crc32

from solver.model.passengers import is_freight_category
from solver.model.scenario import Run


@dataclass(frozen=True, slots=True)
class Pen:
    color: str
    """Always `#rrggbb`, so it is safe in any markup."""
    width: float = 1.3
    dashed: bool = False


_FREIGHT = Pen("#2b74d9", dashed=True)
_CATEGORIES = (
    (Pen("#d92d3a", 2.2), r"ic[en]?|ec|en|nj|rjx?|tgv|ave|fr|inter ?city|euro ?city|long.?distance|high.?speed"),
    (Pen("#d9730d", 1.8), r"ire?|pe|vae|inter ?regio(nal)?|express"),
    (Pen("#8e4ec6", 1.6), r"rex?|rv|regio(nal)?.?express|limited"),
    (Pen("#5b6b7f"), r"rb?|regio(nal)?|local"),
    (Pen("#1a8a5a"), r"sn?|s.?bahn|suburban|commuter"),
    (_FREIGHT, r"g|gex|freight|cargo|goods|güter(zug|verkehr)?"),
)
_OTHER_COLORS = ("#0e8f9c", "#c2378f", "#8a7a14", "#5b5bd6", "#a15c38", "#4d8f1f")
_NAMED_COLORS = {
    "black": "#000000",
    "blue": "#2b74d9",
    "brown": "#a15c38",
    "gray": "#808080",
    "green": "#1a8a5a",
    "grey": "#808080",
    "orange": "#d9730d",
    "purple": "#8e4ec6",
    "red": "#d92d3a",
    "yellow": "#c9a400",
}


def pen_of(run: Run) -> Pen:
    """By the run's category, which is guessed from the line's name (`IC 2`) where it has none. Its `color` wins."""
    kind = (run.category or run.line or run.id).strip().casefold()
    known = (pen for pen, pattern in _CATEGORIES if re.match(rf"({pattern})(?![^\W\d_])", kind))
    pen = next(known, Pen(_OTHER_COLORS[crc32(kind.encode(errors="replace")) % len(_OTHER_COLORS)]))
    if is_freight_category(run.category):
        pen = _FREIGHT
    return replace(pen, color=_hex(run.color or "") or pen.color)


def _hex(color: str) -> str | None:
    color = color.strip().lower()
    if match := re.fullmatch(r"#?([0-9a-f]{6}|[0-9a-f]{3})", color):
        return "#" + (match[1] if len(match[1]) == 6 else "".join(digit * 2 for digit in match[1]))
    return _NAMED_COLORS.get(color)
