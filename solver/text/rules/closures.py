"""The words for a section that is closed, slow or down to one track."""

from abc import ABC
from collections.abc import Collection
from typing import Any

from solver.model.network import Closure
from solver.model.runs import Range
from solver.text.message import Template
from solver.text.names import section_name
from solver.text.phrases import shortfall_template
from solver.text.rules.base import Demand, Reason, Wording, demand_template
from solver.text.waits import cause


class _AtClosure(Wording[Closure], ABC):
    @property
    def place(self) -> str:
        return section_name(self.scenario, self.element.section)

    def _during(self, daily: Template, on_some_days: Template, **values: Any) -> Demand:
        hours, days = Range(self.element.start_s, self.element.end_s), self.element.days
        if days.is_every_day:
            return Demand.of(daily, hours=hours, **values)
        return Demand.of(on_some_days, hours=hours, days=days, **values)


class ClosureWording(_AtClosure):
    not_earlier = cause("awaits_opening", "for {place} to open again")
    not_later = cause("clears_before_closure", "to clear {place} before it closes", is_late=False)

    _DAILY = demand_template(
        "closed_daily", "{places:and} is closed {hours:clock_range}.", "{places:and} are closed {hours:clock_range}."
    )
    _SOME_DAYS = demand_template(
        "closed_some_days",
        "{places:and} is closed {hours:clock_range} on {days:days}.",
        "{places:and} are closed {hours:clock_range} on {days:days}.",
    )
    _TOO_SOON = shortfall_template(
        "miss.before_opening",
        "At best {train} enters {place} at {time:time_of_day}, but it opens at {opens:time_of_day}",
    )
    _TOO_LATE = shortfall_template(
        "miss.after_closing",
        "At best {train} clears {place} at {time:time_of_day}, but it closes at {closes:time_of_day}",
    )

    def demand(self) -> Demand | None:
        return None if self.element.tracks else self._during(self._DAILY, self._SOME_DAYS)

    def enters_too_soon(self, train: str, time_s: int, missing_s: int) -> str:
        return self._TOO_SOON(train=train, place=self.place, time=time_s, opens=time_s + missing_s, missing=missing_s)

    def leaves_too_late(self, train: str, time_s: int, missing_s: int) -> str:
        return self._TOO_LATE(train=train, place=self.place, time=time_s, closes=time_s - missing_s, missing=missing_s)


class OneTrackLeftWording(_AtClosure):
    not_earlier = cause("awaits_open_track", "for {other} to clear the one track left on {place}")
    not_later = cause("clears_open_track", "to clear the one track left on {place} for {other}", is_late=False)
    reason = Reason.CROSSING

    _DAILY = demand_template(
        "one_track_daily",
        "{places:and} has one track left {hours:clock_range}.",
        "{places:and} have one track left {hours:clock_range}.",
    )
    _SOME_DAYS = demand_template(
        "one_track_some_days",
        "{places:and} has one track left {hours:clock_range} on {days:days}.",
        "{places:and} have one track left {hours:clock_range} on {days:days}.",
    )
    _ON_THE_TRACK = shortfall_template(
        "miss.one_track_left", "At best {trains:and} both need the one track left on {place} at {time:time_of_day}"
    )
    _WITHOUT_LOOP = shortfall_template(
        "miss.one_track_without_loop",
        "At best {trains:and} cross at {station} at {time:time_of_day}, where the works leave no way past",
    )

    def demand(self) -> Demand | None:
        return self._during(self._DAILY, self._SOME_DAYS) if self.element.tracks == 1 else None

    def meet(self, trains: Collection[str], node: str | None, time_s: int, missing_s: int) -> str:
        if node is None:
            return self._ON_THE_TRACK(trains=trains, place=self.place, time=time_s, missing=missing_s)
        return self._WITHOUT_LOOP(trains=trains, station=self.scenario.nodes[node].name, time=time_s, missing=missing_s)


class SlowOrderWording(_AtClosure):
    not_earlier = cause("passes_works", "to pass the works on {place} slowly")
    not_later = cause("passes_works_early", "to pass the works on {place} slowly", is_late=False)

    _DAILY = demand_template(
        "slower_daily",
        "{places:and} takes {slower:minutes} longer {hours:clock_range}.",
        "{places:and} each take {slower:minutes} longer {hours:clock_range}.",
    )
    _SOME_DAYS = demand_template(
        "slower_some_days",
        "{places:and} takes {slower:minutes} longer {hours:clock_range} on {days:days}.",
        "{places:and} each take {slower:minutes} longer {hours:clock_range} on {days:days}.",
    )
    _TOO_FAST = shortfall_template(
        "miss.slow_order", "At best {train} enters {place} at {time:time_of_day}, but has no time to pass it slowly"
    )

    def demand(self) -> Demand | None:
        if not (self.element.tracks and self.element.slower_s):
            return None
        return self._during(self._DAILY, self._SOME_DAYS, slower=self.element.slower_s)

    def too_fast(self, train: str, time_s: int, missing_s: int) -> str:
        return self._TOO_FAST(train=train, place=self.place, time=time_s, missing=missing_s)


class WorksHoursWording(_AtClosure):
    not_earlier = cause("awaits_end_of_works", "for the works on {place} to end")
    not_later = cause("clears_before_works", "to clear {place} before the works begin", is_late=False)

    def demand(self) -> None:
        """The closure's other rules give its hours."""
