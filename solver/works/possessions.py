"""From possessions to the closures that they stand for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise

from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.formats.scenario.days import write_days
from solver.model.clock import short_clock, to_minutes
from solver.model.errors import BadInputError
from solver.model.scenario import Scenario
from solver.model.works import Possession
from solver.plots.corridor import Leg, corridor_through

_STATIONS_BEYOND = 3
_STEP_S = 6


def legs_of(scenario: Scenario, possession: Possession) -> tuple[Leg, ...]:
    try:
        return corridor_through(scenario, possession.stations).legs
    except BadInputError as error:
        raise BadInputError.at(f"possession “{possession.id}”", error.faults[0].cause) from None


def surroundings(scenario: Scenario, possession: Possession) -> list[str]:
    """The stations of the stretch, and at each end a few more along the busiest line."""
    legs = legs_of(scenario, possession)
    way = [legs[0].start.node, *(leg.end.node for leg in legs)]
    trains: dict[str, Counter[str]] = defaultdict(Counter)
    for run in scenario.runs.values():
        for here, there in pairwise(run.way if not set(way).isdisjoint(run.way) else ()):
            trains[here][there] += len(run.repetitions)
    for _ in range(2 * _STATIONS_BEYOND):
        way.reverse()
        way += [node for node, _ in trains[way[-1]].most_common() if node not in way and way[0] != way[-1]][:1]
    return way


def with_closures(
    document: Document, scenario: Scenario, possessions: Iterable[Possession]
) -> tuple[Document, Mapping[str, Possession]]:
    """The document with closures in place of any possessions, and by each new closure's id whose it is."""
    document = {key: value for key, value in with_ids(document).items() if key != "possessions"}
    closures, owners = list(document.get("closures") or ()), {}
    taken = {closure["id"] for closure in closures}
    for possession in possessions:
        for closure in _closures(scenario, possession):
            closure["id"] = free_name(f"{possession.id}: {closure['section']}", taken)
            owners[closure["id"]] = possession
            closures.append(closure)
    return document | ({"closures": closures} if closures else {}), owners


def free_name(wanted: str, taken: set[str]) -> str:
    """It is added to `taken`."""
    name, number = wanted[:400], 1
    while name in taken:
        number += 1
        name = f"{wanted[:400]} ({number})"
    taken.add(name)
    return name


def _closures(scenario: Scenario, possession: Possession) -> Iterator[Document]:
    """The time that a slow order costs is shared among the legs by their lengths."""
    if not (days := scenario.calendar.adopt(possession.days)):
        return
    legs = legs_of(scenario, possession)
    lengths = [leg.end.position - leg.start.position or 1 for leg in legs]
    shares = (length / sum(lengths) for length in accumulate(lengths[:-1], initial=0))
    lost_s = [*(int(possession.slower_s * share / _STEP_S) * _STEP_S for share in shares), possession.slower_s]
    for leg, (before_s, after_s) in zip(legs, pairwise(lost_s), strict=True):
        for section in [one for one in leg.sections if one.id == possession.section] or leg.sections:
            closure = {
                "id": "",
                "section": section.id,
                "from": short_clock(possession.start_s),
                "to": short_clock(possession.end_s),
                **({"tracks": possession.tracks} if possession.tracks else {}),
                **({} if possession.crossing_s is None else {"crossing": to_minutes(possession.crossing_s)}),
                **({"slower": to_minutes(after_s - before_s)} if after_s > before_s else {}),
            }
            write_days(closure, days)
            yield closure
