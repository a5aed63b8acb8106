"""Safety where routes cross, at a flat junction or in a station's throat."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from solver.check.violation import CheckedTrains, Violation, as_seen
from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.network import Exclusion, Node, StationMove
from solver.model.platforms import event_of_move
from solver.model.rules import Rule
from solver.model.timetable import Train, TrainKey
from solver.text import violations as words
from solver.text.names import moment


class SeenMove(NamedTuple):
    """A train's arrival or departure, as seen on `days`: its own, or with a `shift_s` of −24 hours the days after."""

    time_s: int
    train: TrainKey
    event: int
    shift_s: int
    days: Days


class ClosePair(NamedTuple):
    """Two trains on crossing routes. `margin_s` is what `behind` must leave to `ahead`."""

    node: Node
    ahead: SeenMove
    behind: SeenMove
    margin_s: int


def check_exclusions(checked: CheckedTrains) -> Iterator[Violation]:
    told: set[tuple[object, ...]] = set()
    for node, ahead, behind, margin_s in close_pairs(checked):
        if (pair := (ahead.train, ahead.event, behind.train, behind.event)) in told:
            continue
        told.add(pair)
        days, gap_s = ahead.days & behind.days, behind.time_s - ahead.time_s
        yield Violation(
            rule=Rule.EXCLUSION,
            message=words.ROUTES_CROSS(
                station=node.name,
                when=moment(behind.time_s, days),
                train=checked.name(behind.train),
                other=checked.name(ahead.train),
                gap=gap_s,
                margin=margin_s,
            ),
            trains=(ahead.train, behind.train),
            node=node.id,
            time_s=behind.time_s,
            days=days,
            missing_s=margin_s - gap_s,
        )


def close_pairs(checked: CheckedTrains, slack_s: int = 0) -> Iterator[ClosePair]:
    """The trains on crossing routes that are less than their margin and `slack_s` apart."""
    here: dict[str, list[tuple[Train, int]]] = defaultdict(list)
    crossed = {node.id for node in checked.scenario.nodes.values() if node.exclusions}
    for train in checked.trains.values() if crossed else ():
        for k, call in enumerate(train.calls):
            if call.node in crossed:
                here[call.node].append((train, k))
    for id_, visits in here.items():
        node = checked.scenario.nodes[id_]
        for exclusion in node.exclusions:
            ones, others = (sorted(_seen(checked, visits, move)) for move in (exclusion.one, exclusion.other))
            for one in ones:
                yield from islice(_close(node, exclusion, one, others, slack_s), checked.nearest)


def _close(
    node: Node, exclusion: Exclusion, one: SeenMove, others: list[SeenMove], slack_s: int
) -> Iterator[ClosePair]:
    after_one_s, after_other_s = exclusion.margin
    start = bisect_right(others, one.time_s - after_other_s - slack_s, key=attrgetter("time_s"))
    end = bisect_left(others, one.time_s + after_one_s + slack_s, key=attrgetter("time_s"))
    for other in map(others.__getitem__, range(start, end)):
        is_same_train = (one.train, one.shift_s) == (other.train, other.shift_s)
        if is_same_train or one.shift_s == other.shift_s == -DAY_S or not one.days & other.days:
            continue
        if (one.time_s, after_one_s) <= (other.time_s, after_other_s):
            yield ClosePair(node, one, other, after_one_s)
        else:
            yield ClosePair(node, other, one, after_other_s)


def _seen(checked: CheckedTrains, visits: list[tuple[Train, int]], move: StationMove) -> Iterator[SeenMove]:
    event_of = cache(lambda run, k: event_of_move(move, checked.scenario.runs[run], k))
    for train, k in visits:
        event = event_of(train.run, k)
        if event is not None and (move.platforms is None or train.platform_at(k) in move.platforms):
            for shift_s, days in as_seen(checked.days(train.key)):
                yield SeenMove(train.time_of(event) + shift_s, train.key, event, shift_s, days)
