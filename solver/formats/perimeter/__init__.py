"""Cutting a scenario down to the stations of a study. An import and the operation `cut_to_perimeter` both do it."""

from solver.formats.perimeter.choice import PERIMETER_LISTS, Perimeter, choose_perimeter
from solver.formats.perimeter.cutting import Cut, cut_to
from solver.formats.perimeter.naming import listed_stations

__all__ = ["PERIMETER_LISTS", "Cut", "Perimeter", "choose_perimeter", "cut_to", "listed_stations"]
