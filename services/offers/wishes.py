"""The times that a request asks for, and the others that an objection proposes. No database here."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from services.offers.parts import EVENTS
from solver.formats.documents import Document
from solver.model.clock import LAST_S, parse_clock, short_clock
from solver.model.errors import BadInputError, Fault
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.message import phrase


class Proposed(NamedTuple):
    """Another time for one event of a run's first repetition. The rest of the run follows it."""

    run: str
    event: int
    time_s: int


def wanted_at(run: Run, event: int) -> int | None:
    wish = run.stops[stop_of_event(event)].wanted
    return None if wish is None else wish.arrival_s if event % 2 else wish.departure_s


def slot_at(run: Run, event: int) -> Range | None:
    stop = run.stops[stop_of_event(event)]
    return stop.arrival if event % 2 else stop.departure


def key_event(run: Run) -> int:
    """The time that matters: the first with a wish, else with a slot."""
    events = range(run.event_count)
    wished = [event for event in events if wanted_at(run, event) is not None]
    return (wished or [event for event in events if slot_at(run, event)] or [0])[0]


def requested_times(scenario: Scenario) -> Times:
    """The wanted times, and the least trips and dwells between them.

    A run without a wish aims at the middle of its first slot; one without a slot follows its link as closely as it may.
    """
    times: dict[str, list[int]] = {}
    for run in scenario.runs.values():
        event = key_event(run)
        if (wanted_s := wanted_at(run, event)) is not None:
            times[run.id] = times_through(run, event, wanted_s)
        elif slot := slot_at(run, event):
            times[run.id] = times_through(run, event, _middle_s(slot))
    for _ in range(len(scenario.runs) - len(times)):
        for link in scenario.links:
            for known, end, gap_s in (
                (link.source, link.target, link.gap.low),
                (link.target, link.source, -link.gap.low),
            ):
                if known.run in times and end.run not in times:
                    run = scenario.runs[end.run]
                    time_s = times[known.run][known.event] + scenario.runs[known.run].shift_s(known.repetition)
                    times[run.id] = times_through(run, end.event, time_s + gap_s - run.shift_s(end.repetition))
    return times


def with_wish(document: Document, run: Run) -> Document:
    """A run that has a slot but no wish, with the middle of that slot as the time that matters."""
    event = key_event(run)
    if wanted_at(run, event) is not None or (slot := slot_at(run, event)) is None:
        return document
    document = deepcopy(document)
    document["stops"][stop_of_event(event)]["wanted"] = _wish(event, _middle_s(slot))
    return document


def times_through(run: Run, anchor: int, time_s: int) -> list[int]:
    times = [time_s]
    for event in range(anchor, 0, -1):
        times.insert(0, times[0] - least_step_s(run, event))
    for event in range(anchor + 1, run.event_count):
        slot, wanted_s = slot_at(run, event), wanted_at(run, event)
        soonest_s = max(times[-1] + least_step_s(run, event), slot.low if slot else 0)
        times.append(soonest_s if wanted_s is None else wanted_s)
    return times


def least_step_s(run: Run, event: int) -> int:
    stop = run.stops[stop_of_event(event)]
    return (stop.trip if event % 2 else stop.dwell).low


def read_proposal(asked: Scenario, times: Sequence[Mapping[str, Any]]) -> list[Proposed]:
    """Each entry is `{run, node?, visit?, departure | arrival}`; without a node, the run's start or end is meant."""
    proposal: dict[str, Proposed] = {}
    for index, entry in enumerate(times):

        def fault(cause: str, index: int = index) -> BadInputError:
            return BadInputError([Fault(phrase("times, entry {number}", number=index + 1), cause, ("times", index))])

        keys = [key for key in EVENTS if entry.get(key)]
        if (run := asked.runs.get(entry.get("run", ""))) is None:
            raise fault(phrase("the request has no run “{run}”", run=f"{entry.get('run', ''):.100}"))
        if len(keys) != 1 or run.id in proposal:
            raise fault(phrase("give one departure or one arrival for each run; its other times follow"))
        key, visit = keys[0], entry.get("visit", 1)
        node = entry.get("node") or run.stops[-(key == "arrival")].node
        visits = (EVENTS[key](number) for number, stop in enumerate(run.stops) if stop.node == node)
        if not (events := [event for event in visits if 0 <= event < run.event_count][visit - 1 :]):
            raise fault(
                phrase("{run} has no such arrival at “{station}”", run=run.id, station=node[:100])
                if key == "arrival"
                else phrase("{run} has no such departure at “{station}”", run=run.id, station=node[:100])
            )
        if (time_s := parse_clock(entry[key])) is None:
            raise fault(phrase("“{text}” is not a time such as 07:36", text=f"{entry[key]:.20}"))
        own = times_through(run, events[0], time_s)
        if own[0] < 0 or own[-1] + run.shift_s(run.repeat) > LAST_S:
            raise fault(phrase("at {time}, {run} would run outside 00:00–47:59", time=short_clock(time_s), run=run.id))
        proposal[run.id] = Proposed(run.id, events[0], time_s)
    return list(proposal.values())


def aimed_at(run: Document, proposed: Proposed, requested: Sequence[int]) -> Document:
    """The run with the proposed time as its wish. Its slots grow to take that in, so the offered times still fit."""
    run, shift_s = deepcopy(run), proposed.time_s - requested[proposed.event]
    wishes = [stop.pop("wanted", None) or {} for stop in run["stops"]]
    for stop in run["stops"]:
        for key in (key for key in EVENTS if stop.get(key)):
            ends = [parse_clock(end) or 0 for end in stop[key]]
            stop[key] = [
                short_clock(max(ends[0] + min(shift_s, 0), 0)),
                short_clock(min(ends[-1] + max(shift_s, 0), LAST_S)),
            ]
    weight = next(({"weight": wish["weight"]} for wish in wishes if "weight" in wish), {})
    run["stops"][stop_of_event(proposed.event)]["wanted"] = _wish(proposed.event, proposed.time_s) | weight
    return run


def _wish(event: int, time_s: int) -> Document:
    return {"arrival" if event % 2 else "departure": short_clock(time_s)}


def _middle_s(slot: Range) -> int:
    return slot.low + (slot.high - slot.low) // 120 * 60
