"""The chapter on hubs: each variant's clock, and its platforms through the hour."""

from collections.abc import Sequence
from math import cos, radians, sin

from solver.analysis.platform_use import trains_at
from solver.analysis.station import HOUR_S, movements_at
from solver.formats.colors import on_paper
from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import Type, shortened, width_of
from solver.model.network import Node
from solver.plots.occupation import Occupation, occupation_of, platform_chart
from solver.plots.pens import pen_of
from solver.plots.station_clock import RADIUS, Hand, StationClock, station_clock
from solver.reports.dossier.appraisal import Appraisal
from solver.reports.dossier.look import SMALL, heading, hour_name, prose
from solver.reports.pages import Pages
from solver.text import dossier as words
from solver.text.message import phrase, said
from solver.text.words import time_of_day

_SCALE, _TALLEST_CLOCK, _TALLEST_CHART = 0.6, 410, 220
_ROW, _NAMES = 13, 52
_HALF_A_PAGE, _LARGE_SCALE, _LARGE_ROW = 290, 0.72, 22
_TINY = Type(6.5, color=MUTED)


def draw_hubs(paper: Paper, appraisal: Appraisal) -> None:
    contents, hour_s = appraisal.contents, appraisal.contents.hour_s
    for hub in contents.hubs:
        if not (outcomes := [one for one in appraisal.outcomes if hub in one.plan.scenario.nodes]):
            continue
        pages = Pages(paper, phrase("Hubs"), outcomes[-1].plan.place(hub), hour_name(contents.day_name, hour_s))
        prose(pages, words.HOW_TO_READ_A_HUB(), SMALL)
        for outcome in outcomes:
            plan, day = outcome.plan, contents.day_of(outcome.variant)
            node, checked = plan.scenario.nodes[hub], trains_at(plan.scenario, plan.times, hub)
            clock = station_clock(movements_at(plan.scenario, plan.times, hub, day), hour_s)
            if node.platforms:
                occupation = platform_chart(checked, hub, day)
            else:
                occupation = occupation_of(checked.scenario, checked.trains.values(), hub, day)
            rows = _rows(node, occupation, hour_s)
            shares_page = 2 * clock.half_height * _SCALE + _ROW * len(rows) <= _HALF_A_PAGE
            scale = _SCALE if shares_page else min(_LARGE_SCALE, _TALLEST_CLOCK / (2 * clock.half_height))
            chart = min(len(rows) * (_ROW if shares_page else _LARGE_ROW), _TALLEST_CHART)
            heights = 2 * clock.half_height * scale + 10, chart + 14
            heading(pages, outcome.name, sum(heights))
            _draw_clock(paper, pages.take(heights[0]), clock, scale)
            _draw_platforms(paper, pages.take(heights[1]), rows, occupation, hour_s)


def _rows(node: Node, occupation: Occupation, hour_s: int) -> Sequence[str]:
    """Tracks that are only counted have no names, and a train without a platform has a row below the others."""
    stays = [bar for bar in occupation.bars if bar.free_s > hour_s and bar.arrival_s < hour_s + HOUR_S]
    used = max((bar.track for bar in stays), default=1)
    if node.platforms:
        return [phrase("Platform {platform}", platform=one.id) for one in node.platforms] + [phrase("Not known")] * (
            used > len(node.platforms)
        )
    return [phrase("Track {track}", track=n) for n in range(1, used + 1)]


