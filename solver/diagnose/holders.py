"""What keeps each event of a timetable from being earlier, or later."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import starmap
from typing import NamedTuple

import numpy as np

from solver.diagnose.occasions import occasions
from solver.engine.columns import Ints, each_row, select
from solver.engine.events import Events
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import MIDNIGHT, EitherOr, Precedences, Table, UnknownTableError
from solver.engine.propagate import Slots
from solver.engine.states import platforms_by_visit
from solver.model.links import Link
from solver.model.rules import Rule
from solver.model.runs import stop_of_event
from solver.model.timetable import Platforms, TrainKey
from solver.text.message import Message
from solver.text.names import link_name
from solver.text.phrases import place_of
from solver.text.rules import wording
from solver.text.rules.links import SymmetryWording
from solver.text.rules.stations import StationTracksWording
from solver.text.train_names import IN_SENTENCE
from solver.text.waits import KEEPS_SLOT, KEEPS_WANTED_TIME, SHORTENS_LINK


class Holder(NamedTuple):
    """What keeps an event where it is. With neither train nor link, it is a closure, a slot or a wanted time."""

    text: Message
    train: TrainKey | None = None
    link: str | None = None
    repetition: int | None = None
    """The first train of the event's own run that is held so; its others keep the same times."""


class _Precedence(NamedTuple):
    """One that the times only just keep. It holds `behind` from being earlier, and `ahead` from being later."""

    ahead: int
    behind: int
    shift_s: int
    """How much more the train behind is shifted from its first repetition than the train ahead."""
    origin: int
    repetition: int | None = None
    """With `platform`, that of the train behind, where the rule is about just that one."""
    platform: int = 0


