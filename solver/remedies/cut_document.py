"""Writes cuts into a scenario's document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from solver.diagnose.shrink import linked_to
from solver.engine.events import number_events
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.formats.scenario.days import stated_days, write_days
from solver.formats.scenario.symmetries import with_fitting_symmetries
from solver.model.clock import LAST_S, short_clock
from solver.model.day_rules import rule_for
from solver.model.links import Link
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.remedies.omission import Omission
from solver.remedies.shortening import is_kept, written_short
from solver.remedies.widenings import list_of
from solver.text import remedies as words

_LEEWAY_S = 600


class Edited(NamedTuple):
    document: Document
    new_slots: list[str]
    """A sentence for each run that had its times from a link which is gone."""
    short_runs: dict[str, str]
    """For each new run, the one whose trains it has taken over to cut them short."""


def cut_document(document: Document, scenario: Scenario, cuts: Sequence[Omission], times: Times) -> Edited | None:
    """None where a run would lose the link that gives it its times, and cannot be given a slot instead."""

    def stays(link: Link) -> bool:
        shortened = (cut for cut in cuts if cut.stretch and cut.takes_whole_run)
        return all(cut.link != link for cut in cuts) and all(is_kept(link, scenario, cut) for cut in shortened)

    dropped = {cut.run for cut in cuts if cut.takes_whole_run and not cut.stretch}
    rest = scenario.without(dropped)
    rest = replace(rest, links=tuple(filter(stays, rest.links)))
    gone = {(list_of(link), link.id) for link in set(scenario.links) - set(rest.links)}
    symmetries = set(rest.symmetries) - {cut.symmetry for cut in cuts}
    gone |= {("symmetries", symmetry.id) for symmetry in set(scenario.symmetries) - symmetries}
    edited = with_ids(document)
    for key in {key for key, _ in gone}:
        edited[key] = [link for link in edited[key] if (key, link["id"]) not in gone]
    runs = {run["id"]: run for run in document["runs"] if run["id"] not in dropped}
    slots, short_runs = propagated(scenario), dict[str, str]()
    for cut in (cut for cut in cuts if cut.run in runs):
        run = scenario.runs[cut.run]
        if cut.stretch:
            if slots is None:
                return None
            names = (f"{run.id} short{f' {n}' * (n > 1)}" for n in count(1))
            id_ = run.id if cut.takes_whole_run else next(name for name in names if name not in {*runs, *dropped})
            runs[id_], short_runs[id_] = written_short(runs[run.id], run, cut, slots[run.id], id_), run.id
        if not cut.takes_whole_run:
            runs[run.id] = _without_trains(runs[run.id], run, cut)
    new_slots: list[str] = []
    for run in (run for run in _adrift(rest) if run.id not in short_runs):
        former = slots[run.id][0] if slots else Range(*[times[run.id][0]] * 2) if run.id in times else None
        if run.pinned or former is None:
            return None
        slot = Range(max(former.low - _LEEWAY_S, 0), min(former.high + _LEEWAY_S, LAST_S))
        new_slots.append(words.NEW_SLOT(run=run.id, slot=slot))
        start, *others = runs[run.id]["stops"]
        runs[run.id] = runs[run.id] | {"stops": [start | {"departure": list(map(short_clock, slot))}, *others]}
    return Edited(with_fitting_symmetries(edited | {"runs": list(runs.values())}), new_slots, short_runs)


def propagated(scenario: Scenario) -> dict[str, list[Range]] | None:
    """The slot of each event of each run; None if they contradict each other."""
    events = number_events(scenario)
    slots: Slots | Contradiction = propagate(events)
    if isinstance(slots, Contradiction):
        return None
    earliest, latest = map(events.by_run, slots)
    return {run: list(map(Range, earliest[run], latest[run])) for run in earliest}


def _without_trains(element: Document, run: Run, cut: Omission) -> Document:
    if cut.repetitions:
        days = {} if cut.days is None else rule_for(cut.days, within=run.running_days).written()
        return element | {"omit": [*(element.get("omit") or ()), {"repetitions": list(cut.repetitions)} | days]}
    assert cut.days is not None
    write_days(changed := dict(element), stated_days(element, run.calendar).without(cut.days))
    return changed


def _adrift(scenario: Scenario) -> Iterator[Run]:
    """The runs that have no slot, and no links that lead to one."""
    runs = scenario.runs.values()
    moored = [run.id for run in runs if any(stop.arrival or stop.departure for stop in run.stops)]
    while linked := linked_to(scenario, moored):
        moored += linked
    known = set(moored)
    return (run for run in runs if run.id not in known)
