"""Tells a train's number from its line, and from the marks and days that are written beside it."""

import re
from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

from solver.formats.spreadsheets.tables.cells import SIGNS, name_and_event
from solver.formats.spreadsheets.tables.days import names_days
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import TableRole, role_named
from solver.formats.spreadsheets.tables.stations import LONGEST_NAME
from solver.formats.spreadsheets.tables.written import WrittenTrain

_LINE_AND_NUMBER = re.compile(r"(\D.*?)[\s·]+(\d{3,})")
_LINE = re.compile(r"[^\W\d]+ ?\d{0,2}")
_MARK = re.compile(rf"\s*(\*+|[{SIGNS}])$|\s*[(\[](\w)[)\]]$|(?<=\d) ([a-z])$")
_AFTERTHOUGHT = re.compile(r"(.*?\d\w*)\s+\(?(.+?)\)?")


def name_trains(trains: Sequence[WrittenTrain], titles: Sequence[Cell], ledger: Ledger) -> None:
    """For the trains of one table."""
    if len(trains) == 1 and TableRole.NUMBER not in trains[0].heads:
        for title in titles:
            if (words := title.text.split())[1:] and len(words) < 4 and role_named(words[0]) is TableRole.NUMBER:
                trains[0].heads[TableRole.NUMBER] = title
    for train in trains:
        train.line = text_of(train, TableRole.LINE, ledger)
        train.number = _bare_name(train, text_of(train, TableRole.NUMBER, ledger))
    counts = Counter(train.number for train in trains)
    repeated = {name for name, count in counts.items() if count > 1 and name[:1].isalpha()}
    has_lines = any(map(_LINE.fullmatch, repeated))
    for train in trains:
        if named := _LINE_AND_NUMBER.fullmatch(train.number):
            if train.line in ("", named[1]):
                train.line, train.number = named[1], named[2]
        elif not train.line and (train.number in repeated or (has_lines and _LINE.fullmatch(train.number))):
            # A name over several trains is a line's, and then so are the names like it.
            train.line, train.number = train.number, ""


def text_of(train: WrittenTrain, role: TableRole, ledger: Ledger) -> str:
    cell = train.heads.get(role)
    return " ".join(normalize("NFC", ledger.take(cell)).split())[:LONGEST_NAME] if cell else ""


def _bare_name(train: WrittenTrain, name: str) -> str:
    """Takes "101" from "Train 101 arr", "101*" or "101 (Sat)". The marks and the days go to the train."""
    name = name_and_event(name)[0] if not re.search(r"\d [ad]$", name) else name
    first, _, rest = name.partition(" ")
    if rest and len(first) > 2 and role_named(first) is TableRole.NUMBER:
        name = rest
    while (mark := _MARK.search(name)) and mark.start():
        train.marks.append((mark[1] or mark[2] or mark[3], train.heads[TableRole.NUMBER]))
        name = name[: mark.start()]
    match = _AFTERTHOUGHT.fullmatch(name)
    if match and len(match[2]) > 1 and names_days(match[2]) and TableRole.DAYS not in train.heads:
        train.heads[TableRole.DAYS] = train.heads[TableRole.NUMBER]._replace(text=match[2])
        return match[1]
    return name
