"""The words for loops, station tracks and crossing routes."""

from abc import ABC
from collections.abc import Collection

from solver.model.network import Node
from solver.model.runs import Range, Run
from solver.text.message import Message, template
from solver.text.phrases import TRACKS, shortfall_template
from solver.text.platforms import unfit_platforms
from solver.text.rules.base import LEAVES_FIRST, REACHES_FIRST, Demand, Reason, TooClose, Wording, demand_template
from solver.text.waits import cause


class _AtNode(Wording[Node], ABC):
    @property
    def place(self) -> str:
        return self.element.name


class NoLoopWording(_AtNode):
    advice = template("advice.loop", "A loop at {places:or} would end this clash.")

    _DEMAND = demand_template("no_loop", "{places:and} has no loop.", "{places:and} have no loop.")

    def demand(self) -> Demand | None:
        return None if self.element.passing else Demand.of(self._DEMAND)


class StationTracksWording(_AtNode):
    not_earlier = cause("awaits_track", "for {other} to free a track at {place}")
    not_later = cause("frees_track", "to free a track at {place} for {other}", is_late=False)
    advice = template("advice.station_track", "One more track at {places:or} would end this clash.")
    reason = Reason.PLATFORM

    _DEMAND = demand_template(
        "station_tracks",
        "{places:and} has {tracks}, free again {clearance:minutes} after a train.",
        "{places:and} have {tracks}, free again {clearance:minutes} after a train.",
    )
    _AWAITS_PLATFORM = cause("awaits_platform", "for {other} to free platform {platform} at {place}")
    _AWAITS_FITTING_PLATFORM = cause(
        "awaits_fitting_platform", "for {other} to free platform {platform} at {place}. {unfit:sentences}"
    )
    _OVERFULL = shortfall_template(
        "miss.overfull",
        "At best {trains:and} meet at {place} at {time:time_of_day}, which has {tracks}, "
        "so one would have to wait outside",
    )

    def demand(self) -> Demand | None:
        if not (self.element.tracks or self.element.platforms):
            return None
        return Demand.of(self._DEMAND, tracks=self._tracks, clearance=self.element.clearance_s)

    def awaits_platform(self, other: str, platform: int, run: Run, stop: int) -> Message:
        """In place of `not_earlier`. It also says which platforms the run cannot take at that stop."""
        unfit, id_ = unfit_platforms(self.element, run, stop), self.element.platforms[platform].id
        told = self._AWAITS_FITTING_PLATFORM if unfit else self._AWAITS_PLATFORM
        return told.filled_from(other=other, platform=id_, place=self.place, unfit=unfit)

    def overfull(self, trains: Collection[str], time_s: int, missing_s: int) -> str:
        return self._OVERFULL(trains=trains, place=self.place, time=time_s, tracks=self._tracks, missing=missing_s)

    @property
    def _tracks(self) -> str:
        return TRACKS(count=self.element.tracks or len(self.element.platforms))


class ExclusionWording(_AtNode):
    not_earlier = cause("awaits_route", "for {other} to clear a route that crosses its own at {place}")
    not_later = cause("clears_route", "to clear a route at {place} that {other} crosses", is_late=False)
    advice = template("advice.flyover", "A flyover at {places:or} would end this clash.")
    reason = Reason.CROSSING_ROUTE

    _DEMAND = demand_template(
        "exclusion",
        "Routes cross at {places:and}, with a margin of {margin:minute_range}.",
        "Routes cross at {places:and}, each with a margin of {margin:minute_range}.",
    )
    _CROSSES = shortfall_template(
        "miss.crosses_route",
        "With a margin of {margin:minutes}, {behind} may cross its route at {allowed:time_of_day}, "
        "but is due at {due:time_of_day}",
    )

    def demand(self) -> Demand | None:
        margins_s = [margin_s for exclusion in self.element.exclusions for margin_s in exclusion.margin]
        return Demand.of(self._DEMAND, margin=Range(min(margins_s), max(margins_s))) if margins_s else None

    def too_close(self, trains: TooClose) -> str:
        return trains.told(REACHES_FIRST if trains.is_arrival else LEAVES_FIRST, self._CROSSES, self.place)