class Holders:
    def __init__(self, events: Events, times: Ints, platforms: Mapping[TrainKey, Platforms]) -> None:
        self.events, self.scenario, self.times = events, events.scenario, times.tolist()
        self.by_run = events.by_run(times)
        self._precedences: dict[tuple[int, bool], list[_Precedence]] = defaultdict(list)
        self._worded: dict[tuple[int, bool], Holder | None] = {}
        self._times = times
        # Slots of a second either way give rows for just the rules that the times come close to.
        problem = in_seconds(events, Slots(times - 1, times + 1), without_loop)
        self._mirrored = {is_late: _mirrored(problem.mirrors, times, is_late=is_late) for is_late in (True, False)}
        tables = (table for table in problem.tables if table is not problem.platform_pairs)
        tight = [one for table in tables for one in self._tight(table)]
        tight += self._tight_at_platforms(problem, platforms_by_visit(events, problem.visits, platforms))
        for one in tight:
            self._precedences[one.behind, True].append(one)
            self._precedences[one.ahead, False].append(one)

    def of(self, event: int, *, is_late: bool) -> Holder | None:
        """The rule that keeps it from being earlier, or later. It is put in words only now, since that takes long."""
        if (key := (event, is_late)) in self._precedences:
            found = filter(None, (self._holder(one, is_late=is_late) for one in self._precedences.pop(key)))
            # Another train explains a wait best, and a link next best.
            self._worded[key] = min(found, key=lambda one: (one.train is None, one.link is None), default=None)
        return self._worded.get(key)

    def first_of(self, events: Iterable[int], *, is_late: bool) -> Holder | None:
        """What holds the first of these events that cannot be earlier, or later. Symmetry comes last of all."""
        events = list(events)
        if found := next(filter(None, (self.of(event, is_late=is_late) for event in events)), None):
            return found
        for event in events:
            run, own = self.events.locate(event)
            place, wish = place_of(self.scenario, run, own), run.stops[stop_of_event(own)].wanted
            if self.times[event] == (self.events.slot_low if is_late else self.events.slot_high)[event]:
                return Holder(KEEPS_SLOT(place=place))
            wanted_s = wish and (wish.arrival_s if own % 2 else wish.departure_s)
            if wanted_s is not None and (self.times[event] <= wanted_s if is_late else self.times[event] >= wanted_s):
                return Holder(KEEPS_WANTED_TIME(place=place))
        for link, tail, head in ((arc.link, arc.tail, arc.head) for arc in self.events.arcs if arc.link.weight):
            if (tail if is_late else head) in events:
                return Holder(SHORTENS_LINK(place=link_name(self.scenario, link)), link=link.id)
        for mirror in (self._mirrored[is_late][event] for event in events if event in self._mirrored[is_late]):
            told = SymmetryWording.not_earlier if is_late else SymmetryWording.not_later
            return Holder(told.filled_from(other=self.events.locate(mirror)[0].id))
        return None

    def name(self, train: TrainKey) -> str:
        run = self.scenario.runs[train[0]]
        # An imported run's id would fill half the sentence, and a number needs only the line.
        line = None if run.number(train[1]) is None else run.line
        return IN_SENTENCE.of(run, train[1], self.by_run[run.id][0] + run.shift_s(train[1]), line=line)

    def _tight(self, table: Table) -> Iterator[_Precedence]:
        if isinstance(table, Alternatives):
            table = table.take(table.loosest(self._times))  # No way holds a train while another has slack.
        for asked, margins in precedences_with_margins(table):
            tail, head, gap, row = select(asked, asked.slack(self._times) == 0)
            yield from starmap(_Precedence, each_row((tail, head, margins[row] - gap, table.origin[row])))

    def _tight_at_platforms(self, problem: Problem, platforms: Ints) -> Iterator[_Precedence]:
        """These rows are about two trains, and not about their runs."""
        table = problem.platform_pairs.keep(problem.platform_pairs.apply_to(platforms))
        for (asked, margins), visit in zip(precedences_with_margins(table), (table.b, table.a), strict=True):
            tail, head, gap, row = select(asked, asked.slack(self._times) == 0)
            of_train = problem.visits.repetition[visit[row]], platforms[visit[row]]
            yield from starmap(_Precedence, each_row((tail, head, margins[row] - gap, table.origin[row], *of_train)))

    def _holder(self, precedence: _Precedence, *, is_late: bool) -> Holder | None:
        ahead, behind, shift_s, number, repetition, platform = precedence
        origin = self.events.origin(number)
        words = wording(self.scenario, origin)
        told = words.not_earlier if is_late else words.not_later
        if isinstance(origin.element, Link) or MIDNIGHT in (ahead, behind) or origin.rule is Rule.SLOW_ORDER:
            link = origin.element.id if isinstance(origin.element, Link) else None
            return Holder(told.filled_from(place=words.place), link=link)
        first, second = self.events.locate(ahead)[0], self.events.locate(behind)[0]
        met = next((one for one in occasions(first, second, shift_s) if repetition in (None, one.b)), None)
        if met is None:
            return None
        other, own = ((first.id, met.a), met.b) if is_late else ((second.id, met.b), met.a)
        if is_late and repetition and isinstance(words, StationTracksWording):
            stop = stop_of_event(self.events.locate(behind)[1])
            return Holder(words.awaits_platform(self.name(other), platform, second, stop), other, repetition=own)
        return Holder(told.filled_from(place=words.place, other=self.name(other)), other, repetition=own)


def _mirrored(table: Mirrors, times: Ints, *, is_late: bool) -> dict[int, int]:
    """The events that a symmetry keeps from being earlier, or later, each with the event that it mirrors."""
    is_tight = table.above_low(times, times) == (0 if is_late else table.high - table.low)
    pairs = list(each_row((table.one[is_tight], table.other[is_tight])))
    return {event: mirror for pair in pairs for event, mirror in (pair, pair[::-1])}


def precedences_with_margins(table: Table) -> list[tuple[Precedences, Ints]]:
    """All that a table could demand, and for each of its rows the margin between two trains."""
    match table:
        case Links():
            return [(table.precedences(), np.zeros(len(table), np.int64))]
        case EitherOr():
            return [(table.precedences(first=first), table.margins(first=first)) for first in (True, False)]
        case Alternatives():
            return [(table.precedences(), table.margin)]
        case Stays():
            return [(table.all_precedences(), table.clearance)]
        case PlatformPairs():
            return [(table.precedences(first=True), table.a_margin), (table.precedences(first=False), table.b_margin)]
        case Wishes() | Visits() | Mirrors():
            return []
    raise UnknownTableError(table, "the explanation of waits")
