"""From possessions to the closures that they stand for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from solver.formats.documents import Document
from solver.formats.possessions import free_name, legs_of, sections_taken
from solver.formats.scenario import with_ids
from solver.formats.scenario.days import write_days
from solver.model.clock import short_clock, to_minutes
from solver.model.scenario import Scenario
from solver.model.works import Possession

_STATIONS_BEYOND = 3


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


def _closures(scenario: Scenario, possession: Possession) -> Iterator[Document]:
    if not (days := scenario.calendar.adopt(possession.days)):
        return
    for section, lost_s in sections_taken(scenario, possession).items():
        closure = {
            "id": "",
            "section": section,
            "from": short_clock(possession.start_s),
            "to": short_clock(possession.end_s),
            **({"tracks": possession.tracks} if possession.tracks else {}),
            **({} if possession.crossing_s is None else {"crossing": to_minutes(possession.crossing_s)}),
            **({"slower": to_minutes(lost_s)} if lost_s else {}),
        }
        write_days(closure, days)
        yield closure
