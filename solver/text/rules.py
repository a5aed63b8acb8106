"""The words for each rule: what it demands, how it is missed, why a train waits for it, and what would ease it.

Explanations of clashes, their advice, waits and the spread of delays all take their words from here.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import product
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from solver.model.days import EVERY_DAY, describe_days
from solver.model.rules import ELEMENTS, Element, Origin, Rule
from solver.model.scenario import Closure, Link, LinkKind, Node, Range, Run, Scenario, Section
from solver.text.names import link_name, section_name, sentence
from solver.text.phrases import clock, listed, missing
from solver.text.words import clock_range, counted, minute_range, minutes

About = TypeVar("About", bound=Element)

KEEPS_SLOT = "to keep its slot at {place}"
KEEPS_WANTED_TIME = "for its wanted time at {place}"
SHORTENS_LINK = "to shorten {place}"
"""Like `Wording.not_earlier`, for what holds an event without any rule between it and something else."""


class Reason(StrEnum):
    """Why a train is late."""

    OWN = "own delay"
    HEADWAY = "headway"
    CROSSING = "crossing"
    PLATFORM = "station track"
    CONNECTION = "connection"
    TURNAROUND = "turnaround"


class Demand(NamedTuple):
    """What a rule demands, as a sentence about one place and about several. Places with equal demands share one."""

    of_one: str
    of_several: str
    values: tuple[str, ...] = ()
    """For `{0}`, `{1}`, … in the sentences."""

    def text(self, places: Collection[str]) -> str:
        template = self.of_one if len(places) == 1 else self.of_several
        return sentence(template.format(*self.values, places=listed(places)).removesuffix("."))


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

    def fill(self, template: str, place: str) -> str:
        return template.format(
            place=place,
            ahead=self.ahead,
            behind=self.behind,
            station=self.station,
            time=clock(self.ahead_s),
            margin=minutes(self.margin_s),
            allowed=clock(self.ahead_s + self.margin_s),
            due=clock(self.behind_s),
            missing=missing(self.ahead_s + self.margin_s - self.behind_s),
        )


@dataclass(frozen=True)
class Wording(ABC, Generic[About]):
    """The words for one rule at one element. A rule sets those that can occur for it."""

    scenario: Scenario
    element: About

    not_earlier: ClassVar[str]
    """Ends a sentence such as "S1 waits 2 min at Zug, …". It may use `{place}`, and `{train}` for the other train."""
    not_later: ClassVar[str]
    """The same for an event that cannot be later."""
    advice: ClassVar[str]
    """Says that building something at `{places}` would help."""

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


class HeadwayWording(_AtSection):
    not_earlier = "to follow {train} on {place}"
    not_later = "to stay ahead of {train} on {place}"
    reason = Reason.HEADWAY

    def demand(self) -> Demand | None:
        if self.element.tracks == 1:
            return None  # That it is single track says more, and `too_close` gives the headway where it is missed.
        headways_s = set(self._headways_s()) or self.element.possible_headways_s
        headway = minute_range(Range(min(headways_s), max(headways_s)))
        if len(headways_s) == 1:
            return Demand("{places} has a headway of {0}.", "{places} have a headway of {0}.", (headway,))
        return Demand(
            "{places} has a headway of {0}, depending on which train follows which.",
            "{places} have a headway of {0}, depending on which train follows which.",
            (headway,),
        )

    def too_close(self, trains: TooClose) -> str:
        if trains.is_arrival:
            first = "At best {ahead} goes first and reaches {station} at {time}."
        else:
            first = "At best {ahead} goes first and leaves {station} at {time}."
        second = "With a headway of {margin}, {behind} may follow at {allowed}, but is due at {due}: {missing}."
        return trains.fill(f"{first} {second}", self.place)

    def _headways_s(self) -> Iterator[int]:
        def is_here(run: Run) -> bool:
            return any(stop.section == self.element.id for stop in run.stops)

        for ahead, behind in product(filter(is_here, self.scenario.runs.values()), repeat=2):
            if ahead is not behind or ahead.repeat > 1:
                yield self.element.headway_between(ahead, behind)


class SingleTrackWording(_AtSection):
    not_earlier = "for {train} to clear {place}"
    not_later = "to clear {place} for {train}"
    advice = "A second track on {places} would end this clash."
    reason = Reason.CROSSING

    def demand(self) -> Demand | None:
        return Demand("{places} is single track.", "{places} are single track.") if self.element.tracks == 1 else None

    def too_close(self, trains: TooClose) -> str:
        first = "At best {ahead} goes first and clears the single track {place} at {time}."
        if trains.margin_s:
            second = (
                "With a crossing margin of {margin}, {behind} may enter at {allowed}, but is due at {due}: {missing}."
            )
        else:
            second = "So {behind} may enter at {allowed}, but is due at {due}: {missing}."
        return trains.fill(f"{first} {second}", self.place)


class NoLoopWording(_AtNode):
    advice = "A loop at {places} would end this clash."

    def demand(self) -> Demand | None:
        return None if self.element.passing else Demand("{places} has no loop.", "{places} have no loop.")


class StationTracksWording(_AtNode):
    not_earlier = "for {train} to free a track at {place}"
    not_later = "to free a track at {place} for {train}"
    advice = "One more track at {places} would end this clash."
    reason = Reason.PLATFORM

    def demand(self) -> Demand | None:
        if not self.element.tracks:
            return None
        return Demand(
            "{places} has {0}, free again {1} after a train.",
            "{places} have {0}, free again {1} after a train.",
            (self._tracks, minutes(self.element.clearance_s)),
        )

    def overfull(self, trains: Collection[str], time_s: int, missing_s: int) -> str:
        return (
            f"At best {listed(trains)} meet at {self.place} at {clock(time_s)}, which has {self._tracks}, "
            f"so one would have to wait outside: {missing(missing_s)}."
        )

    @property
    def _tracks(self) -> str:
        return counted(self.element.tracks or 0, "track")


class ClosureWording(Wording[Closure]):
    not_earlier = "for {place} to open again"
    not_later = "to clear {place} before it closes"

    @property
    def place(self) -> str:
        return section_name(self.scenario, self.element.section)

    def demand(self) -> Demand:
        hours, days = clock_range(Range(self.element.start_s, self.element.end_s)), self.element.days
        if days == EVERY_DAY:
            return Demand("{places} is closed {0}.", "{places} are closed {0}.", (hours,))
        return Demand("{places} is closed {0} on {1}.", "{places} are closed {0} on {1}.", (hours, describe_days(days)))

    def enters_too_soon(self, train: str, time_s: int, missing_s: int) -> str:
        opens = clock(time_s + missing_s)
        return f"At best {train} enters {self.place} at {clock(time_s)}, but it opens at {opens}: {missing(missing_s)}."

    def leaves_too_late(self, train: str, time_s: int, missing_s: int) -> str:
        ends = clock(time_s - missing_s)
        return f"At best {train} clears {self.place} at {clock(time_s)}, but it closes at {ends}: {missing(missing_s)}."


class LinkWording(Wording[Link]):
    not_earlier = not_later = "to keep {place}"

    @property
    def place(self) -> str:
        return link_name(self.scenario, self.element)

    @property
    def reason(self) -> Reason:
        return {LinkKind.CONNECTION: Reason.CONNECTION, LinkKind.TURNAROUND: Reason.TURNAROUND}[self.element.kind]

    def demand(self) -> Demand:
        return Demand("{places} takes {0}.", "{places} each take {0}.", (minute_range(self.element.gap),))


WORDINGS: Mapping[Rule, type[Wording[Any]]] = {
    Rule.CLOSURE: ClosureWording,
    Rule.HEADWAY: HeadwayWording,
    Rule.SINGLE_TRACK: SingleTrackWording,
    Rule.NO_LOOP: NoLoopWording,
    Rule.STATION_TRACKS: StationTracksWording,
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
