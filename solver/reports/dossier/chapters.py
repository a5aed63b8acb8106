"""The chapters of text and tables: the variants, winners and losers, the conclusion, and the assumptions."""

from dataclasses import replace
from itertools import groupby

from solver.formats.pdf.paper import MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type
from solver.plots.building import BADGE_RADIUS, NAME_SIZE, building_map
from solver.reports.dossier import tables
from solver.reports.dossier.appraisal import Appraisal, Outcome
from solver.reports.dossier.look import BETTER, BUILT, SMALL, WORSE, figure, heading, prose
from solver.reports.pages import Pages
from solver.text import dossier as words
from solver.text.message import paragraph, phrase
from solver.text.numbers import for_locale

_MAP_HEIGHT, _LEAST_MAP_HEIGHT = 440, 280
_JOURNEYS_LISTED, _STATIONS_DRAWN, _BAR = 8, 20, 12


def draw_variants(paper: Paper, appraisal: Appraisal) -> None:
    if appraisal.today.variant.text:
        prose(Pages(paper, phrase("The variants"), appraisal.today.name), appraisal.today.variant.text)
    for outcome in appraisal.variants:
        pages = Pages(paper, phrase("The variants"), outcome.name)
        prose(pages, outcome.variant.text)
        pages.table(tables.trains_by_line(appraisal, [appraisal.today, outcome], changed_only=True))
        pages.table(tables.construction_table(appraisal, outcome))
        if outcome.construction:
            pages.y += 14
            pages.make_room(_LEAST_MAP_HEIGHT + 30)
            _draw_sites(paper, pages.take(min(_MAP_HEIGHT, pages.body.bottom - pages.y - 30)), outcome)
            prose(pages, words.HOW_TO_READ_THE_MAP(), SMALL)


def _draw_sites(paper: Paper, box: Box, outcome: Outcome) -> None:
    drawn = building_map(outcome.plan.scenario, outcome.construction, box.width, box.height)

    def at(spot: tuple[float, float]) -> tuple[float, float]:
        return box.left + spot[0], box.top + spot[1]

    paper.fill(box, "#f7f8fa")
    with paper.clipped(box):
        for start, end, is_single, is_built in drawn.tracks:
            paper.line([at(start), at(end)], BUILT if is_built else MUTED, (1 if is_single else 2.6) * (1 + is_built))
        for _, spot, target in drawn.badges:
            paper.line([at(spot), at(target)], BUILT, 0.7)
        for spot, name, label, is_built in drawn.stations:
            paper.dot(*at(spot), 5.5 if is_built else 2.8, BUILT if is_built else INK)
            paper.dot(*at(spot), 1.9, WHITE)
            if label:
                paper.text(*at(label), name, Type(NAME_SIZE))
        for number, (x, y), _ in drawn.badges:
            paper.dot(*at((x, y)), BADGE_RADIUS, BUILT)
            paper.text(*at((x, y + 2.9)), str(number), Type(8, "Bold", WHITE), "center")


def draw_passengers(paper: Paper, appraisal: Appraisal) -> None:
    by_station = [appraisal.saved_by_station(outcome) for outcome in appraisal.variants]
    largest = max((abs(saved) for stations in by_station for _, saved in stations), default=0)
    for outcome, stations in zip(appraisal.variants, by_station, strict=True):
        pages = Pages(paper, phrase("Winners and losers"), outcome.name, appraisal.contents.day_name)
        gain, lose = (f"{appraisal.share_who(outcome, gain=way):.0%}" for way in (True, False))
        prose(pages, words.WHO_GAINS(gain=gain, lose=lose))
        if appraisal.rests_on_the_limit(outcome):
            prose(pages, words.RESTS_ON_THE_LIMIT(limit=appraisal.demand.terms.limit_s))
        if stations := _extremes([entry for entry in stations if round(entry[1], 1)]):
            heading(pages, phrase("Minutes saved on a journey from or to each station"))
            _draw_bars(paper, pages.take(_BAR * len(stations) + 4), stations, largest)
        journeys = appraisal.journeys(outcome)
        winners = [one for one in journeys if one.hours_saved > 0][:_JOURNEYS_LISTED]
        losers = [one for one in reversed(journeys) if one.hours_saved < 0][:_JOURNEYS_LISTED]
        pages.table(tables.journey_table(appraisal, phrase("Journeys that gain most"), winners, words.NOBODY_GAINS()))
        pages.table(tables.journey_table(appraisal, phrase("Journeys that lose most"), losers, words.NOBODY_LOSES()))
        pages.y += 6
        prose(pages, words.HOW_JOURNEYS_RANK(), SMALL)


def _extremes(stations: list[tuple[str, float]]) -> list[tuple[str, float]]:
    """The greatest gains never crowd out the losses, nor the other way round."""
    winners, losers = [one for one in stations if one[1] > 0], [one for one in stations if one[1] < 0]
    losers = losers[-max(_STATIONS_DRAWN // 2, _STATIONS_DRAWN - len(winners)) :]
    return winners[: _STATIONS_DRAWN - len(losers)] + losers


def _draw_bars(paper: Paper, box: Box, stations: list[tuple[str, float]], largest: float) -> None:
    """All variants have one scale."""
    names, type_ = 130, Type(8)
    zero = (box.left + names + box.right) / 2
    for n, (name, saved) in enumerate(stations):
        top, end = box.top + n * _BAR, zero + saved / largest * (box.right - zero - 26)
        color = BETTER if saved > 0 else WORSE
        paper.line([(box.left, top + _BAR), (box.right, top + _BAR)], RULE, 0.2)
        paper.text(box.left, top + 9, name, type_, width=names - 4)
        paper.fill(Box(min(zero, end), top + 2, max(zero, end), top + _BAR - 2), color)
        text, away = figure(saved, 1, signed=True), 3 if saved > 0 else -3
        paper.text(end + away, top + 9, text, type_._replace(color=color), "left" if saved > 0 else "right")
    paper.line([(zero, box.top), (zero, box.top + _BAR * len(stations))], INK, 0.6)


def draw_conclusion(paper: Paper, appraisal: Appraisal) -> None:
    if appraisal.contents.conclusion:
        prose(Pages(paper, phrase("Conclusion"), phrase("Conclusion")), appraisal.contents.conclusion)


def draw_assumptions(paper: Paper, appraisal: Appraisal) -> None:
    pages = Pages(paper, phrase("Assumptions"), phrase("What the figures rest on"))
    prose(pages, appraisal.contents.assumptions)
    for subject, stated in groupby(tables.assumptions(appraisal), key=lambda entry: entry[0]):
        heading(pages, subject)
        prose(pages, paragraph(*(sentence for _, sentence in stated)), Type(9))
    rates = tables.rates_table(appraisal.contents.rates)
    unrounded = [(label, for_locale(f"{rate:,.12g}"), *rest) for label, rate, *rest in rates.rows]
    pages.table(replace(rates, rows=unrounded))
