"""A topic is a tab of Compare or Analysis. It gets the sides on view, and returns its content."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from django import forms

from psiweb.pages.comparing.fields import Choices, one_of
from psiweb.pages.frame import Frame
from services.comparisons.models import Study
from services.comparisons.sides import Side
from services.comparisons.studies import StudyRequest, study_of
from solver.analysis.plan import Plan
from solver.plots.diagram import Diagram
from solver.plots.figure import Json
from solver.reports.report import Block
from solver.reports.table import ReportTable, contrast
from solver.text.message import phrase


@dataclass(kw_only=True)
class Content:
    choices: Choices
    blocks: list[Block] = field(default_factory=list)
    scope: Sequence[str] = ()
    """The choices in words, for a download."""
    figures: Sequence[tuple[str, Json]] = ()
    """Time-distance diagrams with their headings."""
    printed: Callable[[], Diagram | None] = lambda: None
    awaited: StudyRequest | None = None
    """What a worker has yet to answer."""
    remark: str = ""
    further_views: str = ""
    """A template with links to the other pages on this topic."""


@dataclass
class ViewedSides:
    """One side, or one before and one after."""

    frame: Frame
    sides: list[Side]

    @cached_property
    def plans(self) -> list[Plan]:
        return [side.plan for side in self.sides]

    @property
    def is_provisional(self) -> bool:
        return any(side.solve and side.solve.is_active for side in self.sides)

    def choices(self, **fields: forms.Field) -> Choices:
        return Choices(self.frame.request.GET, fields)

    def filters(self) -> dict[str, forms.Field]:
        plans = [Plan(side.scenario, {}, side.anonymous) for side in self.sides]
        runs = [(plan, run) for plan in plans for run in plan.scenario.runs.values()]
        lines = in_order({plan.line(run) for plan, run in runs})
        operators = in_order({run.operator for _, run in runs if run.operator})
        return {
            key: one_of(label, [("", phrase("All")), *((name, name) for name in names)])
            for key, label, names in (("line", phrase("Line"), lines), ("operator", phrase("Operator"), operators))
        }

    def chosen_runs(self, choices: Choices) -> list[set[str]]:
        return [plan.choose(choices.value("line"), choices.value("operator")) for plan in self.plans]

    def scope(self, choices: Choices, *more: str) -> list[str]:
        return [self.frame.day_name, choices.value("line"), choices.value("operator"), *more]

    def place(self, node: str) -> str:
        return next(side.scenario.nodes[node].name for side in reversed(self.sides) if node in side.scenario.nodes)

    def stations(self, nodes: Iterable[str]) -> list[tuple[str, str]]:
        return sorted(((node, self.place(node)) for node in nodes), key=lambda station: station[1].casefold())

    def answer(self, question: StudyRequest) -> Study | None:
        study = study_of(user=self.frame.user, question=question)
        return study if study and study.outcomes is not None else None


def together(tables: Iterable[Sequence[ReportTable]]) -> list[Block]:
    """One timetable's tables as they are, and those of two as their differences."""
    return [contrast(*same) if len(same) == 2 else same[0] for same in zip(*tables, strict=True)]


def in_order(names: Iterable[str]) -> list[str]:
    """S2 before S10."""
    return sorted(names, key=lambda name: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold()))
