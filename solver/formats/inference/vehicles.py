"""Couplings and turnarounds: from trips that one vehicle runs in turn, to links between runs.

A link holds for every later pair of its two runs' trains. So a run is divided where its trains stop going on alike.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count, groupby, pairwise
from math import lcm
from typing import NamedTuple

from solver.formats.documents import Document
from solver.formats.inference.connections import Halt, link_end
from solver.formats.inference.document import DWELL_SLACK_S, NEEDED_DWELL_S
from solver.formats.inference.published import Handover, Sequel, Series, TimedTrain
from solver.formats.inference.series import series_of
from solver.formats.reading import ImportJob, ImportReport
from solver.model.clock import short_clock, to_minutes, to_seconds
from solver.model.days import NO_DAYS, Days
from solver.model.links import LinkKind
from solver.text.message import phrase

_NEEDED_TURN_S = 300
"""A longer turnaround is taken for waiting, which a new timetable may cut."""
_LONGEST_TURN_S = 3 * 3600
"""A vehicle that waits longer has been put away."""
_LISTS = {LinkKind.COUPLING: "couplings", LinkKind.TURNAROUND: "turnarounds"}
_TOLD = {
    LinkKind.COUPLING: phrase("Couplings, where trains split or join, or passengers stay seated"),
    LinkKind.TURNAROUND: phrase("Turnarounds, where one vehicle runs two trips in turn"),
}


class TrainLink(NamedTuple):
    """Its trains are looked up by identity, which is quicker than by all their visits."""

    source: TimedTrain
    target: TimedTrain
    handover: Handover

    def describe(self) -> str:
        where = self.handover
        return phrase(
            "{source} to {target} at {node} {time}",
            source=self.source.name,
            target=self.target.name,
            node=where.node,
            time=short_clock(where.arrival_s),
        )


def handovers(sequels: Iterable[Sequel], trains: Sequence[TimedTrain], report: ImportReport) -> Iterator[Handover]:
    """Where and when each sequel takes place. `trains` are still the file's own trips."""
    by_label = {train.label: train for train in trains if not train.service.by_frequency}
    for sequel in sequels:
        source, target = by_label.get(sequel.source), by_label.get(sequel.target)
        if found := source and target and next(_meetings(sequel, source, target), None):
            yield found
        else:
            subject = phrase("{source} to {target}", source=sequel.source, target=sequel.target)
            report.left_out(phrase("Links between trips of one vehicle that do not meet, or hours apart"), subject)


def _meetings(sequel: Sequel, source: TimedTrain, target: TimedTrain) -> Iterator[Handover]:
    """Only a coupling can take place on the way of one of its trips."""
    pairs = [(source.visits[-1], target.visits[0])]
    if sequel.kind is LinkKind.COUPLING:
        pairs += [(source.visits[-1], visit) for visit in target.visits[1:-1]]
        pairs += [(visit, target.visits[0]) for visit in source.visits[-2:0:-1]]
    for arrival, departure in pairs:
        arrival_s, departure_s = source.start_s + arrival.arrival_s, target.start_s + departure.departure_s
        is_given = not (arrival.estimated or departure.estimated)
        if arrival.node == departure.node and is_given and 0 <= departure_s - arrival_s <= _LONGEST_TURN_S:
            yield Handover(sequel, arrival.node, arrival_s, departure_s)


def link_trains(found: Iterable[Handover], trains: Sequence[TimedTrain], report: ImportReport) -> list[TrainLink]:
    """A link holds on all days that its trains share, so it is kept only if the file has it on most of them."""
    standing_for = defaultdict(list)
    for train in trains:
        for label in train.trips:
            standing_for[label].append(train)
    links: dict[tuple[int, int, int], tuple[TrainLink, Days]] = {}
    for handover in sorted(found, key=lambda handover: handover.sequel.kind is LinkKind.TURNAROUND):
        sequel = handover.sequel
        for source in (one for one in standing_for[sequel.source] if _arrives(one, handover)):
            for target in (one for one in standing_for[sequel.target] if one is not source and _leaves(one, handover)):
                if days := sequel.days & source.service.days & target.service.days:
                    key = id(source), id(target), handover.arrival_s
                    link, so_far = links.get(key) or (TrainLink(source, target, handover), NO_DAYS)
                    links[key] = link, so_far | days
    kept, turning = [], defaultdict[tuple[str, int], Days](lambda: NO_DAYS)
    for link, days in sorted(links.values(), key=lambda pair: -len(pair[1])):
        shared, ends = link.source.service.days & link.target.service.days, []
        if link.handover.sequel.kind is LinkKind.TURNAROUND:
            ends = [("from", id(link.source)), ("to", id(link.target))]
        if 2 * len(days) < len(shared) or any(turning[end] & shared for end in ends):
            report.left_out(phrase("Links between trains whose vehicle mostly goes on otherwise"), link.describe())
        else:
            kept.append(link)
            turning.update({end: turning[end] | shared for end in ends})
    return kept


