"""What the threads of the search share: the one timetable that they anneal, the best so far, and the temperature."""

import threading
from typing import NamedTuple

from solver.engine.columns import Ints
from solver.engine.monitor import Monitor
from solver.engine.search.placement import Placement

_HOT, _COLD = 1.5, 0.03
"""Temperatures, in minutes for each passenger of an average run."""
_HOTTER = 3
"""After a long round that has brought nothing. Short rounds take three heats in turn."""
_FRUITLESS_ROUNDS = 3
_MOVES_OF_A_SHORT_ROUND, _MOVES_OF_A_LONG_ROUND = 80, 80
"""For each thing that is to be decided; and for every two of them, which only a small scenario has the time for."""
_SHARE_TO_JUDGE_SPEED, _SHARE_OF_A_SHORT_ROUND, _SHARE_FOR_SHORT_ROUNDS = 0.03, 0.15, 0.5
_MOST_SHORT_ROUNDS = 15
_NOISE = 1e-6
"""Of the quick router, as a share."""


class Priced(NamedTuple):
    """A timetable that keeps every rule. Its arrays are never changed."""

    placement: Placement
    state: Ints
    minutes: float
    excess: float

    @property
    def total(self) -> float:
        return self.minutes + self.excess


class Chain:
    """Where tracks are tight, the first moves decide much. So, time allowing, short rounds cool from the start.

    Long rounds then go on from the best timetable, until the time is over or they bring nothing any more.
    """

    def __init__(self, start: Priced, unit: float, decisions: float, monitor: Monitor) -> None:
        self.current = self.best = self._start = self._before_round = start
        self.donors: list[Priced] = []
        """What the short rounds have ended with, the best first. Moves borrow from them."""
        self.unit, self._monitor = unit, monitor
        self.taken = self.round = 0
        self.is_done = False
        self._long_moves = _MOVES_OF_A_LONG_ROUND * (decisions + 1) ** 2
        self._round_moves = _MOVES_OF_A_SHORT_ROUND * decisions
        self._moves = self._fruitless = 0
        self._all_s = self._round_s = monitor.left_s
        self.is_short = True
        self._lock = threading.Lock()

    def next_temperature(self) -> float:
        """Counts a move."""
        with self._lock:
            self._moves += 1
            if self._moves > self._round_moves:
                self._begin_round()
            by_moves, by_time = self._moves / self._round_moves, 1 - self._monitor.left_s / (self._round_s + 1e-9)
            is_slow = by_time > max(_SHARE_TO_JUDGE_SPEED, _SHARE_OF_A_SHORT_ROUND * by_moves)
            if is_slow and self.is_short and not self.donors:
                self.is_short, self._round_moves = False, self._long_moves
            hot = _HOT * _HOTTER ** (len(self.donors) % 3 if self.is_short else self._fruitless)
            return float(self.unit * hot * (_COLD / hot) ** max(by_moves, by_time))

    def take(self, former: Priced, new: Priced) -> bool:
        """False if another thread has replaced the former timetable meanwhile."""
        with self._lock:
            if new.total < self.best.total:
                self.best = new
            if self.current is not former:
                return False
            self.current, self.taken = new, self.taken + 1
            return True

    def _begin_round(self) -> None:
        self._moves, self._round_s, self.round = 0, self._monitor.left_s, self.round + 1
        if self.is_short:
            self.donors = sorted([*self.donors, self.current], key=lambda donor: donor.total)
            has_time = self._round_s > (1 - _SHARE_FOR_SHORT_ROUNDS) * self._all_s
            self.is_short = has_time and len(self.donors) < _MOST_SHORT_ROUNDS
        else:
            has_gained = self.best.total < self._before_round.total * (1 - _NOISE)
            self._fruitless = 0 if has_gained else self._fruitless + 1
            self.is_done = self._fruitless >= _FRUITLESS_ROUNDS
        if self.is_short:
            self.current = self._start
        else:
            self.current = self._before_round = self.best
            self._round_moves = self._long_moves