def _draw_clock(paper: Paper, box: Box, clock: StationClock, scale: float) -> None:
    def at(x: float, y: float) -> tuple[float, float]:
        return (box.left + box.right) / 2 + x * scale, (box.top + box.bottom) / 2 + y * scale

    def on_dial(degrees: float, radius: float) -> tuple[float, float]:
        return at(radius * sin(radians(degrees)), -radius * cos(radians(degrees)))

    paper.dot(*at(0, 0), (RADIUS + 1) * scale, MUTED)
    paper.dot(*at(0, 0), RADIUS * scale, WHITE)
    for minute in range(60):
        paper.line([on_dial(6 * minute, RADIUS), on_dial(6 * minute, RADIUS - (3 if minute % 5 else 7))], RULE, 0.5)
    for minute, (x, y) in clock.numerals:
        paper.text(*at(x, y + 4), f"{minute:02}", _TINY._replace(size=11 * scale), "center")
    for hand in clock.hands:
        color, way = on_paper(pen_of(hand.movement.run).color), -1 if hand.movement.arrives else 1
        paper.line([at(*spot) for spot in hand.leader], RULE, 0.4)
        tip = on_dial(hand.angle, RADIUS + 20 * way)
        barbs = [on_dial(hand.angle + turn, RADIUS + 13 * way) for turn in (-2, 2)]
        paper.line([on_dial(hand.angle, RADIUS), tip], color, 1.2)
        paper.line([barbs[0], tip, barbs[1]], color, 1.2)
        _draw_label(paper, hand, at(hand.label[0], hand.label[1] + 4), color, 12 * scale)


def _draw_label(paper: Paper, hand: Hand, spot: tuple[float, float], color: str, size: float) -> None:
    movement, bold = hand.movement, Type(size, "Bold", color)
    where = said((words.COMES_FROM if movement.arrives else words.GOES_TO)(station=movement.far_end))
    parts = [
        (time_of_day(hand.time_s), Type(size)),
        (shortened(movement.run.line or movement.run.id, bold, 7 * size), bold),
        (shortened(where, Type(size), 13 * size), Type(size, color=MUTED)),
    ]
    widths = [width_of(text, type_) + 3 for text, type_ in parts]
    x = spot[0] - sum(widths) * (hand.label[0] < 0)
    for (text, type_), width in zip(parts, widths, strict=True):
        paper.text(x, spot[1], text, type_)
        x += width


def _draw_platforms(paper: Paper, box: Box, rows: Sequence[str], occupation: Occupation, hour_s: int) -> None:
    frame = box._replace(left=box.left + _NAMES, top=box.top + 12, right=box.right - 10, bottom=box.bottom - 2)
    pitch = frame.height / len(rows)

    def x(time_s: int) -> float:
        return frame.left + frame.width * min(max(time_s - hour_s, 0), HOUR_S) / HOUR_S

    for n, name in enumerate(rows):
        top = frame.top + n * pitch
        paper.fill(frame._replace(top=top, bottom=top + pitch), WHITE if n % 2 else BAND)
        paper.text(box.left, top + pitch / 2 + 2.4, name, _TINY._replace(size=min(7, pitch)), width=_NAMES - 3)
    for time_s in range(hour_s, hour_s + HOUR_S + 1, 600):
        paper.line([(x(time_s), frame.top), (x(time_s), frame.bottom)], RULE, 0.3)
        paper.text(x(time_s), frame.top - 3, time_of_day(time_s), _TINY, "center")
    stays = [bar for bar in occupation.bars if bar.free_s > hour_s and bar.arrival_s < hour_s + HOUR_S]
    for bar in stays:
        color, top = on_paper(pen_of(bar.runs[0]).color), frame.top + (bar.track - 1) * pitch
        left, right = x(bar.arrival_s), max(x(bar.departure_s), x(bar.arrival_s) + 2.5)
        paper.fill(Box(left, top + 0.15 * pitch, right, top + 0.85 * pitch), color)
        type_ = Type(min(6.5, 0.6 * pitch), "Bold", color)
        later = (x(other.arrival_s) for other in stays if other.track == bar.track and other.arrival_s > bar.arrival_s)
        if (width := width_of(bar.label, type_)) + 4 <= right - left:
            paper.text(left + 2, top + pitch / 2 + 2.2, bar.label, type_._replace(color=WHITE))
        elif right + width + 3 <= min(later, default=box.right):
            paper.text(right + 2, top + pitch / 2 + 2.2, bar.label, type_)
