"""Public times: whole minutes, rounded so that nobody who trusts them misses a train."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from solver.model.clock import LAST_S
from solver.model.days import Day
from solver.model.links import LinkKind
from solver.model.runs import stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Call, Train
from solver.text.handouts import SHORT_CONNECTION
from solver.text.names import link_name


def public_trains(trains: Iterable[Train]) -> tuple[Train, ...]:
    """Departures and passing times are rounded down, and arrivals up."""
    return tuple(replace(train, calls=tuple(map(_public_call, train.calls))) for train in trains)


def _public_call(call: Call) -> Call:
    """Where a train passes, or comes and goes within one minute, the arrival is moved back to the departure."""
    latest_s = (LAST_S if call.departure_s is None else call.departure_s) // 60 * 60
    return Call(
        call.node,
        None if call.arrival_s is None else min(-(-call.arrival_s // 60) * 60, latest_s),
        None if call.departure_s is None else latest_s,
    )


def short_connections(
    scenario: Scenario, trains: Iterable[Train], day: Day | None = None, runs: Collection[str] | None = None
) -> list[str]:
    """A sentence for each connection that holds on these working times, but not on their public minutes.

    With `runs`, only for the connections to and from these.
    """
    by_key, days = {train.key: train for train in trains}, scenario.calendar.chosen(day)
    sentences: list[str] = []
    for link in scenario.links_of(LinkKind.CONNECTION):
        source, target = link.source, link.target
        if runs is not None and source.run not in runs and target.run not in runs:
            continue
        short = []
        for i, j, _ in scenario.occurrences(link):
            feeder, onward = by_key.get((source.run, i)), by_key.get((target.run, j))
            if feeder and onward and days & scenario.runs[source.run].days(i) & scenario.runs[target.run].days(j):
                arrival_s = _public_call(feeder.calls[stop_of_event(source.event)]).arrival_s or 0
                gap_s = (_public_call(onward.calls[stop_of_event(target.event)]).departure_s or 0) - arrival_s
                if gap_s < link.gap.low <= onward.time_of(target.event) - feeder.time_of(source.event):
                    short.append((arrival_s, gap_s))
        if short:
            facts = {"link": link_name(scenario, link), "least": link.gap.low, "count": len(short)}
            sentences.append(SHORT_CONNECTION(time=short[0][0], gap=min(gap_s for _, gap_s in short), **facts))
    return sentences
