"""Why does this train wait? For each piece of a timetable's excess, the train or link that holds it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, partial

import numpy as np

from solver.check.stations import Stay, stays_at
from solver.check.violation import CheckedTrains
from solver.diagnose.holders import Holder, Holders
from solver.diagnose.platforms import in_the_way
from solver.engine.events import Events, number_events
from solver.model.links import Link
from solver.model.rollout import roll_out
from solver.model.runs import Run, arrival_event, departure_event, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.text import platforms as about_platforms
from solver.text import waits as words
from solver.text.message import Message
from solver.text.names import link_name
from solver.text.phrases import place_of


class Piece(StrEnum):
    DWELL = "dwell"
    TRIP = "trip"
    TRANSFER = "transfer"
    WISH = "wish"
    PLATFORM = "platform"
    """A wanted platform is missed. That takes no time."""


@dataclass(frozen=True, kw_only=True)
class Wait:
    piece: Piece
    run: str
    node: str
    link: str | None
    feeder: str | None = None
    """For a transfer: the connection, and the run that it comes from."""
    duration_s: int
    count: int
    """The trains or transfers that it adds to."""
    excess: float
    """In the objective's minutes. Over all waits it sums to the timetable's excess."""
    time_s: int
    """When it ends, for the train that `text` speaks of."""
    holder: Holder | None
    """None where nothing stands in the way: a longer search, or one that need not stay close, may remove it."""
    text: Message


def explain_waits(scenario: Scenario, times: Times) -> list[Wait]:
    """The costliest first. Runs without times are left out."""
    return list(costliest_waits(scenario, times))


def costliest_waits(scenario: Scenario, times: Times) -> Iterator[Wait]:
    """The same, each explained only when it is asked for."""
    events = number_events(scenario.only(times))
    for _, explain in sorted(_Excess(events, Solution.of(times)).waits(), key=lambda wait: -wait[0]):
        yield explain()


_Unexplained = tuple[float, Callable[[], Wait]]
"""A wait's excess, and how to explain it."""


