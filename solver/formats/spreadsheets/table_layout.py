"""Finds its way about the table that planners keep: which column names the stations, and which rows head the trains."""

import re
from collections import Counter
from dataclasses import dataclass, field
from unicodedata import normalize

from solver.formats.reading import Report
from solver.formats.spreadsheets.csv_text import heading, parse_number
from solver.formats.spreadsheets.grid import Line, Sheet

_WORDS = {
    "number": "train trains trainno trainnumber number no nr zug zugnummer zugnr treno numero numéro",
    "line": "line linie ligne linea route",
    "category": "category type gattung zuggattung kategorie catégorie categoria",
    "operator": "operator evu betreiber exploitant impresa",
    "days": "days runson tage verkehrstage jours giorni",
    "color": "color colour farbe couleur colore",
    "station": "station stations stop stops bahnhof haltestelle betriebspunkt betriebsstelle gare stazione",
    "km": "km kilometre kilometres kilometer distance",
    "lat": "lat latitude",
    "lon": "lon lng longitude",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_EVENT_WORDS = (
    "arr|arrival|arrives?|an|ank|ankunft|arrivée|arrivo|dep|dép|departure|departs?|ab|abf|abfahrt|départ|part|partenza"
)
_EVENT = re.compile(rf"({_EVENT_WORDS}|[adop])\.?", re.IGNORECASE)
_EVENT_SUFFIX = re.compile(rf"[\s,]\(?({_EVENT_WORDS})\.?\)?$", re.IGNORECASE)
_TIME_LIKE = re.compile(r"[(\[]?(\d{1,3}\s?[:.,h]\s?\d|1899-|1900-|\d days?\b)", re.IGNORECASE)

PASSING = frozenset(("|", "│", "¦", "l", "I", "↓", "↑", "pass"))
_NOT_HERE = re.compile(r"[-–—.…·<>≀~/\s]+|n/?a", re.IGNORECASE)


@dataclass
class Block:
    """Stations down and trains across. `heads` has the rows above, by what they tell."""

    sheet: Sheet
    trains: list[int] = field(default_factory=list)
    heads: dict[str, Line] = field(default_factory=dict)
    figures: dict[str, int] = field(default_factory=dict)
    """The columns of km, lat and lon."""
    rows: list[tuple[str, Line]] = field(default_factory=list)


def is_blank(text: str) -> bool:
    return not text or _NOT_HERE.fullmatch(text) is not None


def blocks_of(sheet: Sheet, report: Report) -> list[Block]:
    """Headings below the stations begin another block, such as the way back."""
    names = _station_column(sheet)
    if names is None:
        return []
    blocks = [Block(sheet)]
    for line in sheet.lines:
        block = blocks[-1]
        meaning = next((_MEANING.get(heading(text)) for at, text in reversed(line.cells.items()) if at <= names), None)
        cells = [text for at, text in line.cells.items() if at > names and at not in block.figures.values()]
        cells = [text for text in cells if not _EVENT.fullmatch(text) and not is_blank(text)]
        name = _EVENT_SUFFIX.sub("", normalize("NFC", line.cells.get(names, ""))).strip()
        timed = any(_TIME_LIKE.match(text) or text in PASSING for text in cells)
        plain = bool(cells) and all(text.isdigit() for text in cells) and bool(name and (block.rows or block.heads))
        # Zug is a station as well as the German for train.
        if name.casefold() == "zug" and (timed or (plain and _writes_bare_digits(block))):
            meaning = None
        if (timed and (not meaning or block.rows)) or (plain and not meaning):
            name = "" if _EVENT.fullmatch(name) and len(name) > 1 and block.rows else name
            block.rows.append((" ".join(name.split()) or (block.rows[-1][0] if block.rows else ""), line))
        elif cells and (meaning or not block.rows or not name):
            if block.rows:
                blocks.append(block := Block(sheet, figures=block.figures))
            _add_head(block, line, meaning, report)
        elif name and block.rows and name == block.rows[-1][0]:
            continue
        elif name and not cells and _is_marked(line, names):
            block.rows.append((" ".join(name.split()), line))
        else:
            text = " ".join(line.cells.values())
            report.left_out(
                "Rows without times, such as titles and notes", f"{sheet.place}, row {line.number}: {text:.40}"
            )
    for block in blocks:
        block.trains = _train_columns(block, names, report)
    return [block for block in blocks if block.rows]


def _train_columns(block: Block, names: int, report: Report) -> list[int]:
    """Those with a figure among their times or over them. Any other holds remarks."""
    cells = [cell for _, line in block.rows for cell in line.cells.items() if not _EVENT.fullmatch(cell[1])]
    trains = {at for at, text in cells if text.lstrip("([")[:1].isdigit()}
    trains.update(at for line in block.heads.values() for at, text in line.cells.items() if text.isdigit())
    trains = {at for at in trains - set(block.figures.values()) if at > names}
    for at in sorted({at for at, _ in cells} - trains - {names, *block.figures.values()}):
        report.left_out("Columns that hold no train's times", block.sheet.column_name(at))
    return sorted(trains)


def _writes_bare_digits(block: Block) -> bool:
    """Whether the stations so far have times such as 0705, which look like train numbers."""
    return bool(block.rows) and not any(_TIME_LIKE.match(text) for text in block.rows[-1][1].cells.values())


def _is_marked(line: Line, names: int) -> bool:
    """Whether a row without times still is a station's: its departure row, which has no name, may follow."""
    return any(at > names and _EVENT.fullmatch(text) for at, text in line.cells.items())


def _add_head(block: Block, line: Line, meaning: str | None, report: Report) -> None:
    meanings = {at: _MEANING.get(heading(text)) for at, text in line.cells.items()}
    if figures := {what: at for at, what in meanings.items() if what in ("km", "lat", "lon")}:
        block.figures = {what: at for what, at in figures.items() if what}
    if meaning in ("line", "category", "operator", "days", "color", "number"):
        block.heads[meaning] = line
    elif meaning == "station" or figures or "name" not in block.heads:
        block.heads["name"] = line
    else:
        report.left_out(
            "Rows above the stations whose heading we do not know", f"{block.sheet.place}, row {line.number}"
        )


def _station_column(sheet: Sheet) -> int | None:
    """Among the rows with times, the column that most often holds a name; of two such, the first."""
    counts: Counter[int] = Counter()
    for line in sheet.lines:
        times = [at for at, text in line.cells.items() if _TIME_LIKE.match(text) or (text.isdigit() and len(text) > 2)]
        for at, text in line.cells.items() if times else ():
            wordy = any(map(str.isalpha, text)) and parse_number(text) is None and not _TIME_LIKE.match(text)
            if (
                at < times[-1]
                and wordy
                and text not in PASSING
                and not (_EVENT.fullmatch(text) and at in _after(counts))
            ):
                counts[at] += 1
    return max(counts, key=lambda at: (counts[at] >= max(counts.values()) * 0.9, -at)) if counts else None


def _after(counts: Counter[int]) -> range:
    """The columns to the right of the first name: only there is `a` or `d` an event, and not a station."""
    return range(min(counts, default=2**20) + 1, 2**20)
