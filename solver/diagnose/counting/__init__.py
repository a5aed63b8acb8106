"""Proves by counting that a section or station cannot hold the trains whose slots lie within some stretch of time.

CP-SAT would try every order of those trains, which takes minutes from nine on.
"""

from solver.diagnose.counting.overload import FEWEST_RUNS, Overload, find_overload, overload_among
from solver.diagnose.counting.telling import conflict_of_overload

__all__ = ["FEWEST_RUNS", "Overload", "conflict_of_overload", "find_overload", "overload_among"]
