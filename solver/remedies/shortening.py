"""Cutting trains short: they keep to the part of their route on which they are not in the way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from solver.formats.documents import Document
from solver.formats.perimeter.parts import Part, written_part
from solver.formats.scenario.days import write_run_days
from solver.model.links import End, Link
from solver.model.runs import NO_TIME, Range, Run, departure_event
from solver.model.scenario import Scenario
from solver.remedies.omission import Omission, cancelled
from solver.text import remedies as words

Stretch = tuple[int, int]
"""The positions of a first and a last stop."""

_LEAST_SHARE = 0.5
"""Of its running time, that a train must keep."""


def cut_short(clash: Scenario, cut: Omission, fits: Callable[[Scenario], bool]) -> Omission | None:
    """Instead of these trains going, the least that they can lose at one end. `clash` has all its slots written out."""
    run = clash.runs[cut.run]
    stretch = next((one for one in _stretches(run) if fits(_shortened(clash, replace(cut, stretch=one)))), None)
    return stretch and _told(clash, replace(cut, stretch=stretch))


def likewise(scenario: Scenario, cut: Omission, opposite: Omission) -> Omission | None:
    """The trains of the other direction, cut short at the same station. None if they do not stop there."""
    assert cut.stretch is not None
    run, other = scenario.runs[cut.run], scenario.runs[opposite.run]
    first, last = cut.stretch
    stops = [k for k, stop in enumerate(other.stops[1:-1], 1) if stop.node == run.way[first or last] and stop.boarding]
    if not stops:
        return None
    return _told(scenario, replace(opposite, stretch=(0, stops[0]) if first else (stops[-1], len(other.stops) - 1)))


def share_lost(run: Run, stretch: Stretch) -> float:
    trips_s = [stop.trip.low for stop in run.stops[1:]]
    return 1 - sum(trips_s[slice(*stretch)]) / max(sum(trips_s), 1)


def is_kept(link: Link, scenario: Scenario, cut: Omission) -> bool:
    """Whether the link outlives the cut of a whole run. One that counts visits from a lost start cannot."""
    assert cut.stretch is not None
    run, (first, last) = scenario.runs[cut.run], cut.stretch
    ends = [end for end in (link.source, link.target) if end.run == run.id]
    return all(end.event in Part("", run, first, last).events and end.node not in run.way[:first] for end in ends)


def written_short(element: Document, run: Run, cut: Omission, slots: Sequence[Range], id_: str) -> Document:
    """The trains of the cut, as a run."""
    assert cut.stretch is not None
    written = written_part(element, Part(id_, run, *cut.stretch), slots)
    if not cut.takes_whole_run:
        write_run_days(written, cut.train_days(run))
    return written


def _stretches(run: Run) -> list[Stretch]:
    """Each keeps one end, and has a passenger stop at the other. The longest come first."""

    def all_stretches() -> Iterator[Stretch]:
        for k in (k for k, stop in enumerate(run.stops[1:-1], 1) if stop.boarding):
            yield from ((0, k), (k, len(run.stops) - 1))

    long_enough = (one for one in all_stretches() if share_lost(run, one) <= 1 - _LEAST_SHARE)
    return sorted(long_enough, key=lambda one: share_lost(run, one))


def _shortened(clash: Scenario, cut: Omission) -> Scenario:
    assert cut.stretch is not None
    run, (first, last) = clash.runs[cut.run], cut.stretch
    start, *between, end = run.stops[first : last + 1]
    start = replace(start, section="", trip=NO_TIME, dwell=NO_TIME, arrival=None, wanted=None)
    end = replace(end, dwell=NO_TIME, departure=None, wanted=None)
    short = replace(run, id=f"{run.id}\0", stops=(start, *between, end), train_days=cut.train_days(run))
    if not cut.takes_whole_run:
        rest = cancelled(clash, run, cut.repetitions or run.repetitions, cut.days or clash.calendar.every_day)
        return replace(rest, runs={**rest.runs, short.id: short})

    def moved(end: End) -> End:
        return replace(end, run=short.id, event=end.event - departure_event(first)) if end.run == run.id else end

    kept = (link for link in clash.links if is_kept(link, clash, cut))
    links = tuple(replace(link, source=moved(link.source), target=moved(link.target)) for link in kept)
    return replace(clash, runs={**clash.without([run.id]).runs, short.id: short}, links=links)


def _told(scenario: Scenario, cut: Omission) -> Omission:
    assert cut.stretch is not None
    run = scenario.runs[cut.run]
    origin, destination = (scenario.nodes[run.way[k]].name for k in cut.stretch)
    told = words.CUT_SHORT if cut.days is None else words.CUT_SHORT_ON_DAYS
    count = len(cut.repetitions or run.repetitions)
    text = told.filled_from(run=run.id, count=count, origin=origin, destination=destination, days=cut.days)
    return replace(cut, text=text)
