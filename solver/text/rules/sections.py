"""The words for headways and single track."""

from abc import ABC
from collections.abc import Iterator
from itertools import product

from solver.model.network import Section
from solver.model.runs import Range, Run
from solver.text.message import template
from solver.text.names import section_name
from solver.text.phrases import shortfall_template
from solver.text.rules.base import LEAVES_FIRST, REACHES_FIRST, Demand, Reason, TooClose, Wording, demand_template
from solver.text.waits import cause


class _AtSection(Wording[Section], ABC):
    @property
    def place(self) -> str:
        return section_name(self.scenario, self.element.id)


class HeadwayWording(_AtSection):
    not_earlier = cause("follows", "to follow {other} on {place}")
    not_later = cause("stays_ahead", "to stay ahead of {other} on {place}", is_late=False)
    reason = Reason.HEADWAY

    _SAME = demand_template(
        "headway",
        "{places:and} has a headway of {headway:minute_range}.",
        "{places:and} have a headway of {headway:minute_range}.",
    )
    _BY_PAIR = demand_template(
        "headway_by_pair",
        "{places:and} has a headway of {headway:minute_range}, depending on which train follows which.",
        "{places:and} have a headway of {headway:minute_range}, depending on which train follows which.",
    )
    _FOLLOWS = shortfall_template(
        "miss.follows",
        "With a headway of {margin:minutes}, {behind} may follow at {allowed:time_of_day}, "
        "but is due at {due:time_of_day}",
    )

    def demand(self) -> Demand | None:
        if self.element.tracks == 1:
            return None  # That it is single track says more, and `too_close` gives the headway where it is missed.
        headways_s = set(self._headways_s()) or self.element.possible_headways_s
        headway = Range(min(headways_s), max(headways_s))
        return Demand.of(self._SAME if len(headways_s) == 1 else self._BY_PAIR, headway=headway)

    def too_close(self, trains: TooClose) -> str:
        return trains.told(REACHES_FIRST if trains.is_arrival else LEAVES_FIRST, self._FOLLOWS, self.place)

    def _headways_s(self) -> Iterator[int]:
        def is_here(run: Run) -> bool:
            return any(stop.section == self.element.id for stop in run.stops)

        for ahead, behind in product(filter(is_here, self.scenario.runs.values()), repeat=2):
            if ahead is not behind or ahead.repeat > 1:
                yield self.element.headway_between(ahead, behind)


class SingleTrackWording(_AtSection):
    not_earlier = cause("awaits_crossing", "for {other} to clear {place}")
    not_later = cause("clears_single_track", "to clear {place} for {other}", is_late=False)
    advice = template("advice.second_track", "A second track on {places:or} would end this clash.")
    reason = Reason.CROSSING

    _DEMAND = demand_template("single_track", "{places:and} is single track.", "{places:and} are single track.")
    _CLEARS = template(
        "miss.clears_first", "At best {ahead} goes first and clears the single track {place} at {time:time_of_day}."
    )
    _ENTERS = shortfall_template(
        "miss.enters", "So {behind} may enter at {allowed:time_of_day}, but is due at {due:time_of_day}"
    )
    _ENTERS_AFTER_MARGIN = shortfall_template(
        "miss.enters_after_margin",
        "With a crossing margin of {margin:minutes}, {behind} may enter at {allowed:time_of_day}, "
        "but is due at {due:time_of_day}",
    )

    def demand(self) -> Demand | None:
        return Demand.of(self._DEMAND) if self.element.tracks == 1 else None

    def too_close(self, trains: TooClose) -> str:
        return trains.told(self._CLEARS, self._ENTERS_AFTER_MARGIN if trains.margin_s else self._ENTERS, self.place)
