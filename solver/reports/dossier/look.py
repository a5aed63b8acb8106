"""The dossier's colours and types, and the way that it writes figures."""

from solver.formats.pdf.paper import MUTED
from solver.formats.pdf.typesetting import Type
from solver.model.clock import short_clock
from solver.reports.pages import Pages
from solver.text.message import said
from solver.text.numbers import for_locale

NAVY, BETTER, WORSE = "#17365d", "#15703f", "#b4500a"
BUILT, BUILT_WASH, BUILT_ON_SINGLE_TRACK = "#d9480f", "#ffe3cf", "#e9dcd6"
TEXT, SMALL, HEADING = Type(9.5), Type(8, color=MUTED), Type(11, "Bold")


def figure(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    if value is None:
        return "–"
    sign = "+" * (signed and round(value, decimals) > 0)
    return for_locale(f"{sign}{value:z,.{decimals}f}").replace("-", "−")


def hour_name(day_name: str, hour_s: int) -> str:
    return f"{said(day_name)}, {short_clock(hour_s)}–{short_clock(hour_s + 3600)}"


def prose(pages: Pages, text: str, type_: Type = TEXT) -> None:
    """A paragraph for each of the text's lines."""
    for line in filter(str.strip, said(text).splitlines()):
        pages.paragraph(line, type_)
        pages.y += 5


def heading(pages: Pages, text: str, kept_with: float = 50) -> None:
    """It stays on one page with that much of what follows."""
    pages.y += 10 * (pages.y > pages.body.top)
    pages.make_room(kept_with + 20)
    pages.paragraph(text, HEADING)
    pages.y += 3
