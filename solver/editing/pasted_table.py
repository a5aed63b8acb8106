"""Reads cells copied from a spreadsheet, and tells whether they are stations, sections or closures."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from solver.editing.editor import KIND_NAMES, refuse
from solver.editing.keys import KEYS
from solver.formats.spreadsheets.columns import FLAG
from solver.formats.spreadsheets.csv_text import heading, parse_number, restore
from solver.schema import ELEMENTS
from solver.text.message import phrase

MOST_ROWS = 1000
COLUMNS = {kind: ELEMENTS[kind].main for kind in ("nodes", "sections", "closures")}
"""Their order where no row of headings gives another."""

_ID = "code, kürzel, abkürzung, abréviation, sigle, codice, sigla"
_FROM = "from, start, von, ab, de, da"
_TRACKS = "track, gleis, gleise, gleiszahl, anzahl gleise, voie, voies, nombre de voies, binario, binari"
_HEADINGS = {
    "nodes": {
        "id": _ID,
        "name": "station, stations, node, stop, bahnhof, haltestelle, betriebspunkt, betriebsstelle, nom, gare, arrêt, "
        "nome, stazione, fermata",
        "passing": "loop, kreuzung, kreuzungsstelle, kreuzungsgleis, ausweiche, croisement, évitement, incrocio",
        "tracks": _TRACKS,
        "min_transfer": "transfer, umsteigezeit, übergangszeit, correspondance, coincidenza, interscambio",
        "clearance": "räumzeit, dégagement, liberazione",
        "lat": "latitude, breite, breitengrad, latitudine",
        "lon": "longitude, länge, längengrad, longitudine",
    },
    "sections": {
        "id": _ID,
        "a": f"{_FROM}, origin, from station, von bahnhof, origine, départ, partenza",
        "b": "to, end, destination, to station, nach, bis, ziel, nach bahnhof, vers, arrivée, destinazione, arrivo",
        "tracks": _TRACKS,
        "km": "length, distance, länge, distanz, entfernung, kilometer, longueur, lunghezza, distanza",
        "headway": "zugfolge, zugfolgezeit, espacement, distanziamento",
        "crossing": "crossing margin, kreuzung, kreuzungszeit, croisement, incrocio",
    },
    "closures": {
        "id": _ID,
        "section": "abschnitt, strecke, tronçon, tratta",
        "from": f"{_FROM}, beginn, début, dalle, inizio",
        "to": "until, end, bis, ende, fin, jusqu'à, alle, fine",
        "days": "tage, wochentage, jours, giorni",
    },
}
_TRACK_WORDS = {
    "1": "single, single track, eingleisig, einspurig, einspur, simple, unique, voie unique, semplice, binario unico",
    "2": "double, double track, zweigleisig, doppelspurig, doppelspur, double voie, doppio, doppio binario",
}
_MOST_TITLE_ROWS = 3


class PastedRow(NamedTuple):
    number: int
    cells: list[str]


class PastedTable(NamedTuple):
    kind: str
    records: dict[int, dict[str, str]]
    """By the number of the row, its filled cells by their keys."""


def read_table(text: str, likeliest: str, is_station: Callable[[str], bool]) -> PastedTable:
    """`likeliest` is the kind that it is taken for unless its headings or its cells say otherwise."""
    rows = _rows(text)
    kinds = sorted(COLUMNS, key=lambda kind: kind != likeliest)
    keys: Sequence[str | None]
    if (start := _row_of_headings(rows, is_station)) is None:
        kind = next((kind for kind in kinds if _looks_like(kind, rows, is_station)), likeliest)
        keys = COLUMNS[kind]
    else:
        headings, rows = rows[start].cells, rows[start + 1 :]
        kind = max(kinds, key=lambda kind: sum(map(bool, _keys(kind, headings))))
        keys = _keys(kind, headings)
        _check_headings(kind, headings, keys)
    if not 0 < len(rows) <= MOST_ROWS:
        refuse("text", phrase("paste from 1 to {most:number} rows at a time", most=MOST_ROWS))
    for number, cells in rows:
        if any(cell for index, cell in enumerate(cells) if index >= len(keys) or not keys[index]):
            refuse(
                "text", phrase("row {number} has a cell without a column; begin with a row of headings", number=number)
            )
    return PastedTable(
        kind, {n: {k: cell for k, cell in zip(keys, cells, strict=False) if k and cell} for n, cells in rows}
    )


def tracks_in(cell: str) -> str:
    """A word for single or double track as its number, and anything else as it is."""
    return next((tracks for tracks, words in _TRACK_WORDS.items() if cell.casefold() in words.split(", ")), cell)


def _rows(text: str) -> list[PastedRow]:
    """Those that hold anything. A line break within a cell becomes a space."""
    text = normalize("NFC", text.removeprefix("\ufeff"))
    lines = [line for line in text.splitlines() if line.strip()]
    # One column has no tabs, and the odd comma in it is part of a name.
    frequent = (sign for sign in ";," if 2 * sum(sign in line for line in lines) >= len(lines))
    delimiter = "\t" if "\t" in text else next(frequent, "\t")
    try:
        table = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        refuse("text", phrase("this is not a table; copy whole cells from the spreadsheet"))
    rows = (
        PastedRow(n, [restore(re.sub(r"\s*[\r\n]\s*", " ", cell.strip())) for cell in row])
        for n, row in enumerate(table, 1)
    )
    return [row for row in rows if any(row.cells)]


def _folded(text: str) -> str:
    """Without accents, and with the same letters for “Länge” and “Laenge”."""
    return re.sub("(?<=[aou])e", "", heading(normalize("NFD", text)))


_KEY_OF_HEADING = {
    kind: {_folded(key): key for key in KEYS[kind]}
    | {_folded(word): key for key, words in headings.items() for word in (key, *words.split(", "))}
    for kind, headings in _HEADINGS.items()
}


def _keys(kind: str, headings: Sequence[str]) -> list[str | None]:
    folded, known = list(map(_folded, headings)), _KEY_OF_HEADING[kind]
    if {"de", "da"} & set(folded):
        # After the French or Italian for “from”, “à” means “to”.
        folded = ["to" if word == "a" else word for word in folded]
    return [known.get(word) for word in folded]


def _row_of_headings(rows: Sequence[PastedRow], is_station: Callable[[str], bool]) -> int | None:
    """The first row, or the first below a title."""

    def is_headings(cells: Sequence[str]) -> bool:
        filled = [cell for cell in cells if cell]
        # “A” and “B” are likelier to be stations than headings.
        words = [cell for cell in filled if len(cell) > 1]
        known = [word for word in words if any(_keys(kind, [word])[0] for kind in COLUMNS)]
        if len(known) > 1 and known == words:
            return True
        has_values = any(cell[0].isdigit() or tracks_in(cell) != cell or _is_flag(cell) for cell in words)
        return any(not is_station(word) for word in known) and not has_values and not any(map(str.isdigit, filled))

    top = rows[: _MOST_TITLE_ROWS + 1]
    wide = next((index for index, row in enumerate(top) if sum(map(bool, row.cells)) > 1), 0)
    found = [index for index in (wide, 0) if top and is_headings(top[index].cells)]
    # Headings of groups of columns may stand above those of the columns.
    below = [cell for row in top[wide + 1 : wide + 2] for cell in row.cells if cell]
    if len(below) > 2 and any(all(_keys(kind, below)) for kind in COLUMNS):
        return wide + 1
    return next(iter(found), None)


def _check_headings(kind: str, headings: Sequence[str], keys: Sequence[str | None]) -> None:
    for index, (cell, key) in enumerate(zip(headings, keys, strict=True)):
        if cell and not key:
            refuse(
                "text",
                phrase(
                    "a {kind} has no “{heading}”; the columns are id, {keys:commas}",
                    kind=KIND_NAMES[kind],
                    heading=cell[:40],
                    keys=KEYS[kind],
                ),
            )
        if key and key in keys[:index]:
            refuse(
                "text",
                phrase(
                    "the columns “{first}” and “{second}” mean the same; leave one out",
                    first=f"{headings[keys.index(key)]:.40}",
                    second=f"{cell:.40}",
                ),
            )


def _looks_like(kind: str, rows: Sequence[PastedRow], is_station: Callable[[str], bool]) -> bool:
    """Told from the second and third column: a loop, another station and its track, or two times."""
    first, second, third = ([(*row.cells, "", "")[column] for row in rows] for column in range(3))
    if kind == "nodes":
        return all(not cell or _is_flag(cell) for cell in second)
    are_times = all(re.fullmatch(r"\d\d?[:.h]\d\d(:\d\d)?", cell) for cell in second + third)
    if kind == "closures":
        return are_times
    if are_times or not all(cell and (is_station(cell) or not _is_flag(cell)) for cell in second):
        return False
    has_tracks = any(tracks_in(cell) != cell for cell in third)
    is_named = all(parse_number(cell) is None for cell in second)
    return has_tracks or any(cell in first or is_station(cell) for cell in second) or (is_named and any(third))


def _is_flag(cell: str) -> bool:
    try:
        FLAG.read(cell)
    except ValueError:
        return False
    return True
