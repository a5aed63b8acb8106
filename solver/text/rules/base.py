"""What the wording of every rule is made of."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from solver.model.rules import Element
from solver.model.scenario import Scenario
from solver.text.message import Template, paragraph, phrase, template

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

    @property
    def in_words(self) -> str:
        return _REASONS[self]


_REASONS = {
    Reason.OWN: phrase("own delay", context="cause of a delay"),
    Reason.HEADWAY: phrase("headway", context="cause of a delay"),
    Reason.CROSSING: phrase("crossing", context="cause of a delay"),
    Reason.PLATFORM: phrase("station track", context="cause of a delay"),
    Reason.CONNECTION: phrase("connection", context="cause of a delay"),
    Reason.TURNAROUND: phrase("turnaround", context="cause of a delay"),
    Reason.COUPLING: phrase("coupling", context="cause of a delay"),
    Reason.CROSSING_ROUTE: phrase("crossing route", context="cause of a delay"),
}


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


REACHES_FIRST = template(
    "miss.reaches_first", "At best {ahead} goes first and reaches {station} at {time:time_of_day}."
)
LEAVES_FIRST = template("miss.leaves_first", "At best {ahead} goes first and leaves {station} at {time:time_of_day}.")
