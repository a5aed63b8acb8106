"""A block is the trips that one vehicle runs on a day. Each turns into the next."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from solver.formats.inference.published import Sequel, Trip
from solver.formats.reading import ImportReport
from solver.model.days import NO_DAYS, Days
from solver.model.links import LinkKind
from solver.text.message import phrase


def turns_in_blocks(trips: Sequence[Trip], block_of: Mapping[str, str]) -> list[Sequel]:
    """`block_of` gives the block_id for each trip's label. A block may have other trips on other days."""
    blocks = defaultdict(list)
    for trip in trips:
        if block_of[trip.label] and _times(trip) and not trip.service.by_frequency:
            blocks[block_of[trip.label]].append(trip)
    turns: dict[tuple[str, str], Days] = defaultdict(lambda: NO_DAYS)
    for own in blocks.values():
        own.sort(key=_times)
        for alike in own[0].service.days.calendar.groups(trip.service.days for trip in own):
            for before, after in pairwise(trip for trip in own if trip.service.days & alike):
                turns[before.label, after.label] |= alike
    return [Sequel(LinkKind.TURNAROUND, *labels, days) for labels, days in turns.items()]


def without_shunting(sequels: Sequence[Sequel], trips: Sequence[Trip], report: ImportReport) -> Iterator[Sequel]:
    """A turnaround holds one track, so it cannot stand for a vehicle that clears its platform in between."""
    by_label = {trip.label: trip for trip in trips if _times(trip)}
    calls: dict[tuple[str, str], list[tuple[int, Days]]] = defaultdict(list)
    for trip in trips if sequels else ():
        for entry in trip.entries:
            if entry.platform and (time_s := entry.departure_s or entry.arrival_s) is not None:
                calls[entry.node, entry.platform].append((time_s, trip.service.days))
    for own in calls.values():
        own.sort()
    for sequel in sequels:
        source, target = by_label.get(sequel.source), by_label.get(sequel.target)
        if sequel.kind is LinkKind.TURNAROUND and source and target:
            end, start = source.entries[-1], target.entries[0]
            there = calls.get((end.node, end.platform), [])
            window = (
                bisect(there, time_s, key=lambda call: call[0])
                for time_s in (_times(source)[-1], _times(target)[0] - 1)
            )
            is_cleared = any(days & sequel.days for _, days in there[slice(*window)])
            if (
                end.node == start.node
                and end.platform
                and start.platform
                and (end.platform != start.platform or is_cleared)
            ):
                subject = phrase("{source} to {target}", source=sequel.source, target=sequel.target)
                report.left_out(phrase("Turnarounds in which the vehicle leaves its platform"), subject)
                continue
        yield sequel


def _times(trip: Trip) -> list[int]:
    return [time_s for entry in trip.entries for time_s in (entry.arrival_s, entry.departure_s) if time_s is not None]
