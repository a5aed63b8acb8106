"""The network graphic: stations as boxes, and each line with its minutes at both ends of every stretch."""

from solver.model.days import Day
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.plots.graphic.drawing import Graphic, draw
from solver.plots.graphic.grid import cells_for
from solver.plots.graphic.services import key_nodes, services_in
from solver.plots.schematic import schematic_of

__all__ = ["Graphic", "graphic_of"]


def graphic_of(scenario: Scenario, times: Times, day: Day, hour_s: int, *, every_station: bool) -> Graphic:
    """The lines that set out in that hour. Without `every_station`, only termini and junctions get a box."""
    services = services_in(scenario, times, day, hour_s)
    boxed = {node for service in services for node in service.way} if every_station else key_nodes(services)
    strands = [strand for service in services for strand in service.strands(boxed)]
    pairs = [(strand.a, strand.b) for strand in strands]
    return draw(scenario, strands, cells_for(schematic_of(scenario).spots, pairs))
