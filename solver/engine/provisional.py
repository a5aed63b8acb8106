"""Times for a scenario without solving it: as near to the last timetable as each run's own slots and ranges allow.

These provisional times take no notice of other trains, so they may clash. A planner sees and moves them between solves.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from solver.check import Rule, Violation, check
from solver.check.violation import nearest_to_draw
from solver.engine.carried_times import carried_over
from solver.engine.events import number_events
from solver.engine.platforms import Effort, earlier_platforms, has_platforms, with_platforms
from solver.engine.propagate import Slots, propagate
from solver.model.clock import DAY_S, LAST_S
from solver.model.links import LinkKind, Symmetry, is_tie
from solver.model.rollout import roll_out, train_of
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Platforms, Times, Train, TrainKey
from solver.schema.network import CLOSURE, NODE, SECTION
from solver.schema.runs import RUN


@dataclass(frozen=True)
class ProvisionalTimetable:
    scenario: Scenario
    times: Solution | Times
    unchecked: frozenset[str] = frozenset()
    """The runs that may clash. All others stand as a solve left them."""

    @cached_property
    def slots(self) -> dict[str, list[Range]]:
        return slots_by_run(self.scenario)

    def clashes(self) -> list[Violation]:
        around = _neighbourhood(self.scenario, self.unchecked)
        return _clashes_among(around, roll_out(around, self.times))

    def clashes_if_moved(self, run_id: str, repetition: int | None, by_s: int, window: Range) -> list[Violation]:
        """Those of a run, or of one of its trains, with the trains in `window`. Its slots would move along."""
        around, trains, moved = _neighbourhood(self.scenario, [run_id]), [], set()
        platforms = self._platforms_if_moved(around, run_id, by_s)
        for run in around.runs.values():
            for n in run.repetitions:
                times = self.times[run.id]
                if run.id == run_id and repetition in (None, n):
                    times = [time_s + by_s for time_s in times]
                    moved.add((run.id, n))
                # A train of the evening before, or of the next morning, may be in the way too.
                shifts = (run.shift_s(n) + day_s for day_s in (-DAY_S, 0, DAY_S))
                if any(times[0] + shift_s <= window.high and times[-1] + shift_s >= window.low for shift_s in shifts):
                    trains.append(train_of(run, n, times, platforms.get((run.id, n), ())))
        found = _clashes_among(around, trains)
        return [one for one in found if one.rule not in (Rule.SLOT, Rule.PERIODICITY) and moved & set(one.trains)]

    def _platforms_if_moved(self, around: Scenario, run_id: str, by_s: int) -> Mapping[TrainKey, Platforms]:
        """The run takes others where its own would be taken."""
        now = Solution.of(self.times)
        moved = replace(now, times={**now.times, run_id: [time_s + by_s for time_s in now[run_id]]})
        return with_platforms(around, moved, movable=[run_id], effort=Effort.GREEDY).platforms


def provisional_timetable(
    scenario: Scenario, earlier: Scenario | None = None, earlier_times: Times | None = None
) -> ProvisionalTimetable:
    """`earlier_times` is taken to be a conflict-free timetable of `earlier`."""
    known = {name: (earlier.runs[name], times) for name, times in (earlier_times or {}).items() if earlier}
    # A copy of a run, or a train that was taken out of one, waits where that run does.
    by_ranges = {run.steps: times for run, times in known.values()}
    linked = slots_by_run(scenario) if any(not any(_slots(run)) for run in scenario.runs.values()) else {}
    times, unchanged, unchecked = dict[str, list[int]](), set[str](), set[str]()
    for run in scenario.runs.values():
        old, old_times = known.get(run.id, (None, None))
        if old and old_times and old.stops == run.stops:
            times[run.id] = list(old_times)
            unchanged.add(run.id)
        elif old and old_times and old.way == run.way:
            stays = 0, old_times[0] + _renumbering_s(old, run)
            times[run.id] = _fitted(scenario, run, old_times, _new_aim(old, run) or stays)
        elif old and old_times and (carried := carried_over(old, old_times, run)):
            steps, event = carried
            times[run.id] = _fitted(scenario, run, steps, (event, steps[event]))
        else:
            ranges = run.steps
            pattern = by_ranges.get(ranges) or list(accumulate((span.low for span in ranges), initial=0))
            times[run.id] = _fitted(scenario, run, pattern, _wished(run) or _mid_slot(run, linked.get(run.id)))
        if old is None or _may_clash_anew(old, run):
            unchecked.add(run.id)
    newly_mirrored = set(scenario.symmetries) - set(earlier.symmetries if earlier else ())
    followers = _follow_symmetries(scenario, times, unchanged, newly_mirrored)
    followers |= _follow_ties(scenario, times, unchanged - followers)
    followers |= _follow_couplings(scenario, times, unchanged - followers)
    unchanged, unchecked = unchanged - followers, unchecked | followers
    if earlier is None or _rules(earlier) != _rules(scenario):
        unchecked = set(scenario.runs)
    else:
        unchecked |= {link.source.run for link in set(scenario.links) ^ set(earlier.links)} & set(scenario.runs)
        unchecked |= {symmetry.one for symmetry in newly_mirrored}
    if not has_platforms(scenario):
        return ProvisionalTimetable(scenario, Solution(times), frozenset(unchecked))
    former = earlier_platforms(scenario, roll_out(earlier, earlier_times or {})) if earlier else {}
    movable = {run.id for run in scenario.runs.values() if run.id not in unchanged or known[run.id][0] != run}
    # Times that no solve has made clash everywhere, so seeking the very best platforms for them would be in vain.
    effort = Effort.UNTIL_CLEAR if unchanged else Effort.GREEDY
    seated = with_platforms(scenario, Solution(times, former), movable=movable, effort=effort)
    unchecked |= {key[0] for key in (*former, *seated.platforms) if former.get(key) != seated.platforms.get(key)}
    return ProvisionalTimetable(scenario, seated, frozenset(unchecked))


def _follow_symmetries(
    scenario: Scenario, times: dict[str, list[int]], unchanged: Collection[str], new: Collection[Symmetry]
) -> set[str]:
    """A run mirrors an opposite that has changed, as far as its slots allow. Returns those moved.

    Of two that have changed, the one with the narrower slot leads.
    """
    moved: set[str] = set()
    for symmetry, one, other in scenario.mirrored_runs():
        if one is other or (one.id in unchanged and other.id in unchanged and symmetry not in new):
            continue
        leader, run = sorted((one, other), key=lambda run: (run.id in unchanged, _narrowest_s(run)))
        images, period_s = times[leader.id][::-1], symmetry.period_for(one, other)
        offs_s = [symmetry.off_s(sum(pair), period_s) for pair in zip(times[run.id], images, strict=True)]
        if max(map(abs, offs_s)) > symmetry.tolerance_s:
            start = 0, times[run.id][0] - offs_s[0]
            times[run.id] = _fitted(scenario, run, [-time_s for time_s in images], start)
            moved.add(run.id)
    return moved


def _narrowest_s(run: Run) -> int:
    return min((slot.high - slot.low for slot in _slots(run) if slot), default=LAST_S)


def _follow_ties(scenario: Scenario, times: dict[str, list[int]], unchanged: Collection[str]) -> set[str]:
    """Moves each run that is tied to its line's clock-face along with the run that it follows. Returns those moved."""
    moved: set[str] = set()
    for link in filter(is_tie, scenario.links):
        leader, run = scenario.runs[link.source.run], scenario.runs[link.target.run]
        if run.id in moved or (leader.id in unchanged and run.id in unchanged and leader.id not in moved):
            continue
        leaves_s = times[leader.id][link.source.event] + leader.shift_s(link.source.repetition)
        leaves_s -= run.shift_s(link.target.repetition)
        if not link.gap.low <= times[run.id][link.target.event] - leaves_s <= link.gap.high:
            pattern, _ = carried_over(leader, times[leader.id], run) or (times[run.id], 0)
            times[run.id] = _fitted(scenario, run, pattern, (link.target.event, leaves_s + sum(link.gap) // 2))
            moved.add(run.id)
    return moved


def _follow_couplings(scenario: Scenario, times: dict[str, list[int]], unchanged: Collection[str]) -> set[str]:
    """Moves each portion without a slot of its own along with the train that it splits from or joins."""
    moved: set[str] = set()
    for link in scenario.links_of(LinkKind.COUPLING):
        for own, other, sign in ((link.target, link.source, 1), (link.source, link.target, -1)):
            run, leader = scenario.runs[own.run], scenario.runs[other.run]
            if any(_slots(run)) or run.id in moved or (run.id in unchanged and leader.id in unchanged):
                continue
            meets_s = times[leader.id][other.event] + leader.shift_s(other.repetition) - run.shift_s(own.repetition)
            gap_s = sign * (times[run.id][own.event] - meets_s)
            if any(_slots(leader)) and not (run.id in unchanged and link.gap.low <= gap_s <= link.gap.high):
                times[run.id] = _fitted(scenario, run, times[run.id], (own.event, meets_s + sign * link.gap.low))
                moved.add(run.id)
    return moved


def trains_to_keep(scenario: Scenario, earlier: Scenario, earlier_times: Times) -> tuple[Train, ...]:
    """For a solve that stays close to the earlier timetable: a run that was moved by hand stays where it was put."""
    pairs = ((earlier.runs[name], scenario.runs[name]) for name in earlier_times if name in scenario.runs)
    moved = scenario.only([run.id for old, run in pairs if old.way == run.way and _new_aim(old, run)])
    others = roll_out(earlier, Solution.of(earlier_times).without(moved.runs))
    return (
        others + roll_out(moved, provisional_timetable(scenario, earlier, earlier_times).times)
        if moved.runs
        else others
    )


def slots_by_run(scenario: Scenario) -> dict[str, list[Range]]:
    """The propagated slot of each event; nothing where slots and links contradict each other."""
    events = number_events(scenario)
    if not isinstance(slots := propagate(events), Slots):
        return {}
    ranges = list(map(Range, slots.earliest.tolist(), slots.latest.tolist()))
    return {run.id: ranges[a:b] for run, (a, b) in zip(events.runs, pairwise(events.first.tolist()), strict=True)}


def _neighbourhood(scenario: Scenario, run_ids: Collection[str]) -> Scenario:
    """These runs, and all that share a station or a link with one of them."""
    nodes = {stop.node for name in run_ids for stop in scenario.runs[name].stops}
    ends = [(link.source.run, link.target.run) for link in scenario.links]
    linked = {name for pair in ends if pair[0] in run_ids or pair[1] in run_ids for name in pair}
    return scenario.only(linked | {run.id for run in scenario.runs.values() if any(s.node in nodes for s in run.stops)})


def _clashes_among(scenario: Scenario, trains: Sequence[Train]) -> list[Violation]:
    """By time. The trains may be any part of the day."""
    verdict = check(scenario, trains, nearest=nearest_to_draw(len(trains)))
    found = (one for one in verdict.violations if one.rule is not Rule.COMPLETENESS)
    return sorted(found, key=lambda one: one.time_s or 0)


def _rules(scenario: Scenario) -> object:
    """The network without what binds no train."""
    return (
        list(map(NODE.binding, scenario.nodes.values())),
        list(map(SECTION.binding, scenario.sections.values())),
        list(map(CLOSURE.binding, scenario.closures)),
    )


def _may_clash_anew(old: Run, run: Run) -> bool:
    """A wish binds no train, but its provisional times follow it."""
    return old != run and (old.stops != run.stops or RUN.binding(old) != RUN.binding(run))


def _slots(run: Run) -> list[Range | None]:
    return [slot for stop in run.stops for slot in (stop.arrival, stop.departure)][1:-1]


def _wishes(run: Run) -> Iterator[tuple[int, int]]:
    for event in range(run.event_count):
        wish = run.stops[stop_of_event(event)].wanted
        if wish and (time_s := wish.arrival_s if event % 2 else wish.departure_s) is not None:
            yield event, time_s


def _wished(run: Run) -> tuple[int, int] | None:
    return next(_wishes(run), None)


def _slot_shift_s(old: Run, run: Run) -> int:
    """How far a slot has moved. One that was only widened or narrowed has not."""
    pairs = zip(_slots(old), _slots(run), strict=True)
    return next((b.low - a.low for a, b in pairs if a and b and b.low - a.low == b.high - a.high != 0), 0)


def _renumbering_s(old: Run, run: Run) -> int:
    """A run that now begins earlier or later in the day has another first train, but none of its trains has moved."""
    shift_s = _slot_shift_s(old, run)
    return shift_s if old.every_s and old.repeat != run.repeat and shift_s % old.every_s == 0 else 0


def _new_aim(old: Run, run: Run) -> tuple[int, int] | None:
    """The run's wish, if the planner has moved the run or the wish."""
    is_moved = _wished(old) != _wished(run) or _slot_shift_s(old, run)
    return _wished(run) if is_moved and not _renumbering_s(old, run) else None


def _mid_slot(run: Run, linked: Sequence[Range] | None) -> tuple[int, int]:
    given = ((event, slot) for event, slot in enumerate(_slots(run)) if slot)
    event, slot = next(given, (0, linked[0] if linked else Range(0, 0)))
    return event, slot.low + (slot.high - slot.low) // 120 * 60


def _fitted(scenario: Scenario, run: Run, pattern: Sequence[int], anchor: tuple[int, int]) -> list[int]:
    """The pattern's trips and dwells, with the event `anchor[0]` at the time `anchor[1]`, as far as allowed."""
    ranges = run.steps
    steps = [_within(b - a, span) for (a, b), span in zip(pairwise(pattern), ranges, strict=True)]
    start_s = anchor[1] - sum(steps[: anchor[0]])
    alone = replace(scenario, runs={run.id: run}, links=())
    slots = slots_by_run(alone).get(run.id) or [Range(0, LAST_S)] * run.event_count
    times = [_within(start_s, slots[0])]
    for step_s, span, slot in zip(steps, ranges, slots[1:], strict=True):
        times.append(times[-1] + _within(_within(times[-1] + step_s, slot) - times[-1], span))
    return times


def _within(value_s: int, allowed: Range) -> int:
    return min(max(value_s, allowed.low), allowed.high)
