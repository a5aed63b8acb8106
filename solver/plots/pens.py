"""How a run is drawn. Colour tells the line, and hints at its category; width and dashes tell the category in grey."""

import re
from collections import defaultdict
from collections.abc import Mapping
from colorsys import hls_to_rgb
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from math import dist
from typing import NamedTuple
from zlib import crc32

from solver.model.passengers import is_freight_category
from solver.model.runs import Run


@dataclass(frozen=True, slots=True)
class Pen:
    color: str
    """Always `#rrggbb`, so it is safe in any markup."""
    width: float = 1.3
    dashed: bool = False


class _Family(NamedTuple):
    """Categories that are drawn alike. The pen has their own colour, and `kindred` more for their lines."""

    pattern: str
    pen: Pen
    kindred: str = ""


_FREIGHT = _Family(r"g|gex|freight|cargo|goods|güter(zug|verkehr)?", Pen("#2b74d9", dashed=True), "#1c3f94 #6aa2e8")
_FAMILIES = (
    _Family(
        r"ic[en]?|ec|en|nj|rjx?|tgv|ave|fr|inter ?city|euro ?city|long.?distance|high.?speed",
        Pen("#d92d3a", 2.2),
        "#8f1d3f #e0529c #b5179e",
    ),
    _Family(r"ire?|pe|vae|inter ?regio(nal)?|express", Pen("#d9730d", 1.8), "#8c4a1f #b08d00 #e8694a"),
    _Family(r"rex?|rv|regio(nal)?.?express|limited", Pen("#8e4ec6", 1.6), "#4a2a9c #c06fd0 #6c72e8"),
    _Family(r"rb?|regio(nal)?|local", Pen("#5b6b7f"), "#8a7560 #2f4858 #5f8f96"),
    _Family(r"sn?|s.?bahn|suburban|commuter", Pen("#1a8a5a"), "#1f6fb8 #6f9a12 #0e9fb0 #14532d #2a3d8f #7a6a14"),
    _FREIGHT,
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
_SPARES = tuple(
    "#" + bytes(round(255 * part) for part in hls_to_rgb(step / 16, lightness, saturation)).hex()
    for (lightness, saturation), step in product(((0.27, 0.7), (0.38, 0.75), (0.43, 0.35)), range(16))
)
"""For a category with more lines than colours. No eye tells more than these apart, so further lines repeat them."""
_MOST_COMPARED = 200


def pen_of(run: Run) -> Pen:
    return replace(_family(run).pen, color=run.line_color or stated_color(run))


def stated_color(run: Run) -> str:
    """For other programs: the run's `color`, or else its category's."""
    return _hex(run.color or "") or _family(run).pen.color


def with_line_colors(runs: Mapping[str, Run]) -> dict[str, Run]:
    """Gives the lines of a category different colours. A line keeps its own, unless its whole category has that."""
    families: dict[str, list[Run]] = defaultdict(list)
    for run in (run for run in runs.values() if run.line):
        families[_family(run).pattern or run.category or ""].append(run)
    dealt: dict[str, str | None] = {}
    spares: dict[tuple[str, str | None], list[Run]] = defaultdict(list)
    for family, members in families.items():
        for run, color in _from_palettes(members):
            dealt[run.id] = color
            if color is None:
                spares[family, run.line].append(run)
    if spares:
        taken = frozenset(dealt.get(name) or stated_color(run) for name, run in runs.items() if run.line)
        for index, own in enumerate(spares.values()):
            is_searched = index < len(_SPARES) and len(taken) < _MOST_COMPARED
            color = _farthest_from(taken) if is_searched else _SPARES[index % len(_SPARES)]
            taken |= {color} if is_searched else set()
            dealt |= dict.fromkeys((run.id for run in own), color)
    return {
        name: run if run.line_color == dealt.get(name) else replace(run, line_color=dealt.get(name))
        for name, run in runs.items()
    }


def _from_palettes(family: list[Run]) -> list[tuple[Run, str | None]]:
    """The runs that need a colour, each with its line's, or with None once the family's colours are used up."""
    if len({run.line for run in family}) < 2:
        return []
    lines, colors = defaultdict(set), defaultdict(set)
    for run in (run for run in family if run.category):
        lines[run.category].add(run.line)
        colors[run.category].add(_hex(run.color or ""))
    # As in a Netzgrafik, where colours belong to categories.
    shared = {category for category in lines if len(lines[category]) > 1 and len(colors[category]) == 1}
    needy = {run.id: run for run in family if run.category in shared or not _hex(run.color or "")}
    palettes = {line: _palette(run) for line, run in {run.line or "": run for run in needy.values()}.items()}
    dealt: dict[str, str] = {}
    taken = {stated_color(run) for run in family if run.id not in needy}
    # A line's number chooses its colour where it can, so that adding or removing a line seldom changes another's.
    for line, palette in palettes.items():
        number = re.search("[0-9]{1,6}", line)
        if (wish := palette[(int(number[0]) - 1 if number else 0) % len(palette)]) not in taken:
            taken.add(dealt.setdefault(line, wish))
    for line, palette in palettes.items():
        if line not in dealt and (free := next((color for color in palette if color not in taken), None)):
            taken.add(dealt.setdefault(line, free))
    return [(run, dealt.get(run.line or "")) for run in needy.values()]


def _palette(run: Run) -> list[str]:
    return list(dict.fromkeys((stated_color(run), *(_family(run).kindred.split() or _OTHER_COLORS))))


@lru_cache(maxsize=512)
def _farthest_from(taken: frozenset[str]) -> str:
    others = [bytes.fromhex(color[1:]) for color in taken]
    return max(_SPARES, key=lambda color: min(dist(bytes.fromhex(color[1:]), other) for other in others))


def _family(run: Run) -> _Family:
    """By the run's category, which is guessed from the line's name (`IC 2`) where it has none."""
    return _FREIGHT if is_freight_category(run.category) else _family_named(run.category or run.line or run.id)


@lru_cache(maxsize=1024)
def _family_named(name: str) -> _Family:
    kind = name.strip().casefold()
    known = (family for family in _FAMILIES if re.match(rf"({family.pattern})(?![^\W\d_])", kind))
    return next(known, _Family("", Pen(_OTHER_COLORS[crc32(kind.encode(errors="replace")) % len(_OTHER_COLORS)])))


@lru_cache(maxsize=1024)
def _hex(color: str) -> str | None:
    color = color.strip().lower()
    if match := re.fullmatch(r"#?([0-9a-f]{6}|[0-9a-f]{3})", color):
        return "#" + (match[1] if len(match[1]) == 6 else "".join(digit * 2 for digit in match[1]))
    return _NAMED_COLORS.get(color)
