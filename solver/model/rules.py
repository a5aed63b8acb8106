"""The rules that a timetable keeps, and the elements of a scenario that each rule comes from."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from solver.model.links import Link, Symmetry
from solver.model.network import Closure, Node, Section
from solver.model.runs import Run
from solver.model.scenario import Scenario

Element = Section | Node | Closure | Link | Run | Symmetry


class Rule(StrEnum):
    COMPLETENESS = "completeness"
    PERIODICITY = "periodicity"
    SLOT = "slot"
    TRIP = "trip"
    DWELL = "dwell"
    LINK = "link"
    SYMMETRY = "symmetry"
    HEADWAY = "headway"
    SINGLE_TRACK = "single_track"
    NO_LOOP = "no_loop"
    STATION_TRACKS = "station_tracks"
    PLATFORM = "platform"
    """Which platforms a train can take. That each holds one train at a time is `STATION_TRACKS`."""
    EXCLUSION = "exclusion"
    CLOSURE = "closure"
    ONE_TRACK_LEFT = "one_track_left"
    SLOW_ORDER = "slow_order"
    WORKS_HOURS = "works_hours"
    """Passing before or after a closure that leaves the line open. It is a way to keep the two rules above."""
    WANTED_TIME = "wanted_time"
    """Missing a wanted time costs, but is no violation."""
    CLAIM = "claim"


class Origin(NamedTuple):
    """Where a constraint comes from, such as the headway of one section."""

    rule: Rule
    element: Element


ELEMENTS: Mapping[Rule, Callable[[Scenario], Iterable[Element]]] = {
    Rule.CLOSURE: lambda scenario: scenario.closures,
    Rule.ONE_TRACK_LEFT: lambda scenario: scenario.closures,
    Rule.SLOW_ORDER: lambda scenario: scenario.closures,
    Rule.WORKS_HOURS: lambda scenario: scenario.closures,
    Rule.HEADWAY: lambda scenario: scenario.sections.values(),
    Rule.SINGLE_TRACK: lambda scenario: scenario.sections.values(),
    Rule.NO_LOOP: lambda scenario: scenario.nodes.values(),
    Rule.STATION_TRACKS: lambda scenario: scenario.nodes.values(),
    Rule.EXCLUSION: lambda scenario: scenario.nodes.values(),
    Rule.SYMMETRY: lambda scenario: scenario.symmetries,
    Rule.LINK: lambda scenario: scenario.links,
    Rule.WANTED_TIME: lambda scenario: scenario.runs.values(),
}
"""The elements that can be each rule's origin. Where a clash has several explanations, earlier rules are preferred."""