def _arrives(train: TimedTrain, at: Handover) -> bool:
    visits = train.visits[1:] if at.sequel.kind is LinkKind.COUPLING else train.visits[-1:]
    return any((visit.node, train.start_s + visit.arrival_s) == (at.node, at.arrival_s) for visit in visits)


def _leaves(train: TimedTrain, at: Handover) -> bool:
    visits = train.visits[:-1] if at.sequel.kind is LinkKind.COUPLING else train.visits[:1]
    return any((visit.node, train.start_s + visit.departure_s) == (at.node, at.departure_s) for visit in visits)


class _RunLink(NamedTuple):
    """The times are those of the two runs' first trains."""

    kind: LinkKind
    source: Series
    target: Series
    node: str
    arrival_s: int
    departure_s: int
    gap_s: int


def _between_runs(links: Iterable[TrainLink], series: Sequence[Series]) -> dict[_RunLink, set[tuple[int, int]]]:
    """Each with the pairs of repetitions that it must join."""
    places = {id(train): (one, n) for one in series for n, train in one.trains.items()}
    pairs = defaultdict(set)
    for source, target, (sequel, node, arrival_s, departure_s) in links:
        if id(source) in places and id(target) in places:
            (first, i), (second, j) = places[id(source)], places[id(target)]
            times = arrival_s - first.shift_s(i), departure_s - second.shift_s(j), departure_s - arrival_s
            pairs[_RunLink(sequel.kind, first, second, node, *times)].add((i, j))
    return pairs


def divide_at_links(series: Sequence[Series], links: Sequence[TrainLink]) -> list[Series]:
    """So that no link joins two trains that the file does not."""
    cuts: dict[Series, set[int]] = defaultdict(set)
    for link, pairs in _between_runs(links, series).items():
        steps = pairwise(_occurrences(link, min(pairs)))
        cuts[link.source].update(pair[0] for before, pair in steps if before in pairs and pair not in pairs)
    return [part for one in series for part in (_divided(one, sorted(cuts[one])) if cuts[one] else [one])]


def _occurrences(link: _RunLink, first: tuple[int, int]) -> Iterator[tuple[int, int]]:
    """From the first pair on, those whose trains run on a common day."""
    source, target = link.source, link.target
    if cycle_s := lcm(source.every_s, target.every_s):
        sources = range(first[0], source.repeat + 1, cycle_s // source.every_s)
        for i, j in zip(sources, count(first[1], cycle_s // target.every_s)):
            if i in source.trains and j in target.trains and source.days(i) & target.days(j):
                yield i, j


def _divided(series: Series, cuts: list[int]) -> Iterator[Series]:
    for _, repetitions in groupby(series.trains, key=partial(bisect, cuts)):
        yield series_of([series.trains[repetition] for repetition in repetitions], series.every_s)


def link_documents(
    links: Sequence[TrainLink], series: Sequence[Series], job: ImportJob, nodes: Mapping[str, str] | None = None
) -> dict[str, list[Document]]:
    """By the scenario's list. On a given network, `nodes` has its station for each of the file's."""
    lists, window_s = defaultdict(list), to_seconds(job.options.window)
    for link, pairs in _between_runs(links, series).items():
        node = link.node if nodes is None else nodes.get(link.node)
        (i, j), ours, theirs = min(pairs), link.source.visits, link.target.visits
        arrivals = [k for k in range(1, len(ours)) if (ours[k].node, ours[k].arrival_s) == (node, link.arrival_s)]
        departures = [k for k, one in enumerate(theirs[:-1]) if (one.node, one.departure_s) == (node, link.departure_s)]
        is_turn = link.kind is LinkKind.TURNAROUND
        subject = phrase(
            "{source} to {target} at {node}", source=link.source.id, target=link.target.id, node=node or link.node
        )
        if not (arrivals and departures) or (is_turn and (arrivals[-1], departures[0]) != (len(ours) - 1, 0)):
            job.report.left_out(phrase("Links to an arrival or a departure outside the perimeter"), subject)
            continue
        source = link_end(Halt(link.source, arrivals[-1]), i, arrives=True)
        if is_turn:
            source.pop("visit", None)
        needed_s, slack_s = (
            (_NEEDED_TURN_S, 2 * window_s) if is_turn else (NEEDED_DWELL_S, min(window_s, DWELL_SLACK_S))
        )
        lists[_LISTS[link.kind]].append(
            {
                "node": node,
                "from": source,
                "to": link_end(Halt(link.target, departures[0]), j, arrives=False),
                "min": to_minutes(max(min(link.gap_s, needed_s), link.gap_s - 2 * window_s)),
                "max": to_minutes(link.gap_s + slack_s),
            }
        )
        job.report.inferred(_TOLD[link.kind], subject)
    return lists
