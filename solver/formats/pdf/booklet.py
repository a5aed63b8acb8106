"""The timetable as one document: diagrams, tables and departure posters, or the network graphic."""

from collections.abc import Iterator
from dataclasses import replace

from solver.analysis.departures import departure_boards
from solver.formats.chosen_tables import chosen_tables
from solver.formats.extract import USUAL_PDF_PARTS, Extract, Written
from solver.formats.pdf.diagrams import draw_diagram
from solver.formats.pdf.graphic import draw_graphic
from solver.formats.pdf.line_tables import draw_line_tables
from solver.formats.pdf.page_count import estimated_pages
from solver.formats.pdf.paper import Paper
from solver.formats.pdf.posters import draw_poster
from solver.formats.pdf.typesetting import Type
from solver.model.days import WEEK, Calendar, Days
from solver.model.rollout import first_times
from solver.model.runs import Range
from solver.plots.corridor import default_corridors
from solver.plots.diagram import Diagram, diagram_of
from solver.plots.graphic import busy_hours, graphic_of, has_few_stations
from solver.text.handouts import USUAL_DAYS_DRAWN
from solver.text.message import capitalised, phrase, value_phrase


def write(extract: Extract) -> Written:
    scenario, options = extract.scenario, extract.options
    paper = Paper(extract.caption, options.paper)
    expected = estimated_pages(scenario, first_times(scenario, extract.working_trains), options)
    paper.on_page = lambda count: extract.on_progress(min(count / expected, 0.99))
    parts = options.parts or USUAL_PDF_PARTS
    if "graphic" in parts:
        _draw_network_graphic(paper, extract)
    if "diagrams" in parts:
        for diagram, days in _diagrams(extract):
            draw_diagram(paper, diagram, days)
    if "tables" in parts:
        for tables in chosen_tables(extract):
            draw_line_tables(paper, tables, extract)
    if "posters" in parts:
        boards = departure_boards(
            scenario, extract.every_train, extract.day, options.station or None, runs=extract.runs
        )
        nodes = {station.node for station in extract.corridor.stations} if extract.corridor else scenario.nodes
        for node in sorted(filter(nodes.__contains__, boards), key=lambda node: scenario.nodes[node].name.casefold()):
            draw_poster(paper, extract, node, boards[node])
    if not paper.page_count:
        body = paper.new_page(phrase("Timetable"), scenario.name)
        paper.text(
            body.left, body.top + 14, phrase("There is no train to show: {scope}.", scope=extract.scope), Type(10)
        )
    draws_some_days = "diagrams" in parts and scenario.calendar.is_dated and not extract.day
    return Written(paper.close(), (*paper.notes, *[USUAL_DAYS_DRAWN()] * draws_some_days))


def _draw_network_graphic(paper: Paper, extract: Extract) -> None:
    """As the screen opens: the first hour with trains from 07:00 on."""
    scenario, times = extract.scenario, first_times(extract.scenario, extract.working_trains)
    day = scenario.only(times).choose_day(extract.day)
    if hours := sorted(busy_hours(scenario, times, day)):
        hour_s = 3600 * next((hour for hour in hours if hour >= 7), hours[-1])
        only = (
            times
            if any((extract.options.line, extract.options.operator, extract.options.station, extract.corridor))
            else None
        )
        graphic = graphic_of(scenario, times, day, hour_s, every_station=has_few_stations(scenario), only=only)
        draw_graphic(paper, graphic, value_phrase(scenario.calendar.name(day)), hour_s)


def _diagrams(extract: Extract) -> Iterator[tuple[Diagram, str]]:
    """Days on which a corridor has the same trains and closures share their pages."""
    scenario, calendar = extract.scenario.only(extract.runs), extract.scenario.calendar
    for corridor in [extract.corridor] if extract.corridor else default_corridors(scenario):
        nodes = {station.node for station in corridor.stations}
        if extract.options.station and extract.options.station not in nodes:
            continue
        near = {run.id for run in scenario.runs.values() if sum(stop.node in nodes for stop in run.stops) > 1}
        trains = [train for train in extract.working_trains if train.run in near]
        sections = {section.id for leg in corridor.legs for section in leg.sections}
        sets = [*map(extract.days, trains), *(one.days for one in scenario.closures if one.section in sections)]
        for alike in [calendar.of(extract.day)] if extract.day else _usual(calendar, calendar.groups(sets)):
            diagram = diagram_of(scenario, trains, corridor, alike.first)
            # Trains from the day before are on that day's pages too, so they alone open no page here.
            if starts := [path.points[0].time_s for path in diagram.paths if not path.from_day_before]:
                window = Range(min(starts) // 3600 * 3600, diagram.window.high)
                days = calendar.name(alike.first) if len(alike) == 1 or calendar.is_dated else alike.describe()
                yield replace(diagram, window=window), capitalised(value_phrase(days))


def _usual(calendar: Calendar, groups: list[Days]) -> list[Days]:
    """A year may have hundreds of different days. Of those, the commonest of each kind stands for it."""
    if not calendar.is_dated:
        return groups
    kinds = (calendar.counting_as(WEEK.numbered(numbers)) for numbers in (range(1, 6), [6], [7]))
    commonest = ((max(groups, key=lambda group: len(group & kind)), kind) for kind in kinds if kind)
    first_kinds: dict[Days, Days] = {}
    for group, kind in commonest:
        first_kinds.setdefault(group, kind)
    return [group & kind for group, kind in first_kinds.items()]
