"""What a row or a column holds, the headings that say so, and the user's corrections."""

import re
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from solver.formats.spreadsheets.csv_text import heading
from solver.formats.spreadsheets.words import plain
from solver.model.errors import BadInputError
from solver.text.message import phrase


class TableRole(StrEnum):
    STATIONS = "stations"
    TIMES = "times"
    ARRIVALS = "arrivals"
    DEPARTURES = "departures"
    EVENTS = "arr-dep"
    AM_PM = "am-pm"
    REPEAT = "repeat"
    NUMBER = "number"
    LINE = "line"
    CATEGORY = "category"
    OPERATOR = "operator"
    DAYS = "days"
    COLOR = "color"
    MARKS = "marks"
    TRAIN_ID = "train-id"
    SEQUENCE = "sequence"
    STOPS = "stop-pass"
    KM = "km"
    MILES = "miles"
    LAT = "lat"
    LON = "lon"
    CODE = "code"
    PLATFORM = "platform"
    HEADINGS = "headings"
    NOTE = "note"
    IGNORE = "ignore"


TIMED = frozenset((TableRole.TIMES, TableRole.ARRIVALS, TableRole.DEPARTURES))
OF_TRAINS = frozenset(
    (
        TableRole.NUMBER,
        TableRole.LINE,
        TableRole.CATEGORY,
        TableRole.OPERATOR,
        TableRole.DAYS,
        TableRole.COLOR,
        TableRole.MARKS,
        TableRole.TRAIN_ID,
    )
)
OF_STATIONS = frozenset((TableRole.KM, TableRole.MILES, TableRole.LAT, TableRole.LON, TableRole.CODE))

_HEADINGS = {
    TableRole.NUMBER: "train trains trainno trainnr trainnumber trainname trainid number no nr n headcode service "
    "serviceno zug zugnummer zugnr nummer treno treni numero numerotreno ntreno trenon trainn ndetrain ndutrain "
    "numerodetrain numerodutrain numerodeltreno 列車番号",
    TableRole.LINE: "line linie ligne linea route",
    TableRole.CATEGORY: "category type traintype gattung zuggattung zugart typ kategorie categorie categoria "
    "tipo 列車種別",
    TableRole.OPERATOR: "operator company toc evu betreiber exploitant operateur impresa operatore",
    TableRole.DAYS: "days day runs runson daysofoperation operatingdays daysrun runningdays daysofservice servicedays "
    "operates daysoftheweek tage tag verkehrstage verkehrstag verkehrt wochentage betriebstage jours jour circule "
    "circulation joursdecirculation regime giorni giorno circola periodicita giornidicircolazione sieffettua",
    TableRole.COLOR: "color colour farbe couleur colore",
    TableRole.MARKS: "note notes footnote footnotes remark remarks hinweis hinweise bemerkung bemerkungen anmerkung "
    "anmerkungen fussnote renvoi renvois remarque remarques nota",
    TableRole.TRAIN_ID: "run repetition trip tripid fahrt fahrtnummer kurs course corsa",
    TableRole.SEQUENCE: "seq sequence stopsequence order reihenfolge ordre ordine",
    TableRole.STATIONS: "station stations stationname stop stops stopname location place bahnhof bahnhofe haltestelle "
    "haltestellen halt ort betriebspunkt betriebsstelle gare gares arret arrets stazione stazioni fermata fermate "
    "localita 駅 駅名",
    TableRole.TIMES: "time times zeit uhrzeit heure horaire ora orario",
    TableRole.ARRIVALS: "arr arrival arrivals arrive arrives arrivaltime ar an ank ankunft ankunftszeit arrivee "
    "heuredarrivee arrivo oraarrivo oradiarrivo 着",
    TableRole.DEPARTURES: "dep departure departures depart departs departuretime dp lv leave ab abf abfahrt "
    "abfahrtszeit heurededepart part partenza orapartenza oradipartenza 発",
    TableRole.KM: "km kms kilometre kilometres kilometer kilometers dist distance entfernung distanz distanza "
    "pk chilometri",
    TableRole.MILES: "mile miles mileage milepost meilen miglia",
    TableRole.LAT: "lat latitude breite latitudine",
    TableRole.LON: "lon lng longitude lange longitudine",
    TableRole.CODE: "code stationcode node crs tiploc uic abbr abbreviation kurzel abk abkurzung ds100 ril100 didok "
    "codice sigla",
    TableRole.PLATFORM: "platform platforms plat pl track gleis gl bahnsteig voie quai binario bin",
    TableRole.IGNORE: "duration journeytime traveltime runningtime min mins minutes zone fare fahrzeit reisezeit dauer "
    "duree tempsdeparcours durata percorrenza destination origin from to via von nach ziel de vers provenance da "
    "per destinazione provenienza direction richtung direzione timetable",
}
_ROLES = {plain(word): role for role, words in _HEADINGS.items() for word in words.split()}


@lru_cache(maxsize=4096)
def role_named(text: str) -> TableRole | None:
    """What a heading says of its row or column. Of a heading in two languages, "Zug / Train", the first counts."""
    role = _ROLES.get(heading(plain(text[:100]).replace("°", "")))
    if role is TableRole.KM and re.search(r"\b(mi|miles?)\b", text, re.IGNORECASE):
        return TableRole.MILES
    parts = [_ROLES.get(heading(plain(part))) for part in re.split(r"[/\n]", text[:100])]
    return role or (parts[0] if all(parts) else None)


class GivenRole(NamedTuple):
    """`B=km`, `3=days`, or for one of several tables `Sheet 2!B7:B20=km`. Columns count from 0."""

    text: str
    sheet: str | None
    is_row: bool
    index_: int
    extent: range
    role: TableRole


_PLACE = re.compile(r"(?:(.*)!)?(?:(\d{1,7})|([A-Z]{1,3})|([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7}))", re.I | re.A)
_ALL = range(2**24)


def parse_corrections(texts: Iterable[str]) -> list[GivenRole]:
    return [_correction(text) for text in texts]


def _correction(text: str) -> GivenRole:
    place, _, name = (part.strip() for part in text.rpartition("="))
    match = _PLACE.fullmatch(place)
    if match and name.lower() not in set(TableRole):
        raise BadInputError.at(
            "roles", phrase("'{name}' is no role; use one of {roles}", name=f"{name:.40}", roles=", ".join(TableRole))
        )
    if match:
        sheet, row, column, left, top, right, bottom = match.groups()
        role = TableRole(name.lower())
        if row or column:
            return GivenRole(text, sheet, bool(row), int(row) if row else _index(column), _ALL, role)
        if _index(left) == _index(right):
            return GivenRole(text, sheet, False, _index(left), range(int(top), int(bottom) + 1), role)
        if top == bottom:
            return GivenRole(text, sheet, True, int(top), range(_index(left), _index(right) + 1), role)
    raise BadInputError.at(
        "roles", phrase("'{text}' names no row or column; write B=km, 3=days or Sheet!B7:B20=km", text=f"{text:.60}")
    )


def _index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1
