"""The `block_id` of each train: the vehicle that works it, as the rosters of each day have it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from solver.analysis.plan import Plan
from solver.analysis.pools import plans_by_fleet
from solver.analysis.rosters import Roster, rosters
from solver.analysis.tours import alike_days, fleet_day
from solver.formats.gtfs.writing.ids import ascii_ids
from solver.formats.gtfs.writing.listing import ListedTrip
from solver.model.days import NO_DAYS, Days, union
from solver.model.timetable import Train, TrainKey

_Vehicle = tuple[str, int]


def with_blocks(
    trips: Iterable[ListedTrip], plan: Plan, trains: Iterable[Train], days: Mapping[TrainKey, Days]
) -> Iterator[ListedTrip]:
    """A trip has one block, so a train whose vehicle differs by day becomes a trip for each.

    `trains` are those of the feed, with its times, and `days` are theirs. `plan` has the others too.
    """
    blocks = _blocks_by_train(plan, {train.key: train for train in trains}, days)
    for trip in trips:
        own = blocks.get(trip.own, {}) if trip.own else {}
        # A trip that runs on in another train would overlap that train's own.
        taken = {block for key in trip.trains if key != trip.own for block in blocks.get(key, ())}
        parts = {block: on & trip.days for block, on in own.items() if block not in taken}
        parts[""] = trip.days.without(union(parts.values()))
        for n, block in enumerate(filter(parts.get, parts), 1):
            yield trip._replace(name=f"{trip.name}:{n}" if n > 1 else trip.name, days=parts[block], block=block)


def _blocks_by_train(
    plan: Plan, trains: Mapping[TrainKey, Train], days: Mapping[TrainKey, Days]
) -> dict[TrainKey, dict[str, Days]]:
    found: dict[TrainKey, dict[_Vehicle, Days]] = defaultdict(lambda: defaultdict(lambda: NO_DAYS))
    in_feed = union(days.values())
    for name, own in plans_by_fleet(plan).items():
        for alike in sorted((one & in_feed for one in alike_days(own) if one & in_feed), key=len, reverse=True):
            blocks = [block for roster in rosters(fleet_day(own, alike.first)) for block in _blocks(roster, trains)]
            for number, block in _numbered(blocks, found):
                for key in block:
                    found[key][name, number] |= alike & days[key]
    ids = ascii_ids({vehicle: f"{vehicle[0]}:{vehicle[1]}" for own in found.values() for vehicle in own})
    return {key: {ids[vehicle]: on for vehicle, on in own.items()} for key, own in found.items()}


def _blocks(roster: Roster, trains: Mapping[TrainKey, Train]) -> Iterator[list[TrainKey]]:
    """The trips of a block must not overlap, so it ends where rounding to the minute would make them."""
    block: list[TrainKey] = []
    for key in (trip.working.key for tour in roster for trip in tour.trips if trip.is_whole_train):
        if key in trains:
            if block and trains[key].time_of(0) < trains[block[-1]].event_times()[-1]:
                yield block
                block = []
            block.append(key)
    yield block


def _numbered(
    blocks: list[list[TrainKey]], earlier: Mapping[TrainKey, Mapping[_Vehicle, Days]]
) -> Iterator[tuple[int, list[TrainKey]]]:
    """A block takes the number that most of its trains have on other days, so that few need a second trip.

    A train of several units goes with the first.
    """
    seen: set[TrainKey] = set()
    own = []
    for block in blocks:
        if fresh := [key for key in block if key not in seen]:
            own.append(fresh)
            seen.update(fresh)
    shared = Counter((n, number) for n, block in enumerate(own) for key in block for _, number in earlier.get(key, ()))
    numbers: dict[int, int] = {}
    for (n, number), _ in shared.most_common():
        if n not in numbers and number not in numbers.values():
            numbers[n] = number
    free = (number for number in count(1) if number not in numbers.values())
    return ((numbers.get(n) or next(free), block) for n, block in enumerate(own))
