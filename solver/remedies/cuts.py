"""Ways to end one clash by asking for less: a connection or symmetry given up, trains cancelled, a run dropped."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.check import check
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.fitting import try_fitting
from solver.diagnose.shrink import Clash, linked_to, needed_among
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.propagate import Contradiction, propagate
from solver.formats.documents import Document
from solver.formats.scenario import with_ids
from solver.formats.scenario.days import stated_days, write_days
from solver.model.clock import LAST_S, short_clock
from solver.model.day_rules import rule_for
from solver.model.days import Days, union
from solver.model.rollout import roll_out, train_of
from solver.model.scenario import Link, LinkKind, Range, Run, Scenario, Symmetry
from solver.model.timetable import Times
from solver.remedies.widenings import list_of
from solver.text import remedies as words
from solver.text.names import link_name, symmetry_name, train_name

_SHARE_OF_ONE_TRIAL = 0.2
_LEEWAY_S = 600


@dataclass(frozen=True, kw_only=True)
class Omission:
    """A link or symmetry that goes; or else a run, or just its `repetitions` if there are any, on `days`."""

    text: str
    link: Link | None = None
    symmetry: Symmetry | None = None
    run: str = ""
    repetitions: tuple[int, ...] = ()
    days: Days | None = None
    """None stands for all on which the trains run."""

    @property
    def bears_on(self) -> str:
        return self.link.target.run if self.link else self.symmetry.other if self.symmetry else self.run


class Edited(NamedTuple):
    document: Document
    new_slots: list[str]
    """A sentence for each run that had its times from a link which is gone."""


def give_up_connection(clash: Scenario, monitor: Monitor) -> Omission | None:
    def held(link: Link) -> int:
        return sum(not lapsed for *_, lapsed in clash.occurrences(link))

    for link in sorted(clash.links_of(LinkKind.CONNECTION), key=lambda link: link.weight * held(link)):
        if _fits(replace(clash, links=tuple(other for other in clash.links if other != link)), monitor):
            return Omission(text=words.GIVE_UP(link=link_name(clash, link)), link=link)
    return None


def give_up_symmetry(clash: Scenario, monitor: Monitor) -> Omission | None:
    for symmetry in sorted(clash.symmetries, key=lambda symmetry: len(clash.runs[symmetry.one].repetitions)):
        if _fits(replace(clash, symmetries=tuple(other for other in clash.symmetries if other != symmetry)), monitor):
            return Omission(text=words.GIVE_UP(link=symmetry_name(symmetry)), symmetry=symmetry)
    return None


def cancel_trains(clash: Scenario, monitor: Monitor) -> Omission | None:
    """The fewest trains of one run, and no more than half of them; on the clash's days only, if that is enough."""
    runs = [run for run in clash.runs.values() if not run.pinned and len(run.repetitions) > 1]
    if not runs or not (conflict := conflict_of(clash, Clash(tuple(clash.runs), True), monitor)).near_miss:
        return None
    violations = check(clash, roll_out(clash, conflict.near_miss)).violations
    in_the_way = {train for violation in violations for train in violation.trains}
    choices = [(run, trains) for run in runs if (trains := _trains_to_cancel(clash, run, in_the_way, monitor))]
    if not choices:
        return None
    run, trains = min(choices, key=lambda choice: (len(choice[1]), choice[0].weight))
    days = _days_to_cancel(clash, run, trains, monitor)
    names = [train_name(run, train_of(run, n, conflict.near_miss[run.id])) for n in trains]
    text = words.CANCEL(trains=names) if days is None else words.CANCEL_ON_DAYS(trains=names, days=days)
    return Omission(text=text, run=run.id, repetitions=tuple(trains), days=days)


