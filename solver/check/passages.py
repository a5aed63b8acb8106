"""Every train on every section, in arrays: a region's day has hundreds of thousands, and few come near each other."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.check.violation import CheckedTrains
from solver.model.clock import DAY_S
from solver.model.days import Days, pack, share_a_day
from solver.model.timetable import TrainKey


class Passage(NamedTuple):
    """A train on the section that leads to its stop number `stop`."""

    enter_s: int
    leave_s: int
    is_forward: bool
    """From the section's `a` to its `b`."""
    train: TrainKey
    stop: int
    shift_s: int
    """0, or minus a day for a train of the day before."""
    days: Days


class Passages:
    """Sorted by section, and on each by the time of entering."""

    def __init__(self, checked: CheckedTrains) -> None:
        scenario, self._nearest = checked.scenario, checked.nearest
        self._keys, self._sections = list(checked.trains), list(scenario.sections.values())
        self._number = {section.id: number for number, section in enumerate(self._sections)}
        ways = {
            run.id: [2 * self._number[s.section] + (scenario.sections[s.section].b == s.node) for s in run.stops[1:]]
            for run in scenario.runs.values()
        }
        way = np.fromiter(chain.from_iterable(ways[run_id] for run_id, _ in self._keys), int)
        times = np.fromiter(chain.from_iterable(checked.times.values()), int)
        counts = np.array([len(ways[run_id]) for run_id, _ in self._keys], int)
        train = np.repeat(np.arange(len(counts)), counts)
        stop = np.arange(len(train)) - (np.cumsum(counts) - counts)[train] + 1
        enter, leave = times[0::2], times[1::2]
        onward = np.where(stop == counts[train], leave, np.roll(enter, -1))

        # A train of the day before is seen once more, where it reaches into this day.
        margin = max((max(*s.possible_headways_s, s.crossing_s) for s in self._sections), default=0)
        late = np.flatnonzero(np.maximum(enter, np.maximum(leave, onward)) + margin >= DAY_S)
        row = np.append(np.arange(len(train)), late)
        shift = np.append(np.zeros(len(train), int), np.full(len(late), -DAY_S))
        order = np.lexsort((leave[row] + shift, enter[row] + shift + way[row] // 2 * 2**32))
        row, self._shift = row[order], shift[order]
        self._way, self._train, self._stop = way[row], train[row], stop[row]
        self._section = self._way // 2
        self._enter, self._leave, self._onward = (time[row] + self._shift for time in (enter, leave, onward))
        self._own_days = [checked.days(key) for key in self._keys]
        own, after = pack(self._own_days), pack(days.day_after() for days in self._own_days)
        self._days = np.where(self._shift, after[self._train], own[self._train])
        self._has_loop = np.array([[scenario.nodes[end].passing for end in (s.a, s.b)] for s in self._sections]).ravel()

    def on(self, section_id: str, from_s: int, to_s: int) -> Iterator[Passage]:
        """Those that are on the section at some time between the two."""
        start, end = np.searchsorted(self._section, [self._number[section_id], self._number[section_id] + 1])
        is_inside = (self._leave[start:end] > from_s) & (self._enter[start:end] < to_s)
        return map(self._at, (start + np.flatnonzero(is_inside)).tolist())

    def close_pairs(self) -> Iterator[tuple[str, Passage, Passage]]:
        """The pairs of passages that may break a rule, each with its section and in the order of entering."""
        section = self._section
        margin = np.array([[max(s.possible_headways_s), s.crossing_s, s.tracks] for s in self._sections], int)
        headway, crossing, tracks = margin.reshape(-1, 3)[section].T
        # Until it has left a node without a loop, a train can be passed there.
        waits_until = np.where(self._has_loop[self._way], -2 * DAY_S, self._onward)
        clear = np.maximum(np.maximum(self._enter, self._leave) + np.maximum(headway, crossing), waits_until)
        found: list[tuple[int, int]] = []
        partners = np.zeros(len(section), int)
        first, distance = np.arange(len(section)), 0
        while len(first := first[first + (distance := distance + 1) < len(section)]):
            first = first[
                (section[first + distance] == section[first]) & (self._enter[first + distance] <= clear[first])
            ]
            second = first + distance
            behind = np.minimum(self._enter[second] - self._enter[first], self._leave[second] - self._leave[first])
            opposes = (tracks[first] == 1) & (self._enter[second] - self._leave[first] < crossing[first])
            is_close = np.where(self._way[first] == self._way[second], behind < headway[first], opposes)
            is_close |= self._enter[second] <= waits_until[first]
            is_close &= share_a_day(self._days[first], self._days[second])
            found += zip(first[is_close].tolist(), second[is_close].tolist(), strict=True)
            if self._nearest:
                partners[first[is_close]] += 1
                first = first[partners[first] < self._nearest]
        for one, other in sorted(found):
            yield self._sections[section[one]].id, self._at(one), self._at(other)

    def _at(self, row: int) -> Passage:
        enter_s, leave_s, way, train, stop, shift_s = (
            int(column[row]) for column in (self._enter, self._leave, self._way, self._train, self._stop, self._shift)
        )
        days = self._own_days[train].day_after() if shift_s else self._own_days[train]
        return Passage(enter_s, leave_s, way % 2 == 1, self._keys[train], stop, shift_s, days)
