"""What the address chooses of the network graphic: `hour`, `boxes`, `category` and the version to draw it `against`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from psiweb.pages.comparing.choice import Choice, named, side_of
from psiweb.pages.frame import Frame
from psiweb.pages.results.drawn_times import hour_choice, shows_draft
from services.comparisons.sides import Side
from solver.engine.provisional import ProvisionalTimetable, provisional_timetable
from solver.model.scenario import Scenario
from solver.plots.graphic import Graphic, busy_hours, graphic_of, has_few_stations
from solver.plots.graphic.strands import HourlyRun, runs_in_hour
from solver.text.message import joined, phrase


@dataclass
class GraphicChoices:
    frame: Frame
    drawn: ProvisionalTimetable

    @cached_property
    def categories(self) -> list[str]:
        return sorted({run.category for run in self.drawn.scenario.runs.values() if run.category})

    @property
    def category(self) -> str | None:
        return asked if (asked := self._asked("category")) in self.categories else None

    @cached_property
    def hour(self) -> dict[str, Any]:
        """The context of scenarios/hour_choice.html."""
        busy = busy_hours(self._narrowed(self.drawn.scenario), self.drawn.times, self.frame.day)
        return hour_choice(self.frame.request.GET, busy)

    @property
    def every_station(self) -> bool:
        return self._asked("boxes") == "all" if self._asked("boxes") else has_few_stations(self.drawn.scenario)

    @cached_property
    def against(self) -> Choice | None:
        return named(self.frame.user, asked) if (asked := self._asked("against")) else None

    @cached_property
    def other_side(self) -> Side | None:
        return side_of(self.frame.user, self.against) if self.against else None

    @cached_property
    def graphic(self) -> Graphic:
        scenario = self.drawn.scenario
        return graphic_of(
            scenario,
            self.drawn.times,
            self.frame.day,
            self.hour["hour_s"],
            every_station=self.every_station,
            only=self._narrowed(scenario).runs if self.category else None,
            earlier=self._earlier(),
        )

    @property
    def caption(self) -> str:
        """For a sheet that leaves the house."""
        frame = self.frame
        is_working = shows_draft(frame) and (frame.is_outdated or not frame.shown)
        state = (
            phrase("working copy, not solved")
            if is_working or not frame.shown
            else phrase("version {number}", number=frame.shown.version.number)
        )
        against = phrase("against {other}", other=self.other_side.caption) if self.other_side else None
        return joined(" · ", filter(None, (frame.scenario.name, state, self.category, against)))

    def _earlier(self) -> list[HourlyRun] | None:
        """A version without a timetable is drawn as it was asked for."""
        if (side := self.other_side) is None:
            return None
        times = side.plan.times if side.has_timetable else provisional_timetable(side.scenario).times
        day = side.scenario.choose_day(self.frame.day)
        return runs_in_hour(self._narrowed(side.scenario), times, day, self.hour["hour_s"])

    def _narrowed(self, scenario: Scenario) -> Scenario:
        if (category := self.category) is None:
            return scenario
        return scenario.only([run.id for run in scenario.runs.values() if run.category == category])

    def _asked(self, name: str) -> str:
        return self.frame.request.GET.get(name, "")