def _trains_to_cancel(
    clash: Scenario, run: Run, in_the_way: Collection[tuple[str, int]], monitor: Monitor
) -> list[int]:
    def suffice(trains: Sequence[int]) -> bool:
        return _fits(_cancelled(clash, run, trains, clash.calendar.every_day), monitor)

    trains = [n for n in run.repetitions if (run.id, n) in in_the_way][: len(run.repetitions) // 2]
    return sorted(needed_among(trains, suffice)) if trains and suffice(trains) else []


def _days_to_cancel(clash: Scenario, run: Run, trains: Sequence[int], monitor: Monitor) -> Days | None:
    """The days on which these trains must go. None stands for all on which they run."""
    if not differs_by_day(clash):
        return None

    def suffice(days: Sequence[Days]) -> bool:
        return _fits(_cancelled(clash, run, trains, union(days)), monitor)

    own = union(map(run.days, trains))
    needed = union(needed_among([alike for alike in clash.alike_days() if alike & own], suffice))
    return None if needed == own else needed


def differs_by_day(scenario: Scenario) -> bool:
    days = {days for run in scenario.runs.values() for days in run.train_days if days}
    return len(days) > 1 or any(not closure.days.is_every_day for closure in scenario.closures)


def drop_run(
    clash: Scenario, earlier: Collection[str], spare: Collection[str], monitor: Monitor | None
) -> Omission | None:
    """The run with the fewest trains; of equals a newcomer, or else the one listed last.

    With a `monitor` to try it in, the run goes only on the days on which it is in the way.
    """
    runs = [run for run in reversed(list(clash.runs.values())) if not run.pinned and run.id not in spare]
    if not runs:
        return None
    run = min(runs, key=lambda run: (len(run.repetitions), run.id in earlier, run.weight))
    return dropping(run, _days_to_cancel(clash, run, run.repetitions, monitor) if monitor else None)


def dropping(run: Run, days: Days | None = None) -> Omission:
    if days is not None:
        return Omission(text=words.DROP_ON_DAYS(run=run.id, days=days), run=run.id, days=days)
    return Omission(text=words.DROP(run=run.id, count=len(run.repetitions)), run=run.id)


def _fits(scenario: Scenario, monitor: Monitor) -> bool:
    monitor.leave_if_over()
    return try_fitting(scenario, monitor.share(_SHARE_OF_ONE_TRIAL)).times is not None


def _cancelled(scenario: Scenario, run: Run, trains: Collection[int], days: Days) -> Scenario:
    train_days = tuple(own.without(days) if n in trains else own for n, own in enumerate(run.train_days, 1))
    return replace(scenario, runs={**scenario.runs, run.id: replace(run, train_days=train_days)})


def cut_document(document: Document, scenario: Scenario, cuts: Sequence[Omission], times: Times) -> Edited | None:
    """None where a run would lose the link that gives it its times, and cannot be given a slot instead."""
    dropped = {cut.run for cut in cuts if cut.run and not cut.repetitions and cut.days is None}
    rest = scenario.only(set(scenario.runs) - dropped)
    rest = replace(rest, links=tuple(link for link in rest.links if not any(cut.link == link for cut in cuts)))
    gone = {(list_of(link), link.id) for link in set(scenario.links) - set(rest.links)}
    symmetries = set(rest.symmetries) - {cut.symmetry for cut in cuts}
    gone |= {("symmetries", symmetry.id) for symmetry in set(scenario.symmetries) - symmetries}
    edited = with_ids(document)
    for key in {key for key, _ in gone}:
        edited[key] = [link for link in edited[key] if (key, link["id"]) not in gone]
    runs = {run["id"]: run for run in document["runs"] if run["id"] not in dropped}
    for cut in cuts:
        if cut.repetitions and cut.run in runs:
            days = {} if cut.days is None else rule_for(cut.days, within=scenario.runs[cut.run].running_days).written()
            omit = [*(runs[cut.run].get("omit") or ()), {"repetitions": list(cut.repetitions)} | days]
            runs[cut.run] = runs[cut.run] | {"omit": omit}
        elif cut.run in runs and cut.days is not None:
            runs[cut.run] = dict(runs[cut.run])
            write_days(runs[cut.run], stated_days(runs[cut.run], scenario.calendar).without(cut.days))
    new_slots: list[str] = []
    for run in _adrift(rest):
        if run.pinned or (former := _former_slot(scenario, run, times)) is None:
            return None
        slot = Range(max(former.low - _LEEWAY_S, 0), min(former.high + _LEEWAY_S, LAST_S))
        new_slots.append(words.NEW_SLOT(run=run.id, slot=slot))
        start, *others = runs[run.id]["stops"]
        runs[run.id] = runs[run.id] | {"stops": [start | {"departure": list(map(short_clock, slot))}, *others]}
    return Edited(edited | {"runs": list(runs.values())}, new_slots)


def _adrift(scenario: Scenario) -> Iterator[Run]:
    """The runs that have no slot, and no links that lead to one."""
    runs = scenario.runs.values()
    moored = [run.id for run in runs if any(stop.arrival or stop.departure for stop in run.stops)]
    while linked := linked_to(scenario, moored):
        moored += linked
    known = set(moored)
    return (run for run in runs if run.id not in known)


def _former_slot(scenario: Scenario, run: Run, times: Times) -> Range | None:
    events = number_events(scenario)
    if not isinstance(slots := propagate(events), Contradiction):
        return Range(*(int(end[events.first[events.run_index[run.id]]]) for end in slots))
    return Range(times[run.id][0], times[run.id][0]) if run.id in times else None
