"""Connections between periodic runs, from their published times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.formats.documents import Document
from solver.formats.inference.published import Series, Station, TimedCall
from solver.formats.reading import ImportJob
from solver.model.clock import to_minutes, to_seconds
from solver.model.passengers import takes_passengers
from solver.model.runs import Access
from solver.text.message import phrase

DEFAULT_TRANSFER_S = 120
_LONGEST_WAIT_S = 480
"""Beyond the station's least transfer time."""
_LEAST_OCCURRENCES = 4
_SHORTEST_INTERVAL_S = 900
"""Nobody plans a connection to a line that runs more often."""
_PER_RUN = 2
_LEAST_SHARE_OF_DAYS = 0.1


class Halt(NamedTuple):
    series: Series
    stop: int

    @property
    def visit(self) -> TimedCall:
        return self.series.visits[self.stop]


class Transfer(NamedTuple):
    """The pairs of repetitions between which passengers change in `gap_s`."""

    gap_s: int
    feeder: Halt
    onward: Halt
    pairs: list[tuple[int, int]]


def transfer(feeder: Halt, onward: Halt, least_s: int) -> Transfer | None:
    """The quickest change that takes at least `least_s`."""
    arrivals = {n: feeder.visit.arrival_s + (n - 1) * feeder.series.every_s for n in feeder.series.numbers}
    first_s, every_s = onward.visit.departure_s, onward.series.every_s or 1
    by_gap = defaultdict(list)
    for n, arrival_s in arrivals.items():
        m = max(0, -((first_s - arrival_s - least_s) // every_s)) + 1
        if m in onward.series.numbers:
            by_gap[first_s + (m - 1) * every_s - arrival_s].append((n, m))
    return Transfer(min(by_gap), feeder, onward, by_gap[min(by_gap)]) if by_gap else None


def link_end(halt: Halt, repetition: int, *, arrives: bool) -> Document:
    visit = sum(earlier.node == halt.visit.node for earlier in halt.series.visits[int(arrives) : halt.stop + 1])
    counts = {"repetition": repetition, "visit": visit}
    return {"run": halt.series.id} | {key: count for key, count in counts.items() if count > 1}


def connection_document(change: Transfer, window_s: int) -> Document:
    return {
        "node": change.feeder.visit.node,
        "from": link_end(change.feeder, change.pairs[0][0], arrives=True),
        "to": link_end(change.onward, change.pairs[0][1], arrives=False),
        "max": to_minutes(change.gap_s + window_s),
    }


def least_transfer_s(station: Station) -> int:
    return DEFAULT_TRANSFER_S if station.min_transfer_s is None else station.min_transfer_s


def suggest_connections(stations: Mapping[str, Station], series: Sequence[Series], job: ImportJob) -> list[Document]:
    """For each periodic run, its most regular quick changes to lines that go somewhere else."""
    periodic = [one for one in series if len(one.numbers) >= _LEAST_OCCURRENCES and one.every_s >= _SHORTEST_INTERVAL_S]
    periodic = [one for one in periodic if takes_passengers(one.service.category) and _is_regular(one)]
    leaving = defaultdict(list)
    for one in periodic:
        for stop, visit in enumerate(one.visits[:-1]):
            if visit.boarding and visit.marks.pick_up is not Access.NO:
                leaving[visit.node].append(Halt(one, stop))
    connections = []
    for one in periodic:
        best: dict[Series, Transfer] = {}
        for change in sorted(_changes(one, stations, leaving), key=lambda change: (-len(change.pairs), change.gap_s)):
            best.setdefault(change.onward.series, change)
        for change in list(best.values())[:_PER_RUN]:
            document = connection_document(change, to_seconds(job.options.window))
            connections.append(document | {"meta": {"inferred": True}})
            subject = phrase(
                "{source} to {target} at {node}",
                source=one.id,
                target=change.onward.series.id,
                node=change.feeder.visit.node,
            )
            job.report.inferred(
                phrase("Connections, where the published times regularly offer a quick change"), subject
            )
    return connections


def _is_regular(series: Series) -> bool:
    """Whether four of its trains run about weekly or more often, unlike those of a few days of engineering works."""
    dates = len(series.service.days.calendar.days)
    return sum(len(series.days(n)) >= _LEAST_SHARE_OF_DAYS * dates for n in series.numbers) >= _LEAST_OCCURRENCES


def _changes(series: Series, stations: Mapping[str, Station], leaving: Mapping[str, list[Halt]]) -> Iterator[Transfer]:
    own_way = {visit.node for visit in series.visits}
    for stop, visit in enumerate(series.visits):
        least_s = least_transfer_s(stations[visit.node])
        sets_down = stop and visit.boarding and visit.marks.set_down is not Access.NO
        for onward in leaving.get(visit.node, []) if sets_down else ():
            ours, theirs = series.service, onward.series.service
            same_line = ours.line is not None and ours.line == theirs.line
            if same_line or not ours.days & theirs.days or onward.series.visits[onward.stop + 1].node in own_way:
                continue
            change = transfer(Halt(series, stop), onward, least_s)
            if change and change.gap_s <= least_s + _LONGEST_WAIT_S and len(change.pairs) >= _LEAST_OCCURRENCES:
                yield change
