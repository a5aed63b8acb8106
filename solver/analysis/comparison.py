"""What came out differently: trains added, removed and moved, and the connections that went with them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from solver.analysis.common_days import day_for_all, on_common_days
from solver.analysis.matching import Matching, Pair, Unmatched, match_trains
from solver.analysis.plan import Plan, Working
from solver.analysis.platform_changes import PlatformChange, platform_changes
from solver.model.days import Days, ViewedDay
from solver.model.errors import BadInputError
from solver.model.links import Link, LinkKind
from solver.model.runs import arrival_event, departure_event
from solver.model.timetable import TrainKey
from solver.text.calendar import why_no_day
from solver.text.message import phrase

_Connection = tuple[Link, TrainKey, TrainKey, bool]


class Cause(StrEnum):
    TRAIN = "a train is missing"
    NOT_ASKED = "not asked for"
    BROKEN = "the times break it"

    @property
    def in_words(self) -> str:
        return _CAUSES[self]


_CAUSES = {
    Cause.TRAIN: phrase("a train is missing"),
    Cause.NOT_ASKED: phrase("not asked for"),
    Cause.BROKEN: phrase("the times break it"),
}


class MissingConnection(NamedTuple):
    """An occurrence of a required connection that holds in one plan and not in the other."""

    link: Link
    feeder: TrainKey
    onward: TrainKey
    arrival_s: int
    cause: Cause
    gap_s: int | None
    """The time between the two trains in the other plan, if both call there."""
    days: Days


@dataclass(frozen=True, kw_only=True)
class Comparison:
    before: Plan
    after: Plan
    removed: list[Unmatched]
    added: list[Unmatched]
    moved: list[Pair]
    kept: int
    """The trains whose times are all the same."""
    replatformed: list[PlatformChange]
    lapsed: list[MissingConnection]
    gained: list[MissingConnection]
    caveats: list[str]
    """Why the two objectives cannot be held against each other. These hold for the whole, whatever the filter."""
    day: ViewedDay | None = None
    remark: str = ""
    """How two different calendars were brought together."""


@dataclass(frozen=True, kw_only=True)
class Filter:
    day: str | None = None
    line: str | None = None
    operator: str | None = None
    moved_over_s: int = 0


def compare(before: Plan, after: Plan, only: Filter | None = None) -> Comparison:
    only = only or Filter()
    given = before, after
    day = _day_in(given, only.day) if only.day else None
    before, after, remark = on_common_days(before, after)
    days = after.scenario.calendar.chosen(day)
    whole = match_trains(before, after)
    old, new = (plan.choose(only.line, only.operator) for plan in (before, after))
    forth = [(pair.before, pair.after, pair.days) for pair in whole.pairs]
    back = [(pair.after, pair.before, pair.days) for pair in whole.pairs]
    pairs = [p for p in whole.pairs if p.days & days and (p.before.run.id in old or p.after.run.id in new)]
    moved = [pair for pair in pairs if is_moved(pair)]
    old_links, new_links = list(_connections(before)), list(_connections(after))
    return Comparison(
        before=given[0],
        after=given[1],
        day=day,
        remark=remark,
        removed=_among(whole.removed, old, days),
        added=_among(whole.added, new, days),
        moved=[pair for pair in moved if pair.rerouted or largest_shift_s(pair) > only.moved_over_s],
        kept=len({pair.after.key for pair in pairs} - {pair.after.key for pair in moved}),
        replatformed=list(platform_changes(before, after, pairs)),
        lapsed=list(_missing_connections(before, old_links, new_links, forth, old, days)),
        gained=list(_missing_connections(after, new_links, old_links, back, new, days)),
        caveats=list(_caveats(before, after, whole, old_links, new_links)),
    )


def _day_in(plans: tuple[Plan, Plan], text: str) -> ViewedDay:
    if isinstance(text, ViewedDay):
        return text
    calendars = sorted((plan.scenario.calendar for plan in reversed(plans)), key=lambda calendar: not calendar.is_dated)
    if not (any(calendar.find(text) for calendar in calendars) and (day := day_for_all(calendars, text))):
        raise BadInputError.at("day", why_no_day(calendars[0], text))
    return day


def is_moved(pair: Pair) -> bool:
    return pair.rerouted or any(pair.shifts_s)


def largest_shift_s(pair: Pair) -> int:
    return max(map(abs, pair.shifts_s))


def _among(trains: Iterable[Unmatched], runs: set[str], days: Days) -> list[Unmatched]:
    return [
        Unmatched(
            working, its_days & days, wholly or not (working.run.days(working.repetition) & days).without(its_days)
        )
        for working, its_days, wholly in trains
        if its_days & days and working.run.id in runs
    ]


def _missing_connections(
    plan: Plan,
    own_links: list[_Connection],
    other_links: list[_Connection],
    pairs: list[tuple[Working, Working, Days]],
    runs: set[str],
    days: Days,
) -> Iterator[MissingConnection]:
    counterparts: dict[TrainKey, list[tuple[Working, Days]]] = defaultdict(list)
    for own, counterpart, shared_days in pairs:
        counterparts[own.key].append((counterpart, shared_days))
    asked = {(link.source.node, *trains): holds for link, *trains, holds in other_links}
    for link, feeder, onward, holds in own_links:
        its_days = days & plan.scenario.runs[feeder[0]].days(feeder[1]) & plan.scenario.runs[onward[0]].days(onward[1])
        if not (holds and its_days and runs & {feeder[0], onward[0]}):
            continue
        arrival_s = _time_of(plan, feeder, link.source.event)
        cause, gap_s = Cause.TRAIN, None
        for new_feeder, feeder_days in counterparts[feeder]:
            for new_onward, onward_days in counterparts[onward]:
                if not (both_days := its_days & feeder_days & onward_days):
                    continue
                state = asked.get((link.source.node, new_feeder.key, new_onward.key))
                if state:
                    its_days = its_days.without(both_days)
                elif (gap_s := _gap_at(link.source.node, new_feeder, new_onward, arrival_s)) is not None:
                    cause = Cause.NOT_ASKED if state is None else Cause.BROKEN
        if its_days:
            yield MissingConnection(link, feeder, onward, arrival_s, cause, gap_s, its_days)


def _connections(plan: Plan) -> Iterator[_Connection]:
    """Each occurrence whose trains both run, and whether it holds: times that were only read may break it."""
    for link in plan.scenario.links_of(LinkKind.CONNECTION):
        if link.source.run in plan.times and link.target.run in plan.times:
            for i, j, lapsed in plan.scenario.occurrences(link):
                if not lapsed:
                    feeder, onward = (link.source.run, i), (link.target.run, j)
                    gap_s = _time_of(plan, onward, link.target.event) - _time_of(plan, feeder, link.source.event)
                    yield link, feeder, onward, link.gap.low <= gap_s <= link.gap.high


def _time_of(plan: Plan, train: TrainKey, event: int) -> int:
    return plan.times[train[0]][event] + plan.scenario.runs[train[0]].shift_s(train[1])


def _gap_at(node: str, feeder: Working, onward: Working, near_s: int) -> int | None:
    arrivals = [feeder.times[arrival_event(k)] for k, stop in enumerate(feeder.run.stops) if k and stop.node == node]
    departures = [onward.times[departure_event(k)] for k, s in enumerate(onward.run.stops[:-1]) if s.node == node]
    if not (arrivals and departures):
        return None
    arrival_s = min(arrivals, key=lambda time_s: abs(time_s - near_s))
    return min((time_s - arrival_s for time_s in departures), key=abs)


def _caveats(before: Plan, after: Plan, matching: Matching, *connections: list[_Connection]) -> Iterator[str]:
    pairs, removed, added = matching
    old_count, new_count = (sum(len(run.repetitions) for run in plan.runs) for plan in (before, after))
    gone, come = (sum(train.wholly for train in trains) for trains in (removed, added))
    if gone or come:
        lost = phrase("{count:number} train removed", "{count:number} trains removed", count=gone)
        gained = phrase("{count:number} train added", "{count:number} trains added", count=come)
        yield phrase("{changes:and}", changes=[text for count, text in ((gone, lost), (come, gained)) if count])
    elif old_count != new_count:
        yield phrase(
            "the service is written as {before} trains before and {after} after", before=old_count, after=new_count
        )
    if rerouted := sum(pair.rerouted for pair in pairs):
        yield phrase("{count:number} train on another route", "{count:number} trains on another route", count=rerouted)
    old, new = ([link.weight for link, *_ in own] for own in connections)
    if len(old) != len(new):
        yield phrase(
            "{count:number} connection asked for before and {after:number} after",
            "{count:number} connections asked for before and {after:number} after",
            count=len(old),
            after=len(new),
        )
    changed = (pair for pair in pairs if pair.before[:2] != pair.after[:2])
    if any(_valuation(pair.before) != _valuation(pair.after) for pair in changed) or (
        len(old) == len(new) and sorted(old) != sorted(new)
    ):
        yield phrase("other weights or wanted times")


def _valuation(working: Working) -> tuple[object, ...]:
    shift_s = working.run.shift_s(working.repetition)
    wishes = ((stop.node, stop.wanted) for stop in working.run.stops if stop.wanted)
    return working.run.weight, *(
        (node, wish.weight, *(None if at_s is None else at_s + shift_s for at_s in (wish.arrival_s, wish.departure_s)))
        for node, wish in wishes
    )
