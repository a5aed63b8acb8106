"""A slot, or the maximum of a trip, dwell or link, made wider: in a scenario, in its document and in words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import short_clock, to_minutes
from solver.model.links import Link
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text import remedies as words
from solver.text.names import event_name, link_name

_SLOTS = ("departure", "arrival")
_STEPS = ("dwell", "trip")


@dataclass(frozen=True, kw_only=True)
class Widening:
    """A wider range for a link, or else for the slot, trip or dwell `key` that belongs to a run's `event`."""

    key: str
    before: Range
    after: Range
    run: str = ""
    event: int = 0
    link: Link | None = None

    @property
    def added_s(self) -> int:
        return self.after.high - self.before.high + self.before.low - self.after.low

    @property
    def stop(self) -> int:
        return stop_of_event(self.event)


def widenings_for(scenario: Scenario, times: Times) -> list[Widening]:
    """What these times, of some or all of the runs, need beyond what the scenario allows."""
    found = [each for run in scenario.runs.values() if run.id in times for each in _of_run(run, times)]
    for link in scenario.only(times).links:
        if any(not lapsed for *_, lapsed in scenario.occurrences(link)):
            source_s, target_s = (
                times[end.run][end.event] + scenario.runs[end.run].shift_s(end.repetition)
                for end in (link.source, link.target)
            )
            if target_s - source_s > link.gap.high:
                after = Range(link.gap.low, target_s - source_s)
                found.append(Widening(key="max", before=link.gap, after=after, link=link))
    return found


def _of_run(run: Run, times: Times) -> Iterator[Widening]:
    own = times[run.id]
    for event, time_s in enumerate(own):
        values = {_SLOTS[event % 2]: time_s} | ({_STEPS[event % 2]: time_s - own[event - 1]} if event else {})
        for key, value_s in values.items():
            before: Range | None = getattr(run.stops[stop_of_event(event)], key)
            if before and not before.low <= value_s <= before.high:
                after = Range(min(before.low, value_s), max(before.high, value_s))
                yield Widening(key=key, before=before, after=after, run=run.id, event=event)


def widened(scenario: Scenario, widenings: Iterable[Widening]) -> Scenario:
    runs, gaps = dict(scenario.runs), {}
    for each in widenings:
        if each.link:
            gaps[each.link] = each.after
        else:
            stops, wider = list(runs[each.run].stops), {each.key: each.after}
            stops[each.stop] = replace(stops[each.stop], **wider)  # type: ignore[arg-type]
            runs[each.run] = replace(runs[each.run], stops=tuple(stops))
    links = tuple(replace(link, gap=gaps[link]) if link in gaps else link for link in scenario.links)
    return replace(scenario, runs=runs, links=links)


def widened_document(document: Document, widenings: Iterable[Widening]) -> Document:
    """A copy in which only the ends that move are written anew."""
    edited = {key: list(value) if isinstance(value, list) else value for key, value in document.items()}
    named = with_ids(document)
    for each in widenings:
        key, id_ = (list_of(each.link), each.link.id) if each.link else ("runs", each.run)
        index = next(index for index, element in enumerate(named[key]) if element["id"] == id_)
        element = edited[key][index] = dict(edited[key][index])
        if each.link:
            element["max"] = to_minutes(each.after.high)
            continue
        stops = element["stops"] = list(element["stops"])
        stated = stops[each.stop].get(each.key) or 0
        ends = zip(stated if isinstance(stated, list) else [stated] * 2, each.before, each.after, strict=True)
        written = [text if before == after else _written(each, after) for text, before, after in ends]
        stops[each.stop] = stops[each.stop] | {each.key: written}
    return edited


def list_of(link: Link) -> str:
    return next(key for key, kind in LINK_LISTS.items() if kind is link.kind)


def _written(widening: Widening, value_s: int) -> Any:
    return short_clock(value_s) if widening.key in _SLOTS else to_minutes(value_s)


def describe(scenario: Scenario, widening: Widening) -> str:
    ranges = {"before": widening.before, "after": widening.after}
    if widening.link:
        return words.WIDER_LINK(link=link_name(scenario, widening.link), **ranges)
    run = scenario.runs[widening.run]
    if widening.key in _SLOTS:
        return words.WIDER_SLOT(event=event_name(scenario, run, widening.event), **ranges)
    origin, station = (scenario.nodes[stop.node].name for stop in run.stops[widening.stop - 1 : widening.stop + 1])
    if widening.key == "dwell":
        return words.WIDER_DWELL(run=run.id, station=station, **ranges)
    return words.WIDER_TRIP(run=run.id, origin=origin, station=station, **ranges)


def change_document(scenario: Scenario, widening: Widening) -> Document:
    """As `repair --json` lists it. `stop` counts from 1."""
    if widening.link:
        place: Document = {"kind": str(widening.link.kind), "link": widening.link.id}
    else:
        node = scenario.runs[widening.run].stops[widening.stop].node
        place = {"kind": widening.key, "run": widening.run, "stop": widening.stop + 1, "node": node}
    return place | {
        "before": [_written(widening, end) for end in widening.before],
        "after": [_written(widening, end) for end in widening.after],
        "minutes": to_minutes(widening.added_s),
        "text": describe(scenario, widening),
    }
