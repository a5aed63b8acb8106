"""On which days a train runs: by its own cell, by the title that it is under, and by its footnotes."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from solver.formats.spreadsheets.grid import Sheet
from solver.formats.spreadsheets.tables.cells import SIGNS
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import TableRole, role_named
from solver.formats.spreadsheets.tables.stop_marks import MEANINGS, stop_meaning, with_meaning
from solver.formats.spreadsheets.tables.table import SheetTable
from solver.formats.spreadsheets.tables.written import WrittenCall, WrittenTrain
from solver.formats.spreadsheets.weekdays import (
    MON_FRI,
    MON_SAT,
    WEEKEND,
    has_exception,
    names_holidays,
    parse_days,
    phrases_in,
    readings,
)
from solver.formats.spreadsheets.words import plain
from solver.model.days import NO_DAYS, WEEK, Days
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import joined, phrase, value_phrase

_FOOTNOTE = re.compile(
    rf"(?:(\*+|[{SIGNS}])\s*[=:–-]?|[(\[]?(\w{{1,2}})[)\]]\s*[=:–-]?|(\w{{1,2}})\s*[=:]|([^\W\d])\s+[–-]?)\s*(\S.*)",
    re.DOTALL,
)
_MARKS = re.compile(rf"\*+|[{SIGNS}]|\w+")
_ABOUT_A_STOP = re.compile(r"\b(stops?|calls?|halt|arret\w*|ferma\w*)\b")
_LANGUAGES = {"de": r"tage|verkehr|zug\b|bahnhof", "fr": r"jours|circul|gare", "it": r"giorni|treno|stazion"}
"""Words in a table's heads by which its language is told, for "di" is Tuesday in German and Sunday in French."""


@lru_cache(maxsize=4096)
def names_days(text: str) -> bool:
    return (not text.isdigit() and len(text) > 1 and bool(readings(text))) or any(phrases_in(text))


def footnote_in(cells: dict[int, str]) -> tuple[str, str] | None:
    """The mark and the text of a row such as "a = Saturdays only"."""
    texts = list(cells.values())
    if len(texts) > 2 or not (match := _FOOTNOTE.fullmatch(" ".join(texts))):
        return None
    is_sentence = re.search(r"[^\W\d]{2}", match[5]) is not None
    return (match[1] or match[2] or match[3] or match[4], match[5]) if is_sentence else None


