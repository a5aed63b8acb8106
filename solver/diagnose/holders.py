"""What keeps each event of a timetable from being earlier, or later."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from solver.diagnose.occasions import occasions
from solver.engine.columns import Ints, each_row
from solver.engine.events import Events
from solver.engine.projection.encounters import precedences, without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.propagate import Slots
from solver.model.rollout import train_of
from solver.model.scenario import stop_of_event
from solver.model.timetable import TrainKey
from solver.text.names import link_name, section_name, train_name
from solver.text.phrases import place_of


class Holder(NamedTuple):
    """What keeps an event where it is. With neither train nor link, it is a closure, a slot or a wanted time."""

    text: str
    train: TrainKey | None = None
    link: str | None = None
    repetition: int | None = None
    """The first train of the event's own run that is held so; its others keep the same times."""


_Hold = tuple[dict[int, Holder], int, Holder]


class Holders:
    def __init__(self, events: Events, times: Ints) -> None:
        self.events, self.scenario, self.times = events, events.scenario, times.tolist()
        self.by_run = events.by_run(times)
        self.not_earlier: dict[int, Holder] = {}
        self.not_later: dict[int, Holder] = {}
        # A second either way brings out whatever the times only just keep.
        self.problem = in_seconds(events, Slots(times - 1, times + 1), without_loop)
        for find in (self._trains, self._tracks, self._links, self._closures):
            for holders, event, holder in find():
                holders.setdefault(event, holder)

    def first_of(self, events: Iterable[int], *, is_late: bool) -> Holder | None:
        """The first of these events that cannot be earlier, or later. A run's own slots and wishes come last."""
        events, holders = list(events), self.not_earlier if is_late else self.not_later
        if found := next((holders[event] for event in events if event in holders), None):
            return found
        for event in events:
            run, own = self.events.locate(event)
            place, wish = place_of(self.scenario, run, own), run.stops[stop_of_event(own)].wanted
            if self.times[event] == (self.events.slot_low if is_late else self.events.slot_high)[event]:
                return Holder(f"to keep its slot at {place}")
            wanted_s = wish and (wish.arrival_s if own % 2 else wish.departure_s)
            if wanted_s is not None and (self.times[event] <= wanted_s if is_late else self.times[event] >= wanted_s):
                return Holder(f"for its wanted time at {place}")
        for link, tail, head in ((arc.link, arc.tail, arc.head) for arc in self.events.arcs if arc.link.weight):
            if (tail if is_late else head) in events:
                return Holder(f"to shorten {link_name(self.scenario, link)}", link=link.id)
        return None

    def name(self, train: TrainKey) -> str:
        run = self.scenario.runs[train[0]]
        if run.line and (number := run.number(train[1])) is not None:
            return f"{run.line} no. {number}"  # An imported run's id would fill half the sentence.
        return train_name(run, train_of(run, train[1], self.by_run[run.id]))

    def _pair(self, ahead: int, behind: int, shift_s: int, as_behind: str, as_ahead: str) -> Iterator[_Hold]:
        """Two events that are as close as they may be; the train behind runs `shift_s` later than its run."""
        first, second = self.events.locate(ahead)[0], self.events.locate(behind)[0]
        for met in occasions(first, second, shift_s)[:1]:
            a, b = (first.id, met.a), (second.id, met.b)
            yield self.not_earlier, behind, Holder(as_behind.replace("{train}", self.name(a), 1), a, repetition=met.b)
            yield self.not_later, ahead, Holder(as_ahead.replace("{train}", self.name(b)), b, repetition=met.a)

    def _trains(self) -> Iterator[_Hold]:
        encounters = self.problem.encounters
        for a_first in (True, False):
            for tail, head, gap, row in each_row(precedences(encounters, a_first=a_first)):
                if self.times[head] - self.times[tail] == gap:
                    run, own = self.events.locate(head)
                    section = section_name(self.scenario, run.stops[own // 2 + 1].section)
                    texts = f"to follow {{train}} on {section}", f"to stay ahead of {{train}} on {section}"
                    if encounters.opposing[row]:
                        texts = f"for {{train}} to clear {section}", f"to clear {section} for {{train}}"
                    yield from self._pair(tail, head, int(encounters.shift[row]) * (1 if a_first else -1), *texts)

    def _tracks(self) -> Iterator[_Hold]:
        for _, crowd in groupby(each_row(self.problem.crowds), key=lambda stay: stay[-1]):
            stays = list(crowd)
            for begin, begin_shift, *_ in stays:
                for _, _, end, end_shift, *_ in stays:
                    if self.times[begin] + begin_shift == self.times[end] + end_shift:
                        run, own = self.events.locate(begin)
                        node = self.scenario.nodes[run.stops[stop_of_event(own)].node]
                        texts = (
                            f"for {{train}} to free a track at {node.name}",
                            f"to free a track at {node.name} for {{train}}",
                        )
                        yield from self._pair(end, begin, begin_shift - end_shift + node.clearance_s, *texts)

    def _links(self) -> Iterator[_Hold]:
        for tail, head, low, high, link, _ in self.events.arcs:
            holder = Holder(f"to keep {link_name(self.scenario, link)}", link=link.id)
            if self.times[head] - self.times[tail] == low:
                yield from ((self.not_earlier, head, holder), (self.not_later, tail, holder))
            if self.times[head] - self.times[tail] == high:
                yield from ((self.not_earlier, tail, holder), (self.not_later, head, holder))

    def _closures(self) -> Iterator[_Hold]:
        for leg, start, end in each_row(self.problem.blocks):
            run, own = self.events.locate(leg)
            section = section_name(self.scenario, run.stops[own // 2 + 1].section)
            if self.times[leg] == end:
                yield self.not_earlier, leg, Holder(f"for {section} to open again")
            if self.times[leg + 1] == start:
                yield self.not_later, leg + 1, Holder(f"to clear {section} before it closes")
