"""Which trains the closures catch, and on which days the same trains are caught."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from solver.engine.events import number_events
from solver.engine.projection.closures import catches
from solver.engine.propagate import Slots
from solver.model.clock import DAY_S
from solver.model.days import NO_DAYS, Days
from solver.model.network import Closure
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import TrainKey
from solver.model.works import SAME_TRAIN_S, Overrule, Possession, Treatment

_MOST_OCCASIONS = 12


class Window(NamedTuple):
    """A closure, on the clock of a train's service day."""

    closure: Closure
    start_s: int
    end_s: int


@dataclass(frozen=True, kw_only=True)
class Occasion:
    """Service days that are planned as one, so that a train has the same times on all of them."""

    days: Days
    caught: Mapping[TrainKey, tuple[str, ...]]
    """With the ids of the closures."""
    decisions: Mapping[TrainKey, Treatment]
    windows: Mapping[str, list[Window]]
    """By section."""


def find_occasions(scenario: Scenario, base: Solution, owners: Mapping[str, Possession]) -> list[Occasion]:
    caught = _caught(scenario, base)
    decided = [
        (key, overrule.treatment, _days_near(scenario, base, key, possession))
        for possession in dict.fromkeys(owners.values())
        for overrule in possession.overrules
        if (key := overruled_train(scenario, base, overrule))
    ]
    groups = scenario.calendar.groups([*caught.values(), *(days for *_, days in decided)])
    if len(groups) > _MOST_OCCASIONS:
        # Long works meet every variation of the timetable. Then only the closures and decisions tell days apart.
        closed = (days for closure in scenario.closures for _, days in _as_seen(closure.days))
        groups = scenario.calendar.groups([*closed, *(days for *_, days in decided)])
    occasions = []
    for days in groups:
        trains: dict[TrainKey, tuple[str, ...]] = {}
        for (key, closure), when in caught.items():
            if when & days:
                trains[key] = (*trains.get(key, ()), closure)
        decisions = {key: treatment for key, treatment, when in decided if when & days}
        if trains or decisions:
            occasions.append(Occasion(days=days, caught=trains, decisions=decisions, windows=_windows(scenario, days)))
    return occasions


def overruled_train(scenario: Scenario, base: Solution, overrule: Overrule) -> TrainKey | None:
    """The run's train that leaves nearest to the time."""
    if (run := scenario.runs.get(overrule.run)) is None or run.id not in base:
        return None
    apart = {n: abs(base[run.id][0] + run.shift_s(n) - overrule.departure_s) for n in run.repetitions}
    nearest = min(apart, key=apart.__getitem__, default=None)
    return None if nearest is None or apart[nearest] > SAME_TRAIN_S else (run.id, nearest)


def _caught(scenario: Scenario, base: Solution) -> dict[tuple[TrainKey, str], Days]:
    """By train and closure, the train's own days."""
    events = number_events(scenario.only(base))
    times = events.flatten(base)
    caught: dict[tuple[TrainKey, str], Days] = defaultdict(lambda: NO_DAYS)
    for index, trains in catches(
        events, Slots(times, times), lambda closure: closure.tracks < 2 or closure.slower_s > 0
    ):
        for _, _, (run, earlier, day_s), days in trains:
            own = days if not day_s else days.day_before() if day_s < 0 else days.day_after()
            caught[(events.runs[run].id, earlier + 1), scenario.closures[index].id] |= own
    return caught


def _days_near(scenario: Scenario, base: Solution, key: TrainKey, possession: Possession) -> Days:
    """The train's days on which it runs nearest to the possession: the same day, the evening before, or the next."""
    run = scenario.runs[key[0]]
    start_s, end_s = (base[run.id][event] + run.shift_s(key[1]) for event in (0, -1))
    seen = list(_as_seen(scenario.calendar.adopt(possession.days)))
    apart = [max(possession.start_s + shift_s - end_s, start_s - possession.end_s - shift_s, 0) for shift_s, _ in seen]
    days = NO_DAYS
    for apart_s, (_, own) in zip(apart, seen, strict=True):
        days |= own if apart_s == min(apart) else NO_DAYS
    return days & run.days(key[1])


def _windows(scenario: Scenario, days: Days) -> dict[str, list[Window]]:
    windows: dict[str, list[Window]] = defaultdict(list)
    for closure in scenario.closures:
        for shift_s, seen_on in _as_seen(closure.days):
            if seen_on & days:
                windows[closure.section].append(Window(closure, closure.start_s + shift_s, closure.end_s + shift_s))
    return {section: sorted(listed, key=lambda window: window.start_s) for section, listed in windows.items()}


def _as_seen(days: Days) -> Iterator[tuple[int, Days]]:
    """From its own days, the days after and the days before: by how much its times are shifted, and those days."""
    yield from ((0, days), (-DAY_S, days.day_after()), (DAY_S, days.day_before()))
