"""A station's departures as a poster: hour by hour, in columns."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from solver.analysis.departures import Departure, Reached
from solver.formats.colors import is_light
from solver.formats.pdf.line_tables import short_days
from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, width_of
from solver.model.clock import DAY_S, short_clock
from solver.model.days import Day, Days
from solver.model.scenario import Scenario
from solver.plots.pens import pen_of

_LEGEND = "Departures after midnight belong to the evening before. Platforms are not assigned."
_TIME, _LINE, _PLACE, _SMALL = Type(10, "Bold"), Type(7, "Bold"), Type(8.5, "Bold"), Type(6.3, color=MUTED)
_ENTRY, _HOUR, _GUTTER, _COLUMN = 20.5, 13, 14, 250
_FREQUENT = 60
"""With this many trains to each destination, passengers are better served by a list of minutes."""


def draw_poster(paper: Paper, scenario: Scenario, node: str, board: Sequence[Departure], day: Day | None) -> None:
    columns = _columns(paper, scenario.nodes[node].name, scenario.calendar.name(day) if day else "")
    ways = _by_way(board)
    if len(board) >= _FREQUENT * len(ways):
        for way in ways:
            _draw_minutes(paper, scenario, columns, way, with_days=day is None)
        return
    line_width = min(58, 6 + max(18, *(width_of(departure.line, _LINE) for departure in board)))
    free = Box(0, 0, 0, 0)
    for hour, departures in groupby(board, key=lambda departure: departure.time_s // 3600):
        for index, departure in enumerate(departures):
            crowded = free.height < _ENTRY + _HOUR * (index == 0)
            free = next(columns) if crowded else free
            if crowded or index == 0:
                paper.fill(free._replace(bottom=free.top + _HOUR - 2), INK)
                paper.text(free.left + 3, free.top + 8.3, _clock(hour * 3600), Type(8, "Bold", WHITE))
                free = free._replace(top=free.top + _HOUR)
            else:
                paper.line([(free.left, free.top - 1), (free.right, free.top - 1)], RULE, 0.3)
            paper.text(free.left + 3, free.top + 9, _clock(departure.time_s), _TIME)
            _draw_train(paper, scenario, free._replace(left=free.left + 33), departure, line_width)
            if day is None and not departure.days.is_every_day:
                paper.text(free.left + 3, free.top + 17, short_days(departure.days), _SMALL._replace(color=INK))
            free = free._replace(top=free.top + _ENTRY)


def _columns(paper: Paper, station: str, day_name: str) -> Iterator[Box]:
    while True:
        body = paper.new_page("Departures", station, day_name, legend=_LEGEND)
        count = int(body.width // _COLUMN)
        pitch = (body.width + _GUTTER) / count
        for index in range(count):
            yield body._replace(left=body.left + index * pitch, right=body.left + (index + 1) * pitch - _GUTTER)


def _draw_line(paper: Paper, scenario: Scenario, box: Box, departure: Departure, width: float) -> None:
    color = pen_of(scenario.runs[departure.run]).color
    paper.fill(Box(box.left, box.top + 1, box.left + width, box.top + 10.5), color)
    type_ = _LINE._replace(color=INK if is_light(color) else WHITE)
    paper.text(box.left + width / 2, box.top + 8.3, departure.line, type_, "center", width - 3)


def _draw_train(paper: Paper, scenario: Scenario, box: Box, departure: Departure, line_width: float) -> None:
    _draw_line(paper, scenario, box, departure, line_width)
    if departure.number is not None:
        paper.text(box.left + line_width / 2, box.top + 17, str(departure.number), _SMALL, "center")
    left = box.left + line_width + 5
    paper.text(left, box.top + 9, departure.destination.name, _PLACE, width=box.right - left - 27)
    paper.text(box.right - 2, box.top + 9, _clock(departure.destination.arrival_s), Type(8), "right")
    via: Sequence[Reached] = departure.via
    while len(via) > 1 and width_of(_via(via), _SMALL) > box.right - left:
        via = via[:-1]
    paper.text(left, box.top + 17, _via(via), _SMALL, width=box.right - left)


def _by_way(board: Sequence[Departure]) -> list[list[Departure]]:
    ways: dict[tuple[str, str, Days], list[Departure]] = {}
    for departure in board:
        ways.setdefault((departure.line, departure.destination.node, departure.days), []).append(departure)
    return [ways[key] for key in sorted(ways)]


def _draw_minutes(
    paper: Paper, scenario: Scenario, columns: Iterator[Box], way: Sequence[Departure], *, with_days: bool
) -> None:
    """One line to one destination, with the minutes of each hour in a row."""
    first, free, figure = way[0], Box(0, 0, 0, 0), Type(8.5)
    line_width = min(70, 8 + width_of(first.line, _LINE))
    days = f" ({first.days.describe()})" if with_days and not first.days.is_every_day else ""
    across = int((_COLUMN - 26) // 14)
    for index, (hour, departures) in enumerate(groupby(way, key=lambda departure: departure.time_s // 3600)):
        minutes = [f"{departure.time_s // 60 % 60:02}" for departure in departures]
        rows = [minutes[start : start + across] for start in range(0, len(minutes), across)]
        height = 10 * len(rows) + 3
        if free.height < height:
            free = next(columns)
            _draw_line(paper, scenario, free, first, line_width)
            heading = f"to {first.destination.name}{days}"
            paper.text(free.left + line_width + 5, free.top + 9, heading, _PLACE, width=free.width - line_width - 5)
            free = free._replace(top=free.top + 16)
        if index % 2 == 0:
            paper.fill(free._replace(bottom=free.top + height), BAND)
        paper.text(free.left + 3, free.top + 9.7, f"{hour % 24:02}", Type(9, "Bold"))
        for row, figures in enumerate(rows):
            paper.text(free.left + 24, free.top + 9.7 + 10 * row, "  ".join(figures), figure)
        free = free._replace(top=free.top + height)


def _via(stops: Sequence[Reached]) -> str:
    return " · ".join(f"{stop.name} {_clock(stop.arrival_s)}" for stop in stops)


def _clock(time_s: int) -> str:
    """Seconds are cut off, so that nobody who trusts the poster misses a train."""
    return short_clock(time_s % DAY_S // 60 * 60)
