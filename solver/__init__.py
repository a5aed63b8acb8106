"""Timetabling from a periodic service intention, as a library without Django.

The names below are the public API, which docs/programmers/python.md describes. They load on first use, so commands
start quickly.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from solver.moved import MovedModules

sys.meta_path.insert(0, MovedModules())

__all__ = [
    "BadInputError",
    "ExportOptions",
    "ImportOptions",
    "Method",
    "Options",
    "Scenario",
    "Status",
    "Timetable",
    "export",
    "find_infrastructure",
    "find_timetable",
    "import_file",
    "parse_scenario",
    "read_scenario",
    "read_timetable",
    "verify",
    "write_timetable",
]

if TYPE_CHECKING:
    from solver.api import find_infrastructure, find_timetable
    from solver.check import verify
    from solver.formats.exports import ExportOptions, export
    from solver.formats.imports import ImportOptions, import_file
    from solver.formats.scenario import parse_scenario, read_scenario
    from solver.formats.timetable import read_timetable, write_timetable
    from solver.model.errors import BadInputError
    from solver.model.result import Method, Options
    from solver.model.scenario import Scenario
    from solver.model.timetable import Status, Timetable
else:
    _HOMES = {
        "api": ("find_infrastructure", "find_timetable"),
        "check": ("verify",),
        "model.errors": ("BadInputError",),
        "formats.exports": ("ExportOptions", "export"),
        "formats.imports": ("ImportOptions", "import_file"),
        "formats.scenario": ("parse_scenario", "read_scenario"),
        "formats.timetable": ("read_timetable", "write_timetable"),
        "model.result": ("Method", "Options"),
        "model.scenario": ("Scenario",),
        "model.timetable": ("Status", "Timetable"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"solver.{home}"), name)
        raise AttributeError(f"module 'solver' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
