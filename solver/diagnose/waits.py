"""Why does this train wait? For each piece of a timetable's excess, the train or link that holds it."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from solver.diagnose.holders import Holder, Holders
from solver.engine.columns import Ints
from solver.engine.events import Events, number_events
from solver.model.scenario import Link, Run, Scenario, stop_of_event
from solver.model.timetable import Times
from solver.text import waits as words
from solver.text.message import Message
from solver.text.names import link_name
from solver.text.phrases import place_of


class Piece(StrEnum):
    DWELL = "dwell"
    TRIP = "trip"
    TRANSFER = "transfer"
    WISH = "wish"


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
    events = number_events(scenario.only(times))
    return sorted(_Excess(events, events.flatten(times)).waits(), key=lambda wait: -wait.excess)


class _Excess:
    def __init__(self, events: Events, times: Ints) -> None:
        self.events, self.scenario, self.times = events, events.scenario, times.tolist()
        self.holders = Holders(events, times)

    def waits(self) -> Iterator[Wait]:
        for run, first in zip(self.events.runs, self.events.first.tolist(), strict=False):
            yield from self._of_steps(run, first)
            yield from self._of_wishes(run, first)
        for arc in self.events.arcs:
            if arc.link.weight and (over_s := self.times[arc.head] - self.times[arc.tail] - arc.low) > 0:
                yield self._of_transfer(arc.link, arc.tail, arc.head, over_s, arc.occurrences)

    def _of_steps(self, run: Run, first: int) -> Iterator[Wait]:
        for event in range(first + 1, first + run.event_count):
            over_s = self.times[event] - self.times[event - 1] - int(self.events.step_low[event])
            if over_s > 0 and run.weight:
                holder = self.holders.first_of(range(event, first + run.event_count), is_late=True)
                piece, loss = (Piece.TRIP, words.TRIP) if event % 2 else (Piece.DWELL, words.DWELL)
                yield self._wait(piece, event, over_s, run.weight, holder, loss)

    def _of_wishes(self, run: Run, first: int) -> Iterator[Wait]:
        for event in range(first, first + run.event_count):
            wish = run.stops[stop_of_event(event - first)].wanted
            wanted_s = wish and (wish.arrival_s if event % 2 else wish.departure_s)
            if wish and wish.weight and wanted_s is not None and (off_s := self.times[event] - wanted_s):
                holder = self.holders.first_of(self._outward(event), is_late=off_s > 0)
                late = words.LATE_ARRIVAL if event % 2 else words.LATE_DEPARTURE
                early = words.EARLY_ARRIVAL if event % 2 else words.EARLY_DEPARTURE
                yield self._wait(Piece.WISH, event, abs(off_s), wish.weight, holder, late if off_s > 0 else early)

    def _of_transfer(self, link: Link, tail: int, head: int, over_s: int, count: int) -> Wait:
        """The train that goes on cannot leave sooner, and the feeder cannot come later. Trains explain that best."""
        onward = self.holders.first_of(self._outward(head), is_late=True)
        feeder = self.holders.first_of(self._outward(tail), is_late=False)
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
        self, piece: Piece, event: int, over_s: int, weight: float, holder: Holder | None, loss: words.TimeLoss
    ) -> Wait:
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
            excess=weight * len(run.repetitions) * over_s / 60,
            time_s=self.times[event] + run.shift_s(repetition),
            holder=holder,
            text=loss.because(cause, train=subject, lost=over_s, origin=origin, station=station),
        )

    def _outward(self, event: int) -> list[int]:
        run = self.events.run_of[event]
        return sorted(range(self.events.first[run], self.events.first[run + 1]), key=lambda other: abs(other - event))