class _Excess:
    def __init__(self, events: Events, solution: Solution) -> None:
        times = events.flatten(solution)
        self.events, self.scenario, self.times, self.solution = events, events.scenario, times.tolist(), solution
        self._over_s = (np.diff(times, prepend=0) - events.step_low).tolist()
        self.holders = Holders(events, times, solution.platforms)

    @cached_property
    def _stays(self) -> dict[str, list[Stay]]:
        trains = {train.key: train for train in roll_out(self.scenario, self.solution)}
        return stays_at(
            CheckedTrains(self.scenario, trains), {n.id for n in self.scenario.nodes.values() if n.platforms}
        )

    def waits(self) -> Iterator[_Unexplained]:
        for run, first in zip(self.events.runs, self.events.first.tolist(), strict=False):
            yield from self._of_steps(run, first)
            yield from self._of_wishes(run, first)
            for wait in self._of_platforms(run):
                yield wait.excess, partial(replace, wait)
        for arc in self.events.arcs:
            if arc.link.weight and (over_s := self.times[arc.head] - self.times[arc.tail] - arc.low) > 0:
                explain = partial(self._of_transfer, arc.link, arc.tail, arc.head, over_s, arc.occurrences)
                yield arc.link.weight * arc.occurrences * over_s / 60, explain

    def _of_steps(self, run: Run, first: int) -> Iterator[_Unexplained]:
        for event in range(first + 1, first + run.event_count):
            if (over_s := self._over_s[event]) > 0 and run.weight:
                holder = partial(self.holders.first_of, range(event, first + run.event_count), is_late=True)
                piece, loss = (Piece.TRIP, words.TRIP) if event % 2 else (Piece.DWELL, words.DWELL)
                excess = run.weight * len(run.repetitions) * over_s / 60
                yield excess, partial(self._wait, piece, event, over_s, excess, holder, loss)

    def _of_wishes(self, run: Run, first: int) -> Iterator[_Unexplained]:
        wished = ((k, stop.wanted) for k, stop in enumerate(run.stops) if stop.wanted)
        for own, wish in ((own, wish) for k, wish in wished for own in (arrival_event(k), departure_event(k))):
            event = first + own
            wanted_s = wish.arrival_s if own % 2 else wish.departure_s
            if not (wish.weight and 0 <= own < run.event_count) or wanted_s is None:
                continue
            if off_s := self.times[event] - wanted_s:
                holder = partial(self._holder_around, event, is_late=off_s > 0)
                late = words.LATE_ARRIVAL if event % 2 else words.LATE_DEPARTURE
                early = words.EARLY_ARRIVAL if event % 2 else words.EARLY_DEPARTURE
                excess, loss = wish.weight * len(run.repetitions) * abs(off_s) / 60, late if off_s > 0 else early
                yield excess, partial(self._wait, Piece.WISH, event, abs(off_s), excess, holder, loss)

    def _of_platforms(self, run: Run) -> Iterator[Wait]:
        for k, stop in enumerate(run.stops):
            if not (stop.wanted and stop.wanted.weight and (wanted := stop.wanted.platform)):
                continue
            taken = {n: self.solution.platforms.get((run.id, n), ()) for n in run.repetitions}
            if missing := [n for n, platforms in taken.items() if platforms[k : k + 1] != (wanted,)]:
                text, holder = self._why_not_on(wanted, run, missing[0], k)
                yield Wait(
                    piece=Piece.PLATFORM,
                    run=run.id,
                    node=stop.node,
                    link=None,
                    duration_s=0,
                    count=len(missing),
                    excess=stop.wanted.weight * len(missing),
                    time_s=self.solution[run.id][max(arrival_event(k), 0)] + run.shift_s(missing[0]),
                    holder=holder,
                    text=text,
                )

    def _why_not_on(self, platform: str, run: Run, repetition: int, k: int) -> tuple[Message, Holder | None]:
        node, train = self.scenario.nodes[run.stops[k].node], (run.id, repetition)
        if unfit := about_platforms.unfit_platforms(node, run, k, [platform]):
            text = about_platforms.WISH_UNFIT(train=run.id, station=node.name, unfit=unfit)
            return text, Holder(text)
        facts = {"train": self.holders.name(train), "platform": platform, "station": node.name}
        stays = self._stays[node.id]
        own = (stay for stay in stays if (train, k) in zip(stay.trains, stay.stops, strict=True))
        if other := next((other for stay in own for other in in_the_way(node, stays, stay, platform)), None):
            text = about_platforms.WISH_TAKEN(other=self.holders.name(other.trains[0]), **facts)
            return text, Holder(text, other.trains[0], repetition=repetition)
        return about_platforms.WISH_MISSED(**facts), None

    def _of_transfer(self, link: Link, tail: int, head: int, over_s: int, count: int) -> Wait:
        """The train that goes on cannot leave sooner, and the feeder cannot come later. Trains explain that best."""
        onward = self._holder_around(head, is_late=True)
        feeder = self._holder_around(tail, is_late=False)
        is_feeder = feeder is not None and (onward is None or (bool(feeder.train) and not onward.train))
        holder = feeder if is_feeder else onward
        loss, end = (words.EARLY_FEEDER, link.source) if is_feeder else (words.LATE_ONWARD_TRAIN, link.target)
        facts = {"link": link_name(self.scenario, link), "lost": over_s}
        return Wait(
            piece=Piece.TRANSFER,
            run=link.target.run,
            node=link.target.node,
            link=link.id,
            feeder=link.source.run,
            duration_s=over_s,
            count=count,
            excess=link.weight * count * over_s / 60,
            time_s=self.times[head] + self.scenario.runs[link.target.run].shift_s(link.target.repetition),
            holder=holder,
            text=loss.because(holder.text, train=end.run, **facts) if holder else words.TRANSFER_WITHOUT_CAUSE(**facts),
        )

    def _wait(
        self,
        piece: Piece,
        event: int,
        over_s: int,
        excess: float,
        find_holder: Callable[[], Holder | None],
        loss: words.TimeLoss,
    ) -> Wait:
        holder = find_holder()
        run, own = self.events.locate(event)
        repetition = (holder and holder.repetition) or run.repetitions[0]
        subject = self.holders.name((run.id, repetition)) if holder and holder.train else run.id
        origin, station = (place_of(self.scenario, run, e) for e in (max(own - 1, 0), own))
        cause = holder.text if holder else words.NO_CAUSE()
        return Wait(
            piece=piece,
            run=run.id,
            node=run.stops[stop_of_event(own)].node,
            link=None,
            duration_s=over_s,
            count=len(run.repetitions),
            excess=excess,
            time_s=self.times[event] + run.shift_s(repetition),
            holder=holder,
            text=loss.because(cause, train=subject, lost=over_s, origin=origin, station=station),
        )

    def _holder_around(self, event: int, *, is_late: bool) -> Holder | None:
        """Of the event itself, or else of the nearest one of its run."""
        run = self.events.run_of[event]
        own = range(self.events.first[run], self.events.first[run + 1])
        return self.holders.first_of(sorted(own, key=lambda other: abs(other - event)), is_late=is_late)
