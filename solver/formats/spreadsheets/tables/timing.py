"""Reads the cells that stand where a train meets a station."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from solver.formats.inference.published import PLAIN_STOP
from solver.formats.spreadsheets.tables.cells import PASSING, Notation, is_blank, is_wordy, time_cell
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.formats.spreadsheets.tables.stop_marks import MEANINGS
from solver.formats.spreadsheets.tables.written import Time, WrittenCall
from solver.formats.spreadsheets.times import TimeStyle
from solver.model.clock import DAY_S
from solver.text.faults import reason_of
from solver.text.message import phrase

_DATED = re.compile(r"(2\d{3}-\d\d-\d\d)[ T](.*)")

Slot = tuple[str, Cell, TableRole | None]
"""A station, a cell for it, and the event that the cell's column is for."""


class Timing:
    """For one table, since what `7.5` means depends on its other cells."""

    def __init__(self, texts: Iterable[str], notation: Notation, ledger: Ledger) -> None:
        self._ledger, self._notation = ledger, notation
        clocks = [clock for cell in map(time_cell, set(texts)) if cell for clock, _ in cell.clocks]
        self._style = TimeStyle(clocks)
        self._first_date = min((dated[1] for dated in map(_DATED.fullmatch, clocks) if dated), default="")
        if self._style.dotted and notation is not Notation.FRACTION:
            ledger.report.changed(phrase("Times such as 7.05 are read as hours and minutes, so 7.5 is 07:50"))

    def calls(self, slots: Sequence[Slot]) -> list[WrittenCall]:
        """One for each station, in the table's order, from the first time to the last."""
        timed = [index for index, (_, cell, _) in enumerate(slots) if time_cell(cell.text)]
        way = range(timed[0], timed[-1] + 1) if timed else range(0)
        found = (self._call(slot, is_on_the_way=index in way) for index, slot in enumerate(slots))
        calls = []
        for station, group in groupby(filter(None, found), key=lambda call: call.station):
            parts = list(group)
            times = [time for part in parts for time in part.times]
            times.sort(key=lambda time: time.event is TableRole.DEPARTURES)
            marks = next((part.marks for part in parts if part.marks != PLAIN_STOP), PLAIN_STOP)
            calls.append(WrittenCall(station, times, any(part.boarding for part in parts), marks))
        timed = [index for index, call in enumerate(calls) if call.times]
        return calls[timed[0] : timed[-1] + 1] if timed else []

    def _call(self, slot: Slot, *, is_on_the_way: bool) -> WrittenCall | None:
        station, cell, event = slot
        meaning = self._ledger.meaning(cell.text)
        if meaning == "ignore" or not cell.text:
            return None
        if cell.text in PASSING or meaning in ("pass", "stop"):
            self._ledger.take(cell)
            return WrittenCall(station, boarding=cell.text not in PASSING and meaning != "pass")
        if meaning in MEANINGS or cell.text.lower() in ("x", "×"):
            self._ledger.take(cell)
            return WrittenCall(station, marks=MEANINGS.get(meaning or "", MEANINGS["request"]))
        if is_blank(cell.text):
            self._ledger.take(cell)
            return None
        written = time_cell(cell.text)
        if written is None and is_wordy(cell.text) and not any(map(str.isdigit, cell.text)):
            # Before the first time and after the last, it is a remark such as "to Elm".
            if is_on_the_way:
                question = phrase(
                    "'{text}' is not a time. What does the train do at {station}?",
                    text=f"{cell.text:.40}",
                    station=station,
                )
                answers = {
                    "pass": phrase("it passes"),
                    "stop": phrase("it stops"),
                    "ignore": phrase("leave the cell out"),
                }
                self._ledger.ask(cell.place, question, "meanings", answers, about=cell.text)
            return None
        self._ledger.take(cell)
        try:
            if written is None:
                raise ValueError(phrase("'{text}' is not a time; write HH:MM", text=f"{cell.text:.40}"))
            times = [Time(self._seconds(clock), cell, half, written.marks, event) for clock, half in written.clocks]
        except ValueError as error:
            self._ledger.fault(cell.place, reason_of(error))
            return None
        passes = written.in_brackets or "pass" in map(self._ledger.meaning, written.marks)
        return WrittenCall(station, times, not passes)

    def _seconds(self, clock: str) -> int:
        if self._notation is Notation.FRACTION and clock[:2] in ("0", "1", "0.", "0,", "1.", "1,"):
            return round(float(clock.replace(",", ".")) * DAY_S)
        if dated := _DATED.fullmatch(clock):
            days = (date.fromisoformat(dated[1]) - date.fromisoformat(self._first_date)).days
            if days > 1:
                raise ValueError(
                    phrase(
                        "'{clock}' is more than a day after {first_date}; a table holds one service day",
                        clock=clock,
                        first_date=self._first_date,
                    )
                )
            self._ledger.report.left_out(phrase("The date beside the times"))
            return days * DAY_S + self._style.read(dated[2])
        return self._style.read(clock)
