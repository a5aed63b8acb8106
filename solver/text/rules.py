"""The words for each rule: what it demands, how it is missed, why a train waits for it, and what would ease it.

Explanations of clashes, their advice, waits and the spread of delays all take their words from here.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import product
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from solver.model.rules import ELEMENTS, Element, Origin, Rule
from solver.model.scenario import Closure, Link, Node, Range, Run, Scenario, Section, Symmetry
from solver.text.message import Message, Template, paragraph, template
from solver.text.names import link_name, section_name, symmetry_minute, symmetry_name
from solver.text.phrases import TRACKS, shortfall_template
from solver.text.platforms import unfit_platforms
from solver.text.waits import cause

About = TypeVar("About", bound=Element)


class Reason(StrEnum):
    """Why a train is late."""

    OWN = "own delay"
    HEADWAY = "headway"
    CROSSING = "crossing"
    PLATFORM = "station track"
    CONNECTION = "connection"
    TURNAROUND = "turnaround"
    COUPLING = "coupling"
    CROSSING_ROUTE = "crossing route"


class Demand(NamedTuple):
    """What a rule demands, as a sentence about one place and about several. Places with equal demands share one."""

    template: Template
    values: tuple[tuple[str, Any], ...]
    """The template's parameters beside `places`."""

    @classmethod
    def of(cls, template: Template, **values: Any) -> "Demand":
        return cls(template, tuple(values.items()))

    def text(self, places: Collection[str]) -> str:
        return self.template(places=places, **dict(self.values))


def demand_template(id_: str, of_one: str, of_several: str) -> Template:
    return template(f"demand.{id_}", of_one, of_several, counted="places")


@dataclass(frozen=True, kw_only=True)
class TooClose:
    """Two trains, by name, of which the second comes too soon after the first."""

    ahead: str
    behind: str
    station: str
    """Where the train ahead is at `ahead_s`."""
    is_arrival: bool
    ahead_s: int
    behind_s: int
    margin_s: int

    def told(self, first: Template, second: Template, place: str) -> str:
        """A sentence on the train ahead, and one on the train behind."""
        allowed_s = self.ahead_s + self.margin_s
        return paragraph(
            first.filled_from(ahead=self.ahead, station=self.station, place=place, time=self.ahead_s),
            second.filled_from(
                behind=self.behind,
                margin=self.margin_s,
                allowed=allowed_s,
                due=self.behind_s,
                missing=allowed_s - self.behind_s,
            ),
        )


@dataclass(frozen=True)
class Wording(ABC, Generic[About]):
    """The words for one rule at one element. A rule sets those that can occur for it."""

    scenario: Scenario
    element: About

    not_earlier: ClassVar[Template]
    """A `cause`, which ends a sentence such as "S1 waits 2 min at Zug, …". It may use `{place}` and `{other}`."""
    not_later: ClassVar[Template]
    """The same for an event that cannot be later."""
    advice: ClassVar[Template]
    """Says that building something at `{places:or}` would help."""

    @property
    @abstractmethod
    def place(self) -> str:
        """The element's name."""

    @abstractmethod
    def demand(self) -> Demand | None:
        """What the rule demands of the scenario's runs. None if it does not apply to this element."""

    @property
    def reason(self) -> Reason:
        """For a rule that passes a delay from one train to another."""
        raise NotImplementedError

    def too_close(self, trains: TooClose) -> str:
        """For a rule between two trains: the arithmetic of how they miss it."""
        raise NotImplementedError


class _AtSection(Wording[Section], ABC):
    @property
    def place(self) -> str:
        return section_name(self.scenario, self.element.id)


class _AtNode(Wording[Node], ABC):
    @property
    def place(self) -> str:
        return self.element.name


_REACHES = template("miss.reaches_first", "At best {ahead} goes first and reaches {station} at {time:time_of_day}.")
_LEAVES = template("miss.leaves_first", "At best {ahead} goes first and leaves {station} at {time:time_of_day}.")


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
        return trains.told(_REACHES if trains.is_arrival else _LEAVES, self._FOLLOWS, self.place)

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
        return trains.told(_REACHES if trains.is_arrival else _LEAVES, self._CROSSES, self.place)


class LinkWording(Wording[Link]):
    not_earlier = cause("keeps_link", "to keep {place}")
    not_later = cause("keeps_link_early", "to keep {place}", is_late=False)

    _DEMAND = demand_template(
        "link", "{places:and} takes {gap:minute_range}.", "{places:and} each take {gap:minute_range}."
    )

    @property
    def place(self) -> str:
        return link_name(self.scenario, self.element)

    @property
    def reason(self) -> Reason:
        return Reason(self.element.kind.value)

    def demand(self) -> Demand:
        return Demand.of(self._DEMAND, gap=self.element.gap)


class SymmetryWording(Wording[Symmetry]):
    not_earlier = cause("mirrors", "to mirror {other}")
    not_later = cause("mirrors_early", "to mirror {other}", is_late=False)

    _EXACT = demand_template(
        "symmetry",
        "{places:and} mirrors their times about {minute}.",
        "{places:and} each mirror their times about {minute}.",
    )
    _NEAR = demand_template(
        "symmetry_within",
        "{places:and} mirrors their times about {minute}, within {tolerance:minutes}.",
        "{places:and} each mirror their times about {minute}, within {tolerance:minutes}.",
    )
    _OFF = shortfall_template("miss.off_symmetry", "At best {runs:and} are off their symmetry at {station}")

    @property
    def place(self) -> str:
        return symmetry_name(self.element)

    def demand(self) -> Demand:
        minute, tolerance_s = symmetry_minute(self.element.minute_s), self.element.tolerance_s
        if tolerance_s:
            return Demand.of(self._NEAR, minute=minute, tolerance=tolerance_s)
        return Demand.of(self._EXACT, minute=minute)

    @classmethod
    def off(cls, runs: Collection[str], station: str, missing_s: int) -> str:
        return cls._OFF(runs=runs, station=station, missing=missing_s)


WORDINGS: Mapping[Rule, type[Wording[Any]]] = {
    Rule.CLOSURE: ClosureWording,
    Rule.ONE_TRACK_LEFT: OneTrackLeftWording,
    Rule.SLOW_ORDER: SlowOrderWording,
    Rule.WORKS_HOURS: WorksHoursWording,
    Rule.HEADWAY: HeadwayWording,
    Rule.SINGLE_TRACK: SingleTrackWording,
    Rule.NO_LOOP: NoLoopWording,
    Rule.STATION_TRACKS: StationTracksWording,
    Rule.EXCLUSION: ExclusionWording,
    Rule.SYMMETRY: SymmetryWording,
    Rule.LINK: LinkWording,
}


def wording(scenario: Scenario, origin: Origin) -> Wording[Any]:
    return WORDINGS[origin.rule](scenario, origin.element)


def demands(scenario: Scenario, elements: Collection[Element]) -> list[str]:
    """A sentence for everything that these elements of the scenario demand of its runs."""
    places: dict[Demand, list[str]] = {}
    known = {rule: set(ELEMENTS[rule](scenario)) for rule in WORDINGS}
    for element, rule in product(elements, WORDINGS):
        if element in known[rule] and (demand := (words := WORDINGS[rule](scenario, element)).demand()):
            places.setdefault(demand, []).append(words.place)
    return [demand.text(names) for demand, names in places.items()]
