from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from solver.analysis.passengers import CommonDemand, PassengerDay
from solver.analysis.plan import Plan
from solver.reports.table import BeforeAfter, Cell, ReportTable, Row, Value
from solver.text.message import phrase

LEADING_ROWS = 10
MOST_ROWS = 2000


@dataclass(frozen=True)
class Priced:
    """One timetable or two, with their passengers. A station or some lines narrow the lists, but never the totals."""

    plans: Sequence[Plan]
    days: Sequence[PassengerDay]
    common: CommonDemand
    station: str = ""
    lines: Collection[str] | None = None

    @property
    def is_comparison(self) -> bool:
        return len(self.plans) == 2

    def place(self, node: str) -> str:
        return self.common.names[node]

    def lists(self, nodes: Collection[str], lines: Iterable[str] | None = None) -> bool:
        has_line = self.lines is None or lines is None or any(line in self.lines for line in lines)
        return has_line and (not self.station or self.station in nodes)

    def title(self, title: str) -> str:
        return phrase("{title} (estimate)", title=title) if self.common.is_estimate else title

    def ranking(self, title: str, rows: Sequence[Row], **table: Any) -> ReportTable:
        return ReportTable(title=self.title(title), rows=rows[:MOST_ROWS], leading=LEADING_ROWS, **table)


def cell(values: Iterable[Value]) -> Cell:
    """Of one timetable, or of the one before and the one after."""
    *before, after = values
    return BeforeAfter(before[0], after) if before else after


def rounded(figure: float) -> float:
    """Tenths matter only in small figures."""
    return round(figure) if abs(figure) >= 100 else round(figure, 1)
