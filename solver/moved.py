"""Lets programs written for release 0.1.0 import the modules that have moved since, by their old names."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_NAMES = {
    "solver.analysis.report": "solver.reports",
    "solver.analysis.report.worth": "solver.reports.day_figures",
    "solver.analysis.words": "solver.text.words",
    "solver.clock": "solver.model.clock",
    "solver.closeness": "solver.engine.closeness",
    "solver.columns": "solver.engine.columns",
    "solver.compiled": "solver.engine.compiled",
    "solver.cpsat": "solver.engine.cpsat",
    "solver.days": "solver.model.days",
    "solver.departures": "solver.analysis.departures",
    "solver.diagnose.cuts": "solver.remedies.cuts",
    "solver.diagnose.elastic": "solver.remedies.widen_by_cp_sat",
    "solver.diagnose.phrases": "solver.text.phrases",
    "solver.diagnose.pinning": "solver.remedies.pinning",
    "solver.diagnose.remedies": "solver.remedies.find",
    "solver.diagnose.repair": "solver.remedies.repair",
    "solver.diagnose.roomy": "solver.remedies.widen_by_search",
    "solver.diagnose.rules": "solver.diagnose.causes",
    "solver.diagnose.telling": "solver.diagnose.conflicts",
    "solver.diagnose.widenings": "solver.remedies.widenings",
    "solver.errors": "solver.model.errors",
    "solver.events": "solver.engine.events",
    "solver.formats.pdf.report": "solver.reports.pdf",
    "solver.formats.spreadsheets.report_book": "solver.reports.workbook",
    "solver.lapses": "solver.text.lapses",
    "solver.limits": "solver.model.limits",
    "solver.names": "solver.text.names",
    "solver.objective": "solver.model.objective",
    "solver.passengers": "solver.model.passengers",
    "solver.periodic": "solver.engine.periodic",
    "solver.pesp": "solver.engine.pesp",
    "solver.plots.heat": "solver.reports.heat_map",
    "solver.projection": "solver.engine.projection",
    "solver.propagate": "solver.engine.propagate",
    "solver.result": "solver.model.result",
    "solver.rollout": "solver.model.rollout",
    "solver.scenario": "solver.model.scenario",
    "solver.search": "solver.engine.search",
    "solver.search.board": "solver.engine.search.best",
    "solver.search.plan": "solver.engine.search.placement",
    "solver.search.standing": "solver.engine.search.order",
    "solver.search.walker": "solver.engine.search.local_search",
    "solver.tables": "solver.analysis.line_tables",
    "solver.timetable": "solver.model.timetable",
    "solver.watch": "solver.engine.monitor",
}
"""A package takes its modules along."""


def new_name(old: str) -> str | None:
    package, _, module = old.rpartition(".")
    return NEW_NAMES.get(old) or (f"{NEW_NAMES[package]}.{module}" if package in NEW_NAMES else None)


class MovedModules(MetaPathFinder, Loader):
    """Answers an old name with the very module of the new one, so that each class exists once."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, loader_state=new) if (new := new_name(name)) else None

    def exec_module(self, module: ModuleType) -> None:
        if module.__spec__:
            sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
