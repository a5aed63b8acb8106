"""The chapters that draw the timetables: network graphics, and the chosen corridors."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from solver.analysis.plan import Plan
from solver.formats.pdf.diagrams import draw_diagram_into, room_for_names
from solver.formats.pdf.graphic import draw_graphic
from solver.formats.pdf.paper import Paper
from solver.model.errors import BadInputError
from solver.model.runs import Range
from solver.plots.corridor import Corridor, corridor_through
from solver.plots.diagram import Diagram, diagram_of
from solver.plots.graphic import graphic_of, has_few_stations
from solver.reports.dossier.appraisal import Appraisal, Outcome
from solver.reports.dossier.look import BUILT_ON_SINGLE_TRACK, BUILT_WASH, SMALL, heading, hour_name, prose
from solver.reports.pages import Pages
from solver.text import dossier as words
from solver.text.message import phrase

_ON_A_PAGE, _HEADING = 3, 30


def draw_graphics(paper: Paper, appraisal: Appraisal) -> None:
    contents, earlier = appraisal.contents, None
    every_station = has_few_stations(appraisal.today.plan.scenario)
    for outcome in appraisal.outcomes:
        plan, day = outcome.plan, contents.day_of(outcome.variant)
        graphic = graphic_of(
            plan.scenario, plan.times, day, contents.hour_s, every_station=every_station, earlier=earlier
        )
        legend = words.GRAPHIC_TODAY() if earlier is None else words.GRAPHIC_OF_VARIANT()
        if graphic.boxes:
            draw_graphic(paper, graphic, contents.day_name, contents.hour_s, title=outcome.name, legend=legend)
        earlier = graphic.runs if earlier is None else earlier


def draw_corridors(paper: Paper, appraisal: Appraisal) -> None:
    contents = appraisal.contents
    for stations in contents.corridors:
        found = [(one, corridor) for one in appraisal.outcomes if (corridor := _corridor_in(one.plan, stations))]
        if not found:
            continue
        hour = hour_name(contents.day_name, contents.hour_s)
        pages = Pages(paper, phrase("Corridors"), found[-1][1].name, hour)
        prose(pages, words.HOW_TO_READ_A_DIAGRAM(), SMALL)
        # Stations are named once on a page, unless the variants differ in them.
        are_alike = len({corridor.stations for _, corridor in found}) == 1
        names, count = max(room_for_names(corridor) for _, corridor in found) + 8, min(len(found), _ON_A_PAGE)
        height = (pages.body.bottom - pages.y - names * (1 if are_alike else count)) / count - _HEADING
        for n, (outcome, corridor) in enumerate(found):
            named = not are_alike or n % _ON_A_PAGE == 0
            heading(pages, outcome.name, height + names * named)
            box = pages.take(height + names * named)
            marked = {id_: BUILT_WASH for one in outcome.construction for id_ in (*one.sections, *one.nodes)}
            single = (one.id for leg in corridor.legs if leg.single_track for one in leg.sections if one.id in marked)
            marked |= dict.fromkeys(list(single), BUILT_ON_SINGLE_TRACK)
            diagram = _diagram(appraisal, outcome, corridor)
            draw_diagram_into(paper, box._replace(top=box.top + 8 * named), diagram, marked, named=named)


def _corridor_in(plan: Plan, stations: Sequence[str]) -> Corridor | None:
    """A variant may have more stations on the way, or fewer."""
    with suppress(BadInputError):
        return corridor_through(plan.scenario, [node for node in stations if node in plan.scenario.nodes])
    return None


def _diagram(appraisal: Appraisal, outcome: Outcome, corridor: Corridor) -> Diagram:
    contents, plan = appraisal.contents, outcome.plan
    window = Range(contents.hour_s, contents.hour_s + 3600)
    diagram = diagram_of(plan.scenario, plan.trains.values(), corridor, contents.day_of(outcome.variant), window)
    return replace(diagram, paths=tuple(replace(path, label=path.line) for path in diagram.paths))