class SheetDays:
    """Titles and footnotes may hold for several tables of a sheet."""

    def __init__(self, sheet: Sheet, tables: Sequence[SheetTable], names: Iterable[str], ledger: Ledger) -> None:
        """`names` are those of stations and lines: "Friday Street" in a title names no day."""
        self._names = [name for name in names if names_days(name)]
        self._sheet, self._ledger = sheet, ledger
        self._titles: list[Cell] = []
        self._footnotes: dict[str, list[tuple[str, list[Cell]]]] = {}
        for table in tables:
            for row, cells in (table.titles | table.notes).items():
                if table.row_roles[row] is not TableRole.NOTE:
                    continue
                own = table.cells({row: cells})
                note = footnote_in(cells)
                if note:
                    self._footnotes.setdefault(note[0], []).append((note[1], own))
                elif row in table.titles:
                    self._titles += [cell for cell in own if self._is_about_days(cell.text)]
            corners = (
                cell for cell in table.cells(table.heads) if table.column_roles.get(cell.column) is TableRole.STATIONS
            )
            self._titles += [cell for cell in corners if not role_named(cell.text) and any(phrases_in(cell.text))]
        heads = [cell.text for table in tables for cell in table.cells(table.heads)]
        words = plain(" ".join(filter(role_named, heads)))
        self._languages = {language for language, pattern in _LANGUAGES.items() if re.search(pattern, words)}

    def explains(self, mark: str) -> bool:
        return mark in self._footnotes or self._ledger.meaning(mark) is not None

    def assign(self, table: SheetTable, trains: Sequence[WrittenTrain]) -> None:
        cells = {train.heads[TableRole.DAYS].text for train in trains if TableRole.DAYS in train.heads}
        known = [set(found) for found in map(readings, cells) if found.keys() & {"en", "de", "fr", "it"}]
        languages = set.intersection(*known) if known else set()
        languages = languages & self._languages or languages
        by_title: dict[str, Days] = {}
        for train in trains:
            title = self._title(table, train)
            key = train.title = title.place if title else ""
            if key not in by_title:
                by_title[key] = self._of_title(title) if title else self._of_sheet(table)
            days = self._own(train, languages) & self._marked(train)
            # A train that is marked for other days than its table is an exception to the title.
            train.days = days & by_title[key] or days
            if not train.days:
                self._ledger.fault(train.place, phrase("its days and its footnotes leave no day on which it runs"))

    def _is_about_days(self, text: str) -> bool:
        return names_days(self._without_names(text)) or self._ledger.meaning(text) is not None

    def _without_names(self, text: str) -> str:
        for name in self._names:
            text = text.replace(name, "…")
        return text

    def _title(self, table: SheetTable, train: WrittenTrain) -> Cell | None:
        """The nearest one above; of several in that row, the last that begins no further right than the train."""
        above = [cell for cell in self._titles if cell.row < min(table.body)]
        row = max((cell.row for cell in above), default=0)
        beside = sorted((cell for cell in above if cell.row == row), key=lambda cell: cell.column)
        column = train.column or table.columns[-1]
        return next((cell for cell in reversed(beside) if cell.column <= column), beside[0] if beside else None)

    def _of_title(self, title: Cell) -> Days:
        days = self._in_prose(title.text, title.place)
        if days:
            self._ledger.take(title)
            self._ledger.report.inferred(phrase("Days that were taken from a title"), _gives(title.label, days))
        return days or WEEK.every_day

    def _of_sheet(self, table: SheetTable) -> Days:
        """By a note under the table that says nothing else, or by the sheet's name."""
        for row, cells in table.notes.items():
            for cell in table.cells({row: cells}) if table.row_roles[row] is TableRole.NOTE else ():
                if not footnote_in(cells) and any(phrases_in(cell.text)) and readings(cell.text):
                    return self._of_title(cell)
        name = self._sheet.name.replace("_", " ")
        # Our own export names a sheet after its line, cut short if need be.
        is_line = any(known.startswith(self._sheet.name) for known in self._names)
        if not is_line and self._is_about_days(name) and (days := self._in_prose(name, self._sheet.place)):
            subject = _gives(self._sheet.name, days)
            self._ledger.report.inferred(phrase("Days that were taken from a sheet's name"), subject)
            return days
        return WEEK.every_day

    def _own(self, train: WrittenTrain, languages: set[str]) -> Days:
        if (cell := train.heads.get(TableRole.DAYS)) is None:
            return WEEK.every_day
        text = self._ledger.take(cell)
        if text in self._footnotes and self._ledger.meaning(text) is None:
            train.marks.append((text, cell))
            return WEEK.every_day
        found = readings(text)
        preferred = {days for language, days in found.items() if language in languages}
        return self._settled(text, cell.place, preferred or set(found.values())) or WEEK.every_day

    def _marked(self, train: WrittenTrain) -> Days:
        """Marks that give no days are listed as left out."""
        marks = [(mark, cell, True) for mark, cell in train.marks]
        if cell := train.heads.get(TableRole.MARKS):
            own = [cell.text] if names_days(cell.text) else _MARKS.findall(cell.text)
            if all(self.explains(mark) or names_days(mark) for mark in own):
                self._ledger.take(cell)
                marks += [(mark, cell, True) for mark in own]
        for call in train.calls:
            at_times = ((mark, time.cell) for time in call.times for mark in time.marks)
            marks += [(mark, cell, False) for mark, cell in at_times if not self._marks_the_stop(call, mark, cell)]
        days = WEEK.every_day
        for mark, cell, is_on_head in marks:
            text, cells = self._footnote(mark, cell)
            if (meaning := self._ledger.meaning(mark)) == "pass":
                continue
            if meaning in MEANINGS:
                own_days = NO_DAYS
            elif meaning is not None:
                own_days = self._settled(mark, cell.place, set())
            elif names_days(text) and (is_on_head or not _ABOUT_A_STOP.search(plain(text))):
                own_days = self._in_prose(text, cells[0].place, mark=mark)
            else:
                own_days = self._in_prose(mark, cell.place) if not text and names_days(mark) else NO_DAYS
            for explained in cells if own_days else ():
                self._ledger.take(explained)
            if own_days:
                self._ledger.report.inferred(phrase("Days that were taken from a mark"), _gives(mark, own_days))
            else:
                self._ledger.report.left_out(
                    phrase("Marks that give no days; their trains and times are kept"), cell.label
                )
            days &= own_days or WEEK.every_day
        return days

    def _footnote(self, mark: str, cell: Cell) -> tuple[str, list[Cell]]:
        """The text and the cells of the next one below, or else of the last."""
        notes = self._footnotes.get(mark, [])
        return next((note for note in notes if note[1][0].row > cell.row), notes[-1] if notes else ("", []))

    def _marks_the_stop(self, call: WrittenCall, mark: str, cell: Cell) -> bool:
        """Gives the call a mark that is about the stop. One that holds only on some days cannot be kept."""
        text, cells = self._footnote(mark, cell)
        meaning = self._ledger.meaning(mark) or (None if names_days(text) else stop_meaning(mark, text))
        if meaning is None or meaning not in MEANINGS:
            return False
        call.marks = with_meaning(call.marks, meaning)
        for explained in cells:
            self._ledger.take(explained)
        self._ledger.report.inferred(phrase("Marks that say how a train serves a station"), f"{mark} → {meaning}")
        return True

    def _in_prose(self, text: str, place: str, *, mark: str = "") -> Days:
        """A title may say more than its days. A footnote that does may not be about when the train runs."""
        if found := readings(text):
            preferred = {days for language, days in found.items() if language in self._languages}
            return self._settled(mark or text, place, preferred or set(found.values()), text)
        phrases = list(phrases_in(self._without_names(text)))
        possible = {days for one in phrases for days in readings(one).values()}
        is_unclear = bool(mark) or (has_exception(text) and not any(map(has_exception, phrases)))
        return self._settled(mark or text, place, possible, text, is_unclear=is_unclear)

    def _settled(
        self, about: str, place: str, possible: set[Days], text: str = "", *, is_unclear: bool = False
    ) -> Days:
        """The user's answer or the one possible reading. Otherwise asks, and gives no days, as for "ignore"."""
        text = text or about
        if (meaning := self._ledger.meaning(about)) is not None:
            try:
                return NO_DAYS if meaning == "ignore" else parse_days(meaning)
            except ValueError as error:
                raise BadInputError.at("meanings", reason_of(error)) from error
        if len(possible) == 1 and not is_unclear:
            if names_holidays(text):
                self._ledger.report.left_out(
                    phrase("Public holidays, since trains run by weekday"), joined(": ", [place, text[:60]])
                )
            return next(iter(possible))
        offered = sorted(possible) or [MON_FRI, MON_SAT, WEEKEND]
        answers: dict[str, str] = {
            days.describe().replace("–", "-").replace(" ", ""): value_phrase(days.describe()) for days in offered
        }
        question = phrase("On which days do the trains with '{text}' run?", text=f"{text:.80}")
        self._ledger.ask(
            place, question, "meanings", answers | {"ignore": phrase("it says nothing of that")}, about=about
        )
        return NO_DAYS


def _gives(source: str, days: Days) -> str:
    return joined(" → ", [source, value_phrase(days.describe())])
