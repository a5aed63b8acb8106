"""Which measures a given timetable needs, and for which trains. The checker alone decides."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solver.check import Violation, check
from solver.infrastructure.result import Need
from solver.model.building import with_measures
from solver.model.measures import Measure
from solver.model.scenario import Scenario
from solver.model.timetable import Train

Place = tuple[str | None, str | None]
"""The id of a node, or else that of a section."""


def needs_of(scenario: Scenario, measures: Sequence[Measure], trains: Sequence[Train]) -> list[Need]:
    """The trains keep every rule with all `measures`. They still do with those named, of which none can be spared."""
    built = {measure.id: measure for measure in measures}
    for batch in _apart(scenario, sorted(measures, key=lambda measure: -measure.cost)):
        for id_ in batch.keys() - _broken_without(batch, scenario, built.values(), trains).keys():
            del built[id_]
    broken: dict[str, list[Violation]] = {}
    for batch in _apart(scenario, built.values()):
        broken |= _broken_without(batch, scenario, built.values(), trains)
    return [_need(id_, broken[id_]) for id_ in built]


def _apart(scenario: Scenario, measures: Iterable[Measure]) -> list[dict[str, set[Place]]]:
    """Batches of measures that share no place, so that one check can judge a whole batch."""
    batches: list[dict[str, set[Place]]] = []
    last_batch: dict[Place, int] = {}
    for measure in measures:
        places = set(_places(scenario, measure))
        number = max((last_batch.get(place, -1) for place in places), default=-1) + 1
        batches += [{}] * (number == len(batches))
        batches[number][measure.id] = places
        last_batch |= dict.fromkeys(places, number)
    return batches


def _places(scenario: Scenario, measure: Measure) -> Iterator[Place]:
    """Double track on either side of a station without a loop lets trains cross there."""
    yield from ((upgrade.node, None) for upgrade in measure.nodes)
    for section in (scenario.sections[upgrade.section] for upgrade in measure.sections):
        yield None, section.id
        if section.tracks == 1:
            yield from ((end, None) for end in (section.a, section.b) if not scenario.nodes[end].passing)


def _broken_without(
    batch: dict[str, set[Place]], scenario: Scenario, built: Iterable[Measure], trains: Sequence[Train]
) -> dict[str, list[Violation]]:
    owner = {place: id_ for id_, places in batch.items() for place in places}
    broken = defaultdict(list)
    for violation in check(with_measures(scenario, (one for one in built if one.id not in batch)), trains).violations:
        if id_ := owner.get((violation.node, None if violation.node else violation.section)):
            broken[id_].append(violation)
    return dict(broken)


def _need(measure: str, broken: list[Violation]) -> Need:
    first, *_ = in_order = sorted(broken, key=lambda violation: violation.time_s or 0)
    keys = tuple(dict.fromkeys(key for violation in in_order for key in violation.trains))
    return Need(measure=measure, trains=keys, time_s=first.time_s, days=first.days, reason=first.message)
