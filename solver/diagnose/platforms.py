"""Why a train has no platform, or not the one that it wants."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from solver.check.stations import Stay, stays_at
from solver.check.violation import CheckedTrains, Violation, as_seen
from solver.engine.columns import Ints
from solver.engine.events import Events
from solver.engine.projection.platforms import Visits, find_visits
from solver.engine.projection.stations import survey_stations
from solver.model.network import Node
from solver.model.platforms import usable_platforms
from solver.model.runs import stop_of_event
from solver.model.timetable import Conflict, TrainKey
from solver.text import platforms as words
from solver.text.message import paragraph


def berths_without_platform(visits: Visits) -> Iterator[Ints]:
    """For each berth that can take none, the events of its visits."""
    for berth in dict.fromkeys(visits.berth[visits.allowed == 0].tolist()):
        yield visits.event[visits.berth == berth]


def conflict_without_platform(events: Events) -> Conflict | None:
    """If a stop can take no platform, or trains that share a track have none in common. No times would help."""
    scenario = events.scenario
    if (berth := next(berths_without_platform(find_visits(survey_stations(events), 1).table), None)) is None:
        return None
    stops = [(run, stop_of_event(own)) for run, own in map(events.locate, dict.fromkeys(berth.tolist()))]
    node = scenario.nodes[stops[0][0].stops[stops[0][1]].node]
    for run, k in stops:
        if not usable_platforms(scenario, run, k):
            reasons = (words.CAN_TAKE_NONE(run=run.id, station=node.name), *words.unfit_platforms(node, run, k))
            return Conflict(nodes=(node.id,), reasons=reasons)
    runs = dict.fromkeys(run.id for run, _ in stops)
    ties = (link for link in scenario.only(runs).links if link.kind.shares_track and link.source.node == node.id)
    each = (words.CAN_TAKE(run=run.id, platforms=usable_platforms(scenario, run, k)) for run, k in stops)
    reasons = (words.NONE_IN_COMMON(runs=runs, station=node.name), *each)
    return Conflict(nodes=(node.id,), links=tuple(link.id for link in ties), reasons=reasons)


def no_free_platform(
    checked: CheckedTrains, violation: Violation, name: Callable[[TrainKey], str], missing_s: int
) -> str:
    """For a platform that is taken twice: what keeps the later train from each of the station's."""
    node = checked.scenario.nodes[violation.node or ""]
    stays = stays_at(checked, {node.id})[node.id]
    arriving = (
        stay
        for stay in stays
        for shift_s, _ in as_seen(stay.days)
        if stay.arrival_s + shift_s == violation.time_s and stay.platform == violation.platform
    )
    stay = max(arriving, key=lambda stay: (set(stay.trains) <= set(violation.trains), stay.trains))
    run, k = checked.scenario.runs[stay.trains[0][0]], stay.stops[0]
    taken = (
        words.TAKEN(platform=platform, trains=dict.fromkeys(name(other.trains[0]) for other in others))
        for platform in usable_platforms(checked.scenario, run, k)
        if (others := in_the_way(node, stays, stay, platform))
    )
    return paragraph(
        words.FINDS_NONE(train=name(stay.trains[0]), place=node.name, time=violation.time_s, missing=missing_s),
        *taken,
        *words.unfit_platforms(node, run, k),
    )


def in_the_way(node: Node, stays: Sequence[Stay], stay: Stay, platform: str) -> list[Stay]:
    """The stays that hold this platform while the given one would need it."""

    def overlaps(other: Stay) -> bool:
        return any(
            days & other_days
            and (other is not stay or shift_s != other_shift_s)
            and stay.arrival_s + shift_s < other.departure_s + other_shift_s + node.clearance_s
            and other.arrival_s + other_shift_s < stay.departure_s + shift_s + node.clearance_s
            for (shift_s, days), (other_shift_s, other_days) in product(as_seen(stay.days), as_seen(other.days))
        )

    return [other for other in stays if other.platform == platform and overlaps(other)]
