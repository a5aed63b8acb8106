"""A station's departures as a poster: hour by hour, in columns."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from solver.analysis.departures import Departure, Portion
from solver.analysis.handouts.footnotes import Footnote, Footnotes, holiday_notes
from solver.formats.colors import is_light
from solver.formats.extract import Extract
from solver.formats.pdf.footnotes import draw_footnotes, footnotes_height
from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, width_of, wrapped
from solver.model.days import Days
from solver.plots.pens import pen_of
from solver.text.handouts import AFTER_MIDNIGHT
from solver.text.message import phrase, said
from solver.text.words import time_of_day

_TIME, _LINE, _PLACE, _SMALL = Type(10, "Bold"), Type(7, "Bold"), Type(8.5, "Bold"), Type(6.3, color=MUTED)
_MARKS = Type(6.3, "Bold")
_PORTION, _LEADING, _HOUR, _GUTTER, _COLUMN, _TIME_WIDTH = 20.5, 7, 13, 14, 250, 37
_FREQUENT = 60
"""With this many trains to each destination, passengers are better served by a list of minutes."""


class _Entry(NamedTuple):
    departure: Departure
    notes: list[str]
    """Its days and the marks of its footnotes, line by line."""

    @property
    def hour(self) -> int:
        return self.departure.time_s // 3600

    @property
    def height(self) -> float:
        return max(_PORTION * len(self.departure.portions), _PORTION + _LEADING * (len(self.notes) - 1))

    @property
    def marks(self) -> list[str]:
        return [*self.departure.shown_marks, *" ".join(self.notes).split()]


def draw_poster(paper: Paper, extract: Extract, node: str, board: Sequence[Departure]) -> None:
    poster, ways = _Poster(paper, extract, node, board), _by_way(board)
    is_plain = not any(one.marks or one.remarks for one in board)
    if is_plain and len(board) >= _FREQUENT * len(ways):
        poster.draw_minutes(ways)
    else:
        poster.draw_trains()


class _Poster:
    def __init__(self, paper: Paper, extract: Extract, node: str, board: Sequence[Departure]) -> None:
        self._paper, self._extract, self._node, self._board = paper, extract, node, board
        self._body = paper.body(landscape=False)
        self._footnotes = Footnotes(extract.scenario.calendar.chosen(extract.day))
        self._general = (
            [] if extract.day else [Footnote("•", text) for text in holiday_notes(extract.scenario.calendar)]
        )
        self._line_width = min(58, 6 + max(18, *(width_of(one.line, _LINE) for one in board)))
        widest = max(width_of(one.platform or "", _TIME) for one in board)
        self._platform_width = widest and min(44, max(22, widest + 9))

    def draw_trains(self) -> None:
        entries = [self._entry(departure) for departure in self._board]
        while entries:
            body = self._new_page()
            columns, notes = self._next_page(entries)
            bottom = body.top
            for box, own in zip(self._columns(body), columns, strict=False):
                bottom = max(bottom, self._draw_column(box, own))
            draw_footnotes(self._paper, notes, body._replace(top=bottom), self._new_page)
            entries = entries[sum(map(len, columns)) :]

    def _entry(self, departure: Departure) -> _Entry:
        days = self._footnotes.days(departure.days)
        marks = " ".join(filter(None, (said(days), *map(self._footnotes.mark, departure.remarks))))
        return _Entry(departure, wrapped(marks, _MARKS, _TIME_WIDTH - 5) if marks else [])

    def _next_page(self, entries: Sequence[_Entry]) -> tuple[list[list[_Entry]], list[Footnote]]:
        """As many as fit above their own footnotes. These take two thirds of the page at most."""
        height = self._body.height
        while True:
            columns = self._fill(entries, height)
            notes = [*self._footnotes.explain(mark for own in columns for one in own for mark in one.marks)]
            notes += self._general
            if (
                height + footnotes_height(notes, self._body.width) <= self._body.height
                or height < self._body.height / 3
            ):
                return columns, notes
            height -= _PORTION / 2

    def _fill(self, entries: Sequence[_Entry], height: float) -> list[list[_Entry]]:
        columns: list[list[_Entry]] = [[]]
        free = height
        for entry in entries:
            needed = entry.height + _HOUR * (not columns[-1] or columns[-1][-1].hour != entry.hour)
            if columns[-1] and needed > free:
                if len(columns) == len(self._columns(self._body)):
                    break
                columns.append([])
                free, needed = height, entry.height + _HOUR
            columns[-1].append(entry)
            free -= needed
        return columns

    def _draw_column(self, free: Box, entries: Sequence[_Entry]) -> float:
        """Gives where it ends."""
        paper = self._paper
        for hour, own in groupby(entries, key=lambda entry: entry.hour):
            paper.fill(free._replace(bottom=free.top + _HOUR - 2), INK)
            paper.text(free.left + 3, free.top + 8.3, time_of_day(hour * 3600), Type(8, "Bold", WHITE))
            if self._platform_width:
                paper.text(free.right - 3, free.top + 7.8, phrase("Platform"), _SMALL._replace(color=WHITE), "right")
            free = free._replace(top=free.top + _HOUR)
            for index, entry in enumerate(own):
                if index:
                    paper.line([(free.left, free.top - 1), (free.right, free.top - 1)], RULE, 0.3)
                self._draw_entry(free, entry)
                free = free._replace(top=free.top + entry.height)
        return free.top

    def _draw_entry(self, box: Box, entry: _Entry) -> None:
        paper, departure, left = self._paper, entry.departure, box.left + _TIME_WIDTH
        paper.text(box.left + 3, box.top + 9, time_of_day(departure.time_s), _TIME)
        paper.text(box.left + 29.5, box.top + 9, departure.marks, _MARKS)
        for number, line in enumerate(entry.notes):
            paper.text(box.left + 3, box.top + 17 + number * _LEADING, line, _MARKS)
        self._draw_line(box._replace(left=left), departure)
        if departure.number is not None:
            middle = left + self._line_width / 2
            paper.text(middle, box.top + 17, str(departure.number), _SMALL, "center", self._line_width + 6)
        paper.text(box.right - 3, box.top + 9, departure.platform or "", _TIME, "right", self._platform_width)
        for number, portion in enumerate(departure.portions):
            top = box.top + number * _PORTION
            self._draw_portion(Box(left + self._line_width + 5, top, box.right - self._platform_width, 0), portion)

    def _draw_portion(self, box: Box, portion: Portion) -> None:
        arrival = portion.arrival_text(portion.destination)
        self._paper.text(box.right - 2, box.top + 9, arrival, Type(8), "right")
        room = box.width - width_of(arrival, Type(8)) - 6
        self._paper.text(box.left, box.top + 9, portion.destination.name, _PLACE, width=room)
        via = [f"{stop.name} {portion.arrival_text(stop)}" for stop in portion.via]
        while len(via) > 1 and width_of(" · ".join(via), _SMALL) > box.width:
            via.pop()
        self._paper.text(box.left, box.top + 17, " · ".join(via), _SMALL, width=box.width)

    def _draw_line(self, box: Box, departure: Departure) -> None:
        color, width = pen_of(self._extract.scenario.runs[departure.run]).color, self._line_width
        self._paper.fill(Box(box.left, box.top + 1, box.left + width, box.top + 10.5), color)
        type_ = _LINE._replace(color=INK if is_light(color) else WHITE)
        self._paper.text(box.left + width / 2, box.top + 8.3, departure.line, type_, "center", width - 3)

    def draw_minutes(self, ways: Sequence[Sequence[Departure]]) -> None:
        """Each line to each destination, with the minutes of each hour in a row."""
        days = [self._footnotes.days(way[0].days) for way in ways]
        columns = self._columns_above([*self._footnotes.explain(days), *self._general])
        for way, label in zip(ways, days, strict=True):
            first, free = way[0], Box(0, 0, 0, 0)
            platform = first.platform and phrase("platform {platform}", platform=first.platform)
            details = ", ".join(map(said, filter(None, (label, platform))))
            heading = said(phrase("to {station}", station=first.destination.name)) + f" ({details})" * bool(details)
            for index, (hour, rows) in enumerate(_minutes(way)):
                height = 10 * len(rows) + 3
                if free.height < height:
                    self._draw_line(free := next(columns), first)
                    left = free.left + self._line_width + 5
                    self._paper.text(left, free.top + 9, heading, _PLACE, width=free.right - left)
                    free = free._replace(top=free.top + 16)
                if index % 2 == 0:
                    self._paper.fill(free._replace(bottom=free.top + height), BAND)
                self._paper.text(free.left + 3, free.top + 9.7, f"{hour % 24:02}", Type(9, "Bold"))
                for row, figures in enumerate(rows):
                    self._paper.text(free.left + 24, free.top + 9.7 + 10 * row, figures, Type(8.5))
                free = free._replace(top=free.top + height)

    def _columns_above(self, notes: Sequence[Footnote]) -> Iterator[Box]:
        while True:
            body = self._new_page()
            bottom = body.bottom - footnotes_height(notes, body.width)
            if bottom > body.top + body.height / 2:
                draw_footnotes(self._paper, notes, body._replace(top=bottom), self._new_page)
                yield from self._columns(body._replace(bottom=bottom))
            else:  # So many stand once, on pages of their own.
                draw_footnotes(self._paper, notes, body, self._new_page)
                notes = ()

    def _new_page(self) -> Box:
        name = self._extract.scenario.nodes[self._node].name
        return self._paper.new_page(phrase("Departures"), name, self._extract.when, legend=AFTER_MIDNIGHT())

    @staticmethod
    def _columns(body: Box) -> list[Box]:
        count = int(body.width // _COLUMN)
        pitch = (body.width + _GUTTER) / count
        lefts = (body.left + index * pitch for index in range(count))
        return [body._replace(left=left, right=left + pitch - _GUTTER) for left in lefts]


def _by_way(board: Sequence[Departure]) -> list[list[Departure]]:
    ways: dict[tuple[str, str, Days, str], list[Departure]] = {}
    for one in board:
        ways.setdefault((one.line, one.destination.node, one.days, one.platform or ""), []).append(one)
    return [ways[key] for key in sorted(ways)]


def _minutes(way: Sequence[Departure]) -> Iterator[tuple[int, list[str]]]:
    across = int((_COLUMN - 26) // 14)
    for hour, departures in groupby(way, key=lambda departure: departure.time_s // 3600):
        minutes = [f"{departure.time_s // 60 % 60:02}" for departure in departures]
        yield hour, ["  ".join(minutes[start : start + across]) for start in range(0, len(minutes), across)]
