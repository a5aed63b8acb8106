"""The words for each rule: what it demands, how it is missed, why a train waits for it, and what would ease it.

Explanations of clashes, their advice, waits and the spread of delays all take their words from here.
"""

from collections.abc import Collection, Mapping
from itertools import product
from typing import Any

from solver.model.rules import ELEMENTS, Element, Origin, Rule
from solver.model.scenario import Scenario
from solver.text.rules.base import Demand, Wording
from solver.text.rules.closures import ClosureWording, OneTrackLeftWording, SlowOrderWording, WorksHoursWording
from solver.text.rules.links import LinkWording, SymmetryWording
from solver.text.rules.sections import HeadwayWording, SingleTrackWording
from solver.text.rules.stations import ExclusionWording, NoLoopWording, StationTracksWording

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
